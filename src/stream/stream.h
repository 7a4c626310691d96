// A window that moves over the bytes of a file or a BLOB, decompressed if they are compressed.
//
// The window grows only as bytes arrive, so a length that input claims is never allocated on trust.
#ifndef PBX_STREAM_STREAM_H
#define PBX_STREAM_STREAM_H

#include "stream/compression.h"
#include "stream/file.h"

typedef struct {
  uint8_t *data; // a heap block of the context
  size_t capacity;
} pbx_stream_block;

// All zeros is closed. One stream can be opened many times, with one context, and keeps its memory.
typedef struct {
  pbx_bytes window; // what has arrived and is not yet consumed; filling may move it
  uint64_t offset;  // of the window's first byte
  bool has_ended;   // nothing more will arrive
  bool is_cut;      // it ended before its true end

  pbx_file_handle file;
  pbx_decompressor decompressor;
  pbx_bytes compressed; // has arrived, and awaits the decompressor
  pbx_stream_block window_block, compressed_block;
} pbx_stream;

static inline pbx_stream pbx_stream_of(pbx_bytes bytes) { return (pbx_stream){.window = bytes, .has_ended = true}; }

// Borrows `path`, and gives the bytes as they are.
void pbx_stream_open_file(pbx_ctx *ctx, pbx_stream *stream, pbx_str path);

// From now on, gives what its bytes decompress to. Nothing has been consumed yet.
void pbx_stream_decompress(pbx_ctx *ctx, pbx_stream *stream, pbx_compression format);

bool pbx_stream_fill_slow(pbx_ctx *ctx, pbx_stream *stream, size_t size);

// Waits until the window has `size` bytes. False if the stream ends first.
static inline bool pbx_stream_fill(pbx_ctx *ctx, pbx_stream *stream, size_t size) {
  return PBX_LIKELY(stream->window.size >= size) || pbx_stream_fill_slow(ctx, stream, size);
}

// The bytes stay where they are until the next fill.
static inline void pbx_stream_consume(pbx_stream *stream, size_t size) {
  stream->window.data += size;
  stream->window.size -= size;
  stream->offset += size;
}

// Consumes bytes that may not have arrived, without keeping them. Returns how many there were.
uint64_t pbx_stream_skip(pbx_ctx *ctx, pbx_stream *stream, uint64_t size);

// Why a stream is cut, as damage.
pbx_status pbx_stream_explain_cut(pbx_ctx *ctx, const pbx_stream *stream);

#endif
