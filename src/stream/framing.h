// The ways to keep many records in one stream: their names, and how each writes a record.
#ifndef PBX_STREAM_FRAMING_H
#define PBX_STREAM_FRAMING_H

#include "base/buffer.h"

// Those from varint to base64 are what `auto` tries first.
typedef enum {
  PBX_FRAMING_AUTO,
  PBX_FRAMING_VARINT,
  PBX_FRAMING_U32BE,
  PBX_FRAMING_U32LE,
  PBX_FRAMING_GRPC,
  PBX_FRAMING_HEX,
  PBX_FRAMING_BASE64,
  PBX_FRAMING_TFRECORD,
  PBX_FRAMING_WHOLE,
  PBX_FRAMING_FIELD,
} pbx_framing_kind;

typedef struct {
  pbx_framing_kind kind;
  uint32_t number; // of field=N
} pbx_framing;

enum { PBX_GRPC_HEADER_SIZE = 5, PBX_TFRECORD_HEADER_SIZE = 12 };

// Takes any letter case, and spaces around the words.
pbx_framing pbx_parse_framing(pbx_ctx *ctx, pbx_str name);
const char *pbx_framing_name(pbx_framing_kind kind);

static inline bool pbx_framing_is_lines(pbx_framing_kind kind) {
  return kind == PBX_FRAMING_HEX || kind == PBX_FRAMING_BASE64;
}

// Appends `record` in its frame. The framing is not `auto`.
void pbx_write_frame(pbx_ctx *ctx, pbx_buffer *out, pbx_framing framing, pbx_bytes record);

// Whether `bytes` start with a length and its correct CRC, which nothing else does by chance.
bool pbx_has_tfrecord_header(pbx_bytes bytes);

static inline uint32_t pbx_load32_big_endian(const uint8_t *at) {
  return (uint32_t)at[0] << 24 | (uint32_t)at[1] << 16 | (uint32_t)at[2] << 8 | at[3];
}

#endif
