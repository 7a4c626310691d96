// The layers that are put around one message to store or send it, such as base64 around gzip.
#ifndef PBX_STREAM_WRAPPER_H
#define PBX_STREAM_WRAPPER_H

#include "base/arena.h"
#include "base/buffer.h"
#include "stream/damage.h"

typedef enum {
  PBX_LAYER_BASE64,
  PBX_LAYER_HEX,
  PBX_LAYER_GZIP,
  PBX_LAYER_ZLIB,
  PBX_LAYER_ZSTD,
  PBX_LAYER_GRPC,
  PBX_LAYER_CONFLUENT
} pbx_layer;

// Outermost first.
typedef PBX_LIST(pbx_layer) pbx_layers;

// Comma-separated words, in any letter case.
pbx_layers pbx_parse_layers(pbx_ctx *ctx, pbx_str text);

// These three replace `*value` by a part of itself, or by bytes that they keep in `storage` in place of what was there.
pbx_status pbx_unwrap(pbx_ctx *ctx, const pbx_layers *layers, pbx_bytes *value, pbx_buffer *storage);
pbx_status pbx_unwrap_compression(pbx_ctx *ctx, pbx_bytes *value, pbx_buffer *storage);
void pbx_wrap(pbx_ctx *ctx, const pbx_layers *layers, pbx_bytes *value, pbx_buffer *storage);

// What Confluent's serializers put before a message.
typedef struct {
  uint32_t schema_id;
  pbx_bytes indexes; // zigzag varints, at least one: the way to the message's type within the schema
  pbx_bytes message;
} pbx_confluent_header;

pbx_status pbx_read_confluent_header(pbx_ctx *ctx, pbx_bytes bytes, pbx_confluent_header *header);

#endif
