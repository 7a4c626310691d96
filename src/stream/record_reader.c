#include "stream/record_reader.h"

#include "stream/detect.h"

#include <inttypes.h>

static void close_record_reader(void *reader) { pbx_file_close(&((pbx_record_reader *)reader)->stream.file); }

pbx_record_reader *pbx_read_files(pbx_ctx *ctx, pbx_disk_paths files, const pbx_record_format *format) {
  pbx_record_reader *reader = pbx_alloc(ctx, sizeof *reader);
  *reader = (pbx_record_reader){.format = *format, .files = files, .splitter.has_stopped = true};
  pbx_defer(ctx, close_record_reader, reader);
  return reader;
}

// A BLOB is read as one file that has no name and is open already.
pbx_record_reader *pbx_read_blob(pbx_ctx *ctx, pbx_bytes blob, const pbx_record_format *format) {
  pbx_record_reader *reader = pbx_alloc(ctx, sizeof *reader);
  *reader = (pbx_record_reader){.format = *format, .stream = pbx_stream_of(blob), .splitter.has_stopped = true};
  PBX_PUSH(ctx, reader->files, (pbx_str){0});
  return reader;
}

static _Noreturn void fail_in_record_file(pbx_ctx *ctx, const pbx_record_reader *reader, pbx_status status) {
  if (reader->file.data) pbx_set_message(ctx, "%.*s: %s", PBX_SHOW(reader->file), ctx->message);
  pbx_fail_as(ctx, status, "%s", ctx->message);
}

_Noreturn void pbx_fail_in_record(pbx_ctx *ctx, const pbx_record_reader *reader, pbx_status status) {
  pbx_set_message(ctx, "record %" PRIu64 " at offset %" PRIu64 ": %s", reader->frame.number, reader->frame.offset,
                  ctx->message);
  fail_in_record_file(ctx, reader, status);
}

// Returns damage if the file's framing is in doubt.
static PBX_NOINLINE pbx_status start_record_file(pbx_ctx *ctx, pbx_record_reader *reader) {
  pbx_stop_splitter(ctx, &reader->splitter);
  reader->file = reader->files.items[reader->next_file++];
  if (reader->file.data) pbx_stream_open_file(ctx, &reader->stream, reader->file);
  pbx_framing framing = reader->format.framing;
  const pbx_compression compression = pbx_detect_compression(ctx, &reader->stream, framing.kind);
  if (compression) pbx_stream_decompress(ctx, &reader->stream, compression);
  if (framing.kind == PBX_FRAMING_AUTO) {
    const bool forgives = reader->format.errors != PBX_ERRORS_FAIL;
    const pbx_status doubt = pbx_detect_framing(ctx, &reader->stream, &reader->format.layers, forgives, &framing.kind);
    if (doubt) return doubt;
  }
  reader->splitter = pbx_start_splitter(ctx, &reader->stream, framing);
  return PBX_OK;
}

bool pbx_record_reader_next(pbx_ctx *ctx, pbx_record_reader *reader) {
  const pbx_error_policy policy = reader->format.errors;
  reader->error = NULL;
  for (;;) {
    if (PBX_LIKELY(pbx_next_frame(ctx, &reader->splitter, &reader->frame))) {
      if (PBX_LIKELY(!reader->frame.damage)) return true;
      if (policy == PBX_ERRORS_FAIL) pbx_fail_in_record(ctx, reader, reader->frame.damage);
      if (policy == PBX_ERRORS_KEEP) break;
      continue;
    }
    if (reader->next_file == reader->files.count) return false;
    reader->frame = (pbx_frame){.damage = start_record_file(ctx, reader)};
    if (!reader->frame.damage) continue;
    if (policy == PBX_ERRORS_KEEP) break;
    fail_in_record_file(ctx, reader, reader->frame.damage);
  }
  reader->error = ctx->message;
  return true;
}
