#include "stream/detect.h"

#include "wire/reader.h"

#include <inttypes.h>

enum { DETECT_SAMPLE_SIZE = 1 << 20 };

// Whether `missing` more bytes could make `start` a message.
static bool could_start_message(pbx_bytes start, uint64_t missing) {
  for (pbx_reader in = pbx_reader_of(start); pbx_reader_left(in) > PBX_MAX_TAG_SIZE + PBX_MAX_VARINT_SIZE;) {
    pbx_record record;
    if (!pbx_try_read_tag(&in, &record.tag)) return false;
    const pbx_wire_type wire_type = pbx_tag_wire_type(record.tag);
    pbx_reader payload = in;
    if (wire_type == PBX_WIRE_SGROUP || wire_type == PBX_WIRE_EGROUP || pbx_try_read_payload(&in, 0, &record)) continue;
    uint64_t size;
    return wire_type == PBX_WIRE_LEN && pbx_try_read_varint(&payload, &size) &&
           size - pbx_reader_left(payload) <= missing;
  }
  return true;
}

// A length at the start of a plain file can spell gzip's magic number.
pbx_compression pbx_detect_compression(pbx_ctx *ctx, pbx_stream *stream, pbx_framing_kind framing) {
  if (!pbx_stream_fill(ctx, stream, 2) || !pbx_may_be_compressed(stream->window.data[0], stream->window.data[1]))
    return PBX_UNCOMPRESSED;
  pbx_stream_fill(ctx, stream, PBX_TFRECORD_HEADER_SIZE);
  const pbx_bytes start = stream->window;
  if (pbx_has_tfrecord_header(start)) return PBX_UNCOMPRESSED;
  const pbx_compression format = pbx_compression_of(ctx, start);
  const bool may_be_u32le =
      format == PBX_GZIP && (framing == PBX_FRAMING_U32LE || framing == PBX_FRAMING_AUTO) && start.size >= 4096;
  if (may_be_u32le && could_start_message((pbx_bytes){start.data + 4, 4092}, pbx_load32(start.data)) &&
      !pbx_starts_as(ctx, format, start))
    return PBX_UNCOMPRESSED;
  return format;
}

// ---- One framing's trial

typedef struct {
  pbx_bytes bytes;
  bool is_partial; // the stream goes on after it
  const pbx_layers *layers;
  bool forgives;
} framing_sample;

typedef struct {
  size_t empty, good, bad; // records
  size_t good_size;        // in bytes
  bool needs_more;         // the first record that is not empty goes on past the sample
} framing_trial;

// OpenTelemetry's file exporter can compress each record by itself.
static pbx_status judge_record(pbx_ctx *ctx, const framing_sample *sample, pbx_bytes record) {
  pbx_buffer storage = {0};
  pbx_status status = pbx_unwrap(ctx, sample->layers, &record, &storage);
  if (status == PBX_OK && !pbx_is_wire_format(record, 0) && !pbx_compression_of(ctx, record))
    status = pbx_damage(ctx, "it is not protobuf");
  pbx_buffer_free(ctx, &storage);
  return status;
}

static bool could_start_record(pbx_ctx *ctx, const framing_sample *sample, const pbx_frame *frame) {
  return sample->layers->count || could_start_message(frame->data, frame->missing) ||
         pbx_compression_of(ctx, frame->data);
}

// Unless it `reads_on`, it stops at the first bad record, and leaves the place and the reason in ctx->message.
static framing_trial try_framing(pbx_ctx *ctx, const framing_sample *sample, pbx_framing_kind kind, bool reads_on) {
  pbx_stream stream = pbx_stream_of(sample->bytes);
  stream.is_cut = sample->is_partial;
  pbx_splitter splitter = pbx_start_splitter(ctx, &stream, (pbx_framing){.kind = kind});
  framing_trial trial = {0};
  pbx_frame frame;
  while ((reads_on || !trial.bad) && pbx_next_frame(ctx, &splitter, &frame)) {
    if (frame.is_cut && sample->is_partial) {
      if (could_start_record(ctx, sample, &frame)) {
        trial.needs_more = !trial.good && (frame.missing || !trial.empty);
        break;
      }
      pbx_set_message(ctx, "it is not protobuf");
    }
    if (frame.damage || judge_record(ctx, sample, frame.data)) {
      pbx_set_message(ctx, "record %" PRIu64 " at offset %" PRIu64 ": %s", frame.number, frame.offset, ctx->message);
      trial.bad++;
    } else {
      *(frame.data.size ? &trial.good : &trial.empty) += 1;
      trial.good_size += frame.data.size;
    }
  }
  pbx_stop_splitter(ctx, &splitter);
  return trial;
}

// ---- The choice

typedef struct {
  pbx_framing_kind kinds[PBX_FRAMING_BASE64]; // those that fit, with the fewest empty records
  size_t count;
  bool needs_more; // some other framing might fit a larger sample
} framing_fits;

static framing_fits find_framing_fits(pbx_ctx *ctx, const framing_sample *sample) {
  framing_fits fits = {0};
  size_t fewest_empty = SIZE_MAX;
  for (pbx_framing_kind kind = PBX_FRAMING_VARINT; kind <= PBX_FRAMING_BASE64; kind++) {
    const framing_trial trial = try_framing(ctx, sample, kind, false);
    fits.needs_more |= trial.needs_more;
    if (trial.bad || trial.needs_more || trial.empty > fewest_empty) continue;
    if (trial.good + trial.empty == 0 && pbx_framing_is_lines(kind)) continue; // white space can be a message too
    if (trial.empty < fewest_empty) fits.count = 0;
    fewest_empty = trial.empty;
    fits.kinds[fits.count++] = kind;
    if (kind == PBX_FRAMING_HEX) break; // hex is also base64
  }
  if (fits.count || fits.needs_more) return fits;
  const framing_trial whole = try_framing(ctx, sample, PBX_FRAMING_WHOLE, false);
  const bool is_past_limit = sample->bytes.size > ctx->host->max_length(ctx->host);
  fits.needs_more = is_past_limit ? could_start_message(sample->bytes, UINT64_MAX) : whole.needs_more;
  if (!whole.bad && !whole.needs_more) fits.kinds[fits.count++] = PBX_FRAMING_WHOLE;
  return fits;
}

// The framing that makes most of the sample into good records, if they are no fewer than its bad ones, or else `auto`.
static pbx_framing_kind nearest_framing(pbx_ctx *ctx, const framing_sample *sample) {
  pbx_framing_kind nearest = PBX_FRAMING_AUTO;
  framing_trial best = {0};
  for (pbx_framing_kind kind = PBX_FRAMING_VARINT; kind <= PBX_FRAMING_BASE64; kind++) {
    const framing_trial trial = try_framing(ctx, sample, kind, true);
    const bool is_better =
        trial.good_size > best.good_size || (trial.good_size == best.good_size && trial.empty < best.empty);
    if (!is_better || trial.good < trial.bad) continue;
    nearest = kind;
    best = trial;
  }
  return nearest;
}

static pbx_status report_several_fits(pbx_ctx *ctx, const framing_fits *fits) {
  pbx_set_message(ctx, "%s", pbx_framing_name(fits->kinds[0]));
  for (size_t i = 1; i < fits->count; i++)
    pbx_set_message(ctx, "%s%s%s", ctx->message, i + 1 < fits->count ? ", " : " and ",
                    pbx_framing_name(fits->kinds[i]));
  return pbx_damage(ctx, "the framings %s fit equally well; name one", ctx->message);
}

static pbx_status settle_without_fit(pbx_ctx *ctx, const pbx_stream *stream, const framing_sample *sample,
                                     pbx_framing_kind *found) {
  *found = nearest_framing(ctx, sample);
  if (*found && sample->forgives) return PBX_OK;
  if (stream->is_cut) return pbx_stream_explain_cut(ctx, stream);
  if (!*found)
    return pbx_damage(
        ctx, "no framing fits: it is not valid records as varint, u32be, u32le, grpc, tfrecord, hex, base64 or whole");
  try_framing(ctx, sample, *found, false);
  return pbx_damage(ctx, "no framing fits; the nearest is %s, which fails at %s", pbx_framing_name(*found),
                    ctx->message);
}

pbx_status pbx_detect_framing(pbx_ctx *ctx, pbx_stream *stream, const pbx_layers *layers, bool forgives,
                              pbx_framing_kind *found) {
  const size_t most = ctx->host->max_length(ctx->host) + PBX_TFRECORD_HEADER_SIZE;
  for (size_t size = DETECT_SAMPLE_SIZE;; size = size < most / 2 ? 2 * size : most) {
    const bool goes_on = pbx_stream_fill(ctx, stream, size + 1);
    const framing_sample sample = {
        {stream->window.data, pbx_min(stream->window.size, size)}, goes_on || stream->is_cut, layers, forgives};
    *found = pbx_has_tfrecord_header(sample.bytes) ? PBX_FRAMING_TFRECORD : PBX_FRAMING_VARINT;
    if (*found == PBX_FRAMING_TFRECORD || sample.bytes.size == 0) return PBX_OK;
    const framing_fits fits = find_framing_fits(ctx, &sample);
    *found = fits.kinds[0];
    if (fits.count) return fits.count == 1 ? PBX_OK : report_several_fits(ctx, &fits);
    if (fits.needs_more && sample.bytes.size >= most) return pbx_judge_length(ctx, size, "the first record");
    if (!fits.needs_more || !goes_on) return settle_without_fit(ctx, stream, &sample, found);
  }
}
