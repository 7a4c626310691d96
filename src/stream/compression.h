// gzip, zlib and zstd. Decompression goes on through every member, as if their contents were joined.
//
// The libraries take their memory from the context, so a failure leaves nothing to clean up. A build that lacks one
// fails when it is needed, and says so.
#ifndef PBX_STREAM_COMPRESSION_H
#define PBX_STREAM_COMPRESSION_H

#include "base/buffer.h"
#include "stream/damage.h"

typedef enum { PBX_UNCOMPRESSED, PBX_GZIP, PBX_ZLIB, PBX_ZSTD } pbx_compression;

// Whether compressed data can start with these two bytes.
bool pbx_may_be_compressed(uint8_t first, uint8_t second);

// The format that `start` is the start, or all, of. zlib's header is too short to be proof, so that one is tried out.
pbx_compression pbx_compression_of(pbx_ctx *ctx, pbx_bytes start);

// Whether the first kilobyte decompresses, and is either complete or too long to do so by chance.
bool pbx_starts_as(pbx_ctx *ctx, pbx_compression format, pbx_bytes start);

// Appends to `out`.
void pbx_compress(pbx_ctx *ctx, pbx_compression format, pbx_bytes bytes, pbx_buffer *out);
pbx_status pbx_decompress(pbx_ctx *ctx, pbx_compression format, pbx_bytes bytes, pbx_buffer *out);

// ---- A piece at a time

typedef struct {
  pbx_compression format;
  void *library;           // the state of zlib or zstd
  bool is_between_members; // one has ended, and the next has not begun
  const char *damage;      // a constant text; once it is set, nothing more comes out
} pbx_decompressor;

pbx_decompressor pbx_start_decompressor(pbx_ctx *ctx, pbx_compression format);

// Frees its memory early. All zeros is stopped.
void pbx_stop_decompressor(pbx_ctx *ctx, pbx_decompressor *decompressor);

// Takes from the front of `input`, and returns how many bytes it wrote. It is 0 only when `input` is used up, or on
// damage.
size_t pbx_decompress_some(pbx_ctx *ctx, pbx_decompressor *decompressor, pbx_bytes *input, uint8_t *to, size_t room);

// Whether all was well, when nothing more comes out.
pbx_status pbx_judge_decompression(pbx_ctx *ctx, const pbx_decompressor *decompressor);

#endif
