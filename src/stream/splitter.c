#include "stream/splitter.h"

#include "stream/crc32c.h"
#include "stream/spelling.h"
#include "wire/reader.h"

#include <inttypes.h>

// ---- Damage

static void stop_at_damage(pbx_splitter *splitter, pbx_frame *frame, pbx_status damage) {
  frame->damage = damage;
  splitter->has_stopped = true;
}

// The stream has ended inside a frame. Bad compression is the deeper cause, so it replaces the reason that is set.
static void stop_at_cut(pbx_ctx *ctx, pbx_splitter *splitter, pbx_frame *frame, pbx_status damage) {
  stop_at_damage(splitter, frame, splitter->stream->is_cut ? pbx_stream_explain_cut(ctx, splitter->stream) : damage);
  frame->is_cut = true;
}

static void stop_in_header(pbx_ctx *ctx, pbx_splitter *splitter, pbx_frame *frame) {
  stop_at_cut(ctx, splitter, frame, pbx_damage(ctx, "it is cut short inside its header"));
}

static void stop_in_body(pbx_ctx *ctx, pbx_splitter *splitter, pbx_frame *frame, uint64_t size, uint64_t left) {
  stop_at_cut(ctx, splitter, frame,
              pbx_damage(ctx, "it is cut short: it needs %" PRIu64 " %s, but only %" PRIu64 " %s", size,
                         size == 1 ? "byte" : "bytes", left, left == 1 ? "remains" : "remain"));
}

// ---- Frames that give their length

static bool await_frame_header(pbx_ctx *ctx, pbx_splitter *splitter, pbx_frame *frame, size_t size) {
  if (pbx_stream_fill(ctx, splitter->stream, size)) return true;
  stop_in_header(ctx, splitter, frame);
  return false;
}

// Asks for one byte at a time, so that it never waits on a pipe for more than the frame has.
PBX_INLINE bool take_frame_varint(pbx_ctx *ctx, pbx_splitter *splitter, pbx_frame *frame, uint64_t *value) {
  pbx_stream *stream = splitter->stream;
  for (;;) {
    pbx_reader in = pbx_reader_of(stream->window);
    if (PBX_LIKELY(pbx_try_read_varint(&in, value))) {
      pbx_stream_consume(stream, (size_t)(in.at - stream->window.data));
      return true;
    }
    if (stream->window.size >= PBX_MAX_VARINT_SIZE) {
      stop_at_damage(splitter, frame, pbx_damage(ctx, "its header has a varint that is longer than 10 bytes"));
      return false;
    }
    if (!await_frame_header(ctx, splitter, frame, stream->window.size + 1)) return false;
  }
}

static PBX_NOINLINE void refuse_frame_body(pbx_ctx *ctx, pbx_splitter *splitter, pbx_frame *frame, uint64_t size,
                                           size_t trailer_size) {
  const pbx_stream *stream = splitter->stream;
  const uint64_t needed = size > UINT64_MAX - trailer_size ? UINT64_MAX : size + trailer_size;
  const bool is_known_to_be_cut = stream->has_ended && !stream->is_cut && needed > stream->window.size;
  if (size > splitter->limit && !is_known_to_be_cut) {
    frame->damage = pbx_judge_length(ctx, size, "it");
    pbx_set_message(ctx, "it claims %" PRIu64 " bytes, so %s", size, ctx->message);
    splitter->bytes_to_skip = needed;
    return;
  }
  frame->data = (pbx_bytes){stream->window.data, size < stream->window.size ? (size_t)size : stream->window.size};
  frame->missing = size - frame->data.size;
  stop_in_body(ctx, splitter, frame, needed, stream->window.size);
}

// The header has been consumed. The trailer lies after the record's data.
PBX_INLINE bool take_frame_body(pbx_ctx *ctx, pbx_splitter *splitter, pbx_frame *frame, uint64_t size,
                                size_t trailer_size) {
  pbx_stream *stream = splitter->stream;
  if (PBX_UNLIKELY(size > splitter->limit || !pbx_stream_fill(ctx, stream, (size_t)size + trailer_size))) {
    refuse_frame_body(ctx, splitter, frame, size, trailer_size);
    return false;
  }
  frame->data = (pbx_bytes){stream->window.data, (size_t)size};
  pbx_stream_consume(stream, (size_t)size + trailer_size);
  return true;
}

// Passes over a frame that is no record. Returns whether that met damage.
static bool skip_frame_body(pbx_ctx *ctx, pbx_splitter *splitter, pbx_frame *frame, uint64_t size) {
  const uint64_t skipped = pbx_stream_skip(ctx, splitter->stream, size);
  if (skipped < size) stop_in_body(ctx, splitter, frame, size, skipped);
  return skipped < size;
}

// Each "split" function starts with at least a byte in the window. It returns false when it has only passed over
// something that is no record.

static bool split_varint(pbx_ctx *ctx, pbx_splitter *splitter, pbx_frame *frame) {
  uint64_t size;
  if (take_frame_varint(ctx, splitter, frame, &size)) take_frame_body(ctx, splitter, frame, size, 0);
  return true;
}

static bool split_u32(pbx_ctx *ctx, pbx_splitter *splitter, pbx_frame *frame) {
  if (!await_frame_header(ctx, splitter, frame, 4)) return true;
  const uint8_t *header = splitter->stream->window.data;
  pbx_stream_consume(splitter->stream, 4);
  take_frame_body(ctx, splitter, frame,
                  splitter->framing.kind == PBX_FRAMING_U32LE ? pbx_load32(header) : pbx_load32_big_endian(header), 0);
  return true;
}

// HTTP's headers name the compression, and are not here, so the content has to show it.
static void decompress_grpc_message(pbx_ctx *ctx, pbx_splitter *splitter, pbx_frame *frame) {
  const pbx_compression format = pbx_compression_of(ctx, frame->data);
  splitter->decoded.size = 0;
  frame->damage = format ? pbx_decompress(ctx, format, frame->data, &splitter->decoded)
                         : pbx_damage(ctx, "it is marked as compressed, but is not gzip, zlib or zstd");
  frame->data = pbx_buffer_bytes(&splitter->decoded);
}

static bool split_grpc(pbx_ctx *ctx, pbx_splitter *splitter, pbx_frame *frame) {
  enum { IS_COMPRESSED = 1, IS_TRAILER = 0x80 };
  pbx_stream *stream = splitter->stream;
  const unsigned flags = stream->window.data[0];
  if (flags & ~(unsigned)(IS_COMPRESSED | IS_TRAILER)) {
    stop_at_damage(splitter, frame, pbx_damage(ctx, "its flag byte is 0x%02X, which gRPC does not write", flags));
    return true;
  }
  if (!await_frame_header(ctx, splitter, frame, PBX_GRPC_HEADER_SIZE)) return true;
  const uint32_t size = pbx_load32_big_endian(stream->window.data + 1);
  pbx_stream_consume(stream, PBX_GRPC_HEADER_SIZE);
  if (flags & IS_TRAILER) return skip_frame_body(ctx, splitter, frame, size);
  if (take_frame_body(ctx, splitter, frame, size, 0) && flags & IS_COMPRESSED)
    decompress_grpc_message(ctx, splitter, frame);
  return true;
}

static bool split_tfrecord(pbx_ctx *ctx, pbx_splitter *splitter, pbx_frame *frame) {
  pbx_stream *stream = splitter->stream;
  if (!await_frame_header(ctx, splitter, frame, PBX_TFRECORD_HEADER_SIZE)) return true;
  if (!pbx_has_tfrecord_header(stream->window)) {
    frame->damage = pbx_damage(ctx, "the CRC of its length is wrong");
    splitter->seeks_boundary = true;
    return true;
  }
  const uint64_t size = pbx_load64(stream->window.data);
  pbx_stream_consume(stream, PBX_TFRECORD_HEADER_SIZE);
  if (take_frame_body(ctx, splitter, frame, size, 4) &&
      pbx_masked_crc32c(frame->data) != pbx_load32(frame->data.data + size))
    frame->damage = pbx_damage(ctx, "the CRC of its data is wrong");
  return true;
}

static void seek_tfrecord_header(pbx_ctx *ctx, pbx_stream *stream) {
  while (pbx_stream_fill(ctx, stream, PBX_TFRECORD_HEADER_SIZE)) {
    if (pbx_has_tfrecord_header(stream->window)) return;
    pbx_stream_consume(stream, 1);
    pbx_tick(ctx);
  }
  pbx_stream_consume(stream, stream->window.size);
}

// ---- Fields of one message

// A group does not give its length, so the window grows until its end is in sight.
static bool take_frame_group(pbx_ctx *ctx, pbx_splitter *splitter, pbx_frame *frame, uint32_t tag) {
  pbx_stream *stream = splitter->stream;
  for (;;) {
    const pbx_varint group = pbx_find_group_end(pbx_reader_of(stream->window), tag, 0);
    if (group.next) {
      frame->data = (pbx_bytes){stream->window.data, (size_t)group.value};
      pbx_stream_consume(stream, (size_t)(group.next - stream->window.data));
      return true;
    }
    if (stream->has_ended || stream->window.size > splitter->limit) break;
    pbx_stream_fill(ctx, stream, pbx_min(2 * stream->window.size, splitter->limit) + 1);
  }
  stop_at_cut(ctx, splitter, frame, pbx_damage(ctx, "it is a group that is damaged or has no end"));
  return false;
}

static bool split_field(pbx_ctx *ctx, pbx_splitter *splitter, pbx_frame *frame) {
  uint64_t tag, value = 0;
  if (!take_frame_varint(ctx, splitter, frame, &tag)) return true;
  const pbx_wire_type wire_type = pbx_tag_wire_type((uint32_t)tag);
  if (tag < 8 || tag > UINT32_MAX || wire_type == PBX_WIRE_EGROUP || wire_type > PBX_WIRE_I32) {
    stop_at_damage(splitter, frame, pbx_damage(ctx, "it does not start with a valid tag"));
    return true;
  }
  const bool is_wanted = pbx_tag_number((uint32_t)tag) == splitter->framing.number;
  if (wire_type == PBX_WIRE_SGROUP) return !take_frame_group(ctx, splitter, frame, (uint32_t)tag) || is_wanted;
  if ((wire_type == PBX_WIRE_LEN || wire_type == PBX_WIRE_VARINT) && !take_frame_varint(ctx, splitter, frame, &value))
    return true;
  if (wire_type == PBX_WIRE_LEN && is_wanted) {
    take_frame_body(ctx, splitter, frame, value, 0);
    return true;
  }
  const uint64_t sizes[] = {[PBX_WIRE_VARINT] = 0, [PBX_WIRE_I64] = 8, [PBX_WIRE_LEN] = value, [PBX_WIRE_I32] = 4};
  if (skip_frame_body(ctx, splitter, frame, sizes[wire_type])) return true;
  if (is_wanted)
    frame->damage = pbx_damage(ctx, "field %" PRIu32 " is a number (%s), not a message", splitter->framing.number,
                               pbx_wire_type_name(wire_type));
  return is_wanted;
}

// ---- The whole stream

static bool split_whole(pbx_ctx *ctx, pbx_splitter *splitter, pbx_frame *frame) {
  pbx_stream *stream = splitter->stream;
  pbx_stream_fill(ctx, stream, splitter->limit + 1);
  frame->data = stream->window;
  stop_at_damage(splitter, frame, pbx_judge_length(ctx, frame->data.size, "it"));
  if (frame->damage || !stream->is_cut) return true;
  frame->missing = UINT64_MAX;
  stop_at_cut(ctx, splitter, frame, PBX_ERROR);
  return true;
}

// ---- Lines

// Windows tools save UTF-16, after a byte order mark.
static void choose_line_encoding(pbx_ctx *ctx, pbx_splitter *splitter) {
  pbx_stream *stream = splitter->stream;
  splitter->character_size = 1;
  if (!pbx_stream_fill(ctx, stream, 1) || stream->window.data[0] < 0xEF) return;
  pbx_stream_fill(ctx, stream, 3);
  const pbx_str start = pbx_as_str(stream->window);
  if (pbx_str_starts_with(start, PBX_STR("\xEF\xBB\xBF"))) pbx_stream_consume(stream, 3);
  splitter->ascii_byte = pbx_str_starts_with(start, PBX_STR("\xFE\xFF"));
  if (!splitter->ascii_byte && !pbx_str_starts_with(start, PBX_STR("\xFF\xFE"))) return;
  splitter->character_size = 2;
  pbx_stream_consume(stream, 2);
}

// The character at byte `at` of the window, or '?' for one that UTF-16 holds and a byte does not.
static char line_character(const pbx_splitter *splitter, size_t at) {
  const uint8_t *character = splitter->stream->window.data + at;
  if (splitter->character_size == 2 && character[!splitter->ascii_byte]) return '?';
  return (char)character[splitter->ascii_byte];
}

// The size in bytes of the line at the start of the window, or of more than `most` of it.
static size_t measure_line(pbx_ctx *ctx, const pbx_splitter *splitter, size_t most) {
  pbx_stream *stream = splitter->stream;
  const size_t step = splitter->character_size;
  size_t size = 0;
  while (size <= most && pbx_stream_fill(ctx, stream, size + step)) {
    // Eight bytes at a time, while none is below 14 and so could end the line.
    for (; step == 1 && stream->window.size - size > 8; size += 8) {
      const uint64_t word = pbx_load64(stream->window.data + size);
      if ((word - UINT64_C(0x0E0E0E0E0E0E0E0E)) & ~word & UINT64_C(0x8080808080808080)) break;
    }
    const char character = line_character(splitter, size);
    if (character == '\n' || character == '\r') break;
    size += step;
  }
  return size;
}

// The size of the LF, CRLF or CR at byte `at` of the window, or 0 at the end of the stream.
static size_t measure_line_end(pbx_ctx *ctx, const pbx_splitter *splitter, size_t at) {
  const size_t step = splitter->character_size;
  if (!pbx_stream_fill(ctx, splitter->stream, at + step)) return 0;
  const bool is_pair = line_character(splitter, at) == '\r' && pbx_stream_fill(ctx, splitter->stream, at + 2 * step) &&
                       line_character(splitter, at + step) == '\n';
  return is_pair ? 2 * step : step;
}

static void seek_next_line(pbx_ctx *ctx, pbx_splitter *splitter) {
  enum { MOST = 64 << 10 };
  for (size_t size = MOST + 1; size > MOST;) {
    size = measure_line(ctx, splitter, MOST);
    pbx_stream_consume(splitter->stream, size);
  }
  pbx_stream_consume(splitter->stream, measure_line_end(ctx, splitter, 0));
}

static pbx_str line_text(pbx_ctx *ctx, pbx_splitter *splitter, size_t size) {
  if (splitter->character_size == 1) return (pbx_str){(const char *)splitter->stream->window.data, size};
  splitter->line.size = 0;
  for (size_t at = 0; at < size; at += 2) pbx_append_char(ctx, &splitter->line, line_character(splitter, at));
  return pbx_buffer_str(&splitter->line);
}

// Whether nothing but white space is left. A very long run of it counts as content, so that it is never held in memory.
static bool are_remaining_lines_blank(pbx_ctx *ctx, pbx_splitter *splitter) {
  enum { MOST = 1 << 20 };
  pbx_stream *stream = splitter->stream;
  if (stream->offset < splitter->next_content) return false;
  const size_t step = splitter->character_size;
  size_t size = 0;
  while (size < MOST && pbx_stream_fill(ctx, stream, size + step) && pbx_is_space(line_character(splitter, size)))
    size += step;
  splitter->next_content = stream->offset + size;
  return size == stream->window.size && stream->has_ended && !stream->is_cut;
}

// An empty line is how an empty message is written. But editors leave such lines at the end, and lines of spaces.
static bool split_line(pbx_ctx *ctx, pbx_splitter *splitter, pbx_frame *frame) {
  pbx_stream *stream = splitter->stream;
  splitter->line_count++;
  const size_t size = measure_line(ctx, splitter, splitter->limit);
  if (size > splitter->limit) {
    frame->damage = pbx_judge_length(ctx, size, "its line");
    splitter->seeks_boundary = true;
    return true;
  }
  const size_t end_size = measure_line_end(ctx, splitter, size);
  pbx_str text = line_text(ctx, splitter, size);
  pbx_stream_consume(stream, size + end_size);
  const bool is_cut = end_size == 0 && (stream->is_cut || stream->window.size > 0);
  if (!is_cut && pbx_str_trim(text).size == 0) return size == 0 && !are_remaining_lines_blank(ctx, splitter);
  if (is_cut) text.size -= text.size % 4;
  splitter->decoded.size = 0;
  frame->damage = pbx_unspell(ctx, splitter->framing.kind == PBX_FRAMING_HEX ? PBX_IN_HEX : PBX_IN_BASE64, text,
                              &splitter->decoded);
  frame->data = pbx_buffer_bytes(&splitter->decoded);
  if (frame->damage) pbx_set_message(ctx, "line %" PRIu64 " is %s", splitter->line_count, ctx->message);
  if (!is_cut) return true;
  frame->missing = UINT64_MAX;
  stop_at_cut(ctx, splitter, frame, pbx_damage(ctx, "it is cut short inside a UTF-16 character"));
  return true;
}

// ---- Any framing

pbx_splitter pbx_start_splitter(pbx_ctx *ctx, pbx_stream *stream, pbx_framing framing) {
  pbx_splitter splitter = {.stream = stream, .framing = framing, .limit = ctx->host->max_length(ctx->host)};
  if (pbx_framing_is_lines(framing.kind)) choose_line_encoding(ctx, &splitter);
  return splitter;
}

void pbx_stop_splitter(pbx_ctx *ctx, pbx_splitter *splitter) {
  pbx_buffer_free(ctx, &splitter->line);
  pbx_buffer_free(ctx, &splitter->decoded);
  splitter->has_stopped = true;
}

static PBX_NOINLINE void pass_damaged_frame(pbx_ctx *ctx, pbx_splitter *splitter) {
  pbx_stream_skip(ctx, splitter->stream, splitter->bytes_to_skip);
  if (splitter->seeks_boundary) {
    if (splitter->framing.kind == PBX_FRAMING_TFRECORD)
      seek_tfrecord_header(ctx, splitter->stream);
    else
      seek_next_line(ctx, splitter);
  }
  splitter->bytes_to_skip = 0;
  splitter->seeks_boundary = false;
}

PBX_INLINE bool split_frame(pbx_ctx *ctx, pbx_splitter *splitter, pbx_frame *frame) {
  const pbx_framing_kind kind = splitter->framing.kind;
  if (kind == PBX_FRAMING_WHOLE) return split_whole(ctx, splitter, frame);
  if (PBX_UNLIKELY(!pbx_stream_fill(ctx, splitter->stream, 1))) {
    splitter->has_stopped = true;
    if (splitter->stream->is_cut) stop_at_cut(ctx, splitter, frame, PBX_ERROR);
    return splitter->stream->is_cut;
  }
  switch (kind) {
  case PBX_FRAMING_VARINT: return split_varint(ctx, splitter, frame);
  case PBX_FRAMING_U32BE:
  case PBX_FRAMING_U32LE: return split_u32(ctx, splitter, frame);
  case PBX_FRAMING_GRPC: return split_grpc(ctx, splitter, frame);
  case PBX_FRAMING_TFRECORD: return split_tfrecord(ctx, splitter, frame);
  case PBX_FRAMING_FIELD: return split_field(ctx, splitter, frame);
  default: return split_line(ctx, splitter, frame);
  }
}

bool pbx_next_frame(pbx_ctx *ctx, pbx_splitter *splitter, pbx_frame *frame) {
  if (PBX_UNLIKELY(splitter->bytes_to_skip || splitter->seeks_boundary)) pass_damaged_frame(ctx, splitter);
  while (!splitter->has_stopped) {
    pbx_tick(ctx);
    *frame = (pbx_frame){.number = splitter->count, .offset = splitter->stream->offset, .data = PBX_NO_BYTES};
    if (!split_frame(ctx, splitter, frame)) continue;
    splitter->count++;
    return true;
  }
  return false;
}
