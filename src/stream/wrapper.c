#include "stream/wrapper.h"

#include "base/suggest.h"
#include "stream/spelling.h"
#include "stream/splitter.h"
#include "wire/reader.h"

static const char *const layer_names[] = {"base64", "hex", "gzip", "zlib", "zstd", "grpc", "confluent"};

pbx_layers pbx_parse_layers(pbx_ctx *ctx, pbx_str text) {
  pbx_layers layers = {0};
  for (size_t start = 0, end = 0; start < text.size; start = ++end) {
    while (end < text.size && text.data[end] != ',') end++;
    const pbx_str name = pbx_str_trim(pbx_str_between(text.data + start, text.data + end));
    if (name.size)
      PBX_PUSH(ctx, layers,
               (pbx_layer)pbx_choose_word(ctx, "there is no layer", name, layer_names, PBX_COUNT(layer_names)));
    if (layers.count > PBX_MAX_DEPTH) pbx_fail(ctx, "there are more than 100 layers");
  }
  return layers;
}

static pbx_alphabet layer_alphabet(pbx_layer layer) { return layer == PBX_LAYER_HEX ? PBX_IN_HEX : PBX_IN_BASE64; }

static pbx_compression layer_compression(pbx_layer layer) {
  if (layer == PBX_LAYER_ZSTD) return PBX_ZSTD;
  return layer == PBX_LAYER_GZIP ? PBX_GZIP : PBX_ZLIB;
}

static void keep_layer(pbx_ctx *ctx, pbx_buffer made, pbx_bytes *value, pbx_buffer *storage) {
  pbx_buffer_free(ctx, storage);
  *storage = made;
  *value = pbx_buffer_bytes(storage);
}

pbx_status pbx_read_confluent_header(pbx_ctx *ctx, pbx_bytes bytes, pbx_confluent_header *header) {
  enum { FIXED_SIZE = 5 };
  if (bytes.size && bytes.data[0] != 0)
    return pbx_damage(ctx, "bad Confluent header: it starts with 0x%02X, not with a zero byte",
                      (unsigned)bytes.data[0]);
  if (bytes.size <= FIXED_SIZE) return pbx_damage(ctx, "the Confluent header is cut short");
  pbx_reader in = {bytes.data + FIXED_SIZE, bytes.data + bytes.size};
  const uint8_t *indexes = in.at; // a count of zero stands for the list [0], so it serves as that too
  uint64_t count = 0, index = 0;
  bool is_whole = pbx_try_read_varint(&in, &count);
  if (count) indexes = in.at;
  for (uint64_t i = 0; is_whole && !((count | index) & 1) && i < pbx_unzigzag(count); i++)
    is_whole = pbx_try_read_varint(&in, &index);
  if (!is_whole) return pbx_damage(ctx, "the Confluent header is cut short");
  if ((count | index) & 1) return pbx_damage(ctx, "bad Confluent header: its message indexes have a negative number");
  *header = (pbx_confluent_header){pbx_load32_big_endian(bytes.data + 1), pbx_bytes_between(indexes, in.at),
                                   pbx_bytes_between(in.at, in.end)};
  return PBX_OK;
}

static pbx_status unwrap_confluent(pbx_ctx *ctx, pbx_bytes *value) {
  pbx_confluent_header header = {0};
  const pbx_status status = pbx_read_confluent_header(ctx, *value, &header);
  if (status == PBX_OK) *value = header.message;
  return status;
}

static pbx_status unwrap_grpc(pbx_ctx *ctx, pbx_bytes value, pbx_buffer *out) {
  pbx_stream stream = pbx_stream_of(value);
  pbx_splitter splitter = pbx_start_splitter(ctx, &stream, (pbx_framing){.kind = PBX_FRAMING_GRPC});
  pbx_status status = PBX_OK;
  pbx_frame frame;
  while (status == PBX_OK && pbx_next_frame(ctx, &splitter, &frame)) {
    status = frame.damage;
    if (status != PBX_OK)
      pbx_set_message(ctx, "bad gRPC frame at offset %zu: %s", (size_t)frame.offset, ctx->message);
    else if (frame.number > 0)
      status = pbx_damage(ctx, "there are several gRPC messages; use pb_split(blob, 'grpc')");
    else
      pbx_append_bytes(ctx, out, frame.data);
  }
  pbx_stop_splitter(ctx, &splitter);
  return splitter.count ? status : pbx_damage(ctx, "there is no gRPC message");
}

static pbx_status unwrap_layer(pbx_ctx *ctx, pbx_layer layer, pbx_bytes *value, pbx_buffer *storage) {
  pbx_buffer inner = {0};
  pbx_status status;
  switch (layer) {
  case PBX_LAYER_CONFLUENT: return unwrap_confluent(ctx, value);
  case PBX_LAYER_GRPC: status = unwrap_grpc(ctx, *value, &inner); break;
  case PBX_LAYER_BASE64:
  case PBX_LAYER_HEX: status = pbx_unspell(ctx, layer_alphabet(layer), pbx_as_str(*value), &inner); break;
  default: status = pbx_decompress(ctx, layer_compression(layer), *value, &inner); break;
  }
  keep_layer(ctx, inner, value, storage);
  return status;
}

pbx_status pbx_unwrap(pbx_ctx *ctx, const pbx_layers *layers, pbx_bytes *value, pbx_buffer *storage) {
  pbx_status status = PBX_OK;
  for (size_t i = 0; i < layers->count && status == PBX_OK; i++)
    status = unwrap_layer(ctx, layers->items[i], value, storage);
  return status;
}

pbx_status pbx_unwrap_compression(pbx_ctx *ctx, pbx_bytes *value, pbx_buffer *storage) {
  const pbx_compression format = pbx_compression_of(ctx, *value);
  if (!format) return PBX_OK;
  pbx_buffer inner = {0};
  const pbx_status status = pbx_decompress(ctx, format, *value, &inner);
  // A message can start as zstd and zlib do.
  if (status == PBX_ERROR && pbx_is_wire_format(*value, 0)) {
    pbx_buffer_free(ctx, &inner);
    return PBX_OK;
  }
  keep_layer(ctx, inner, value, storage);
  return status;
}

void pbx_wrap(pbx_ctx *ctx, const pbx_layers *layers, pbx_bytes *value, pbx_buffer *storage) {
  for (size_t i = layers->count; i-- > 0;) {
    const pbx_layer layer = layers->items[i];
    pbx_buffer outer = {0};
    switch (layer) {
    case PBX_LAYER_CONFLUENT: pbx_fail(ctx, "the layer confluent can only be unwrapped: its header needs a schema id");
    case PBX_LAYER_GRPC: pbx_write_frame(ctx, &outer, (pbx_framing){.kind = PBX_FRAMING_GRPC}, *value); break;
    case PBX_LAYER_BASE64:
    case PBX_LAYER_HEX: pbx_spell(ctx, layer_alphabet(layer), *value, &outer); break;
    default: pbx_compress(ctx, layer_compression(layer), *value, &outer); break;
    }
    keep_layer(ctx, outer, value, storage);
  }
}
