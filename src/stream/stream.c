#include "stream/stream.h"

#include "base/heap.h"

// Small enough that the bytes are still in the processor's cache when they are read.
enum { STREAM_READ_SIZE = 128 << 10, STREAM_FIRST_BLOCK = 4 << 10 };

void pbx_stream_open_file(pbx_ctx *ctx, pbx_stream *stream, pbx_str path) {
  pbx_file_close(&stream->file);
  pbx_stop_decompressor(ctx, &stream->decompressor);
  *stream = (pbx_stream){
      .window = PBX_NO_BYTES, .window_block = stream->window_block, .compressed_block = stream->compressed_block};
  pbx_file_open(ctx, &stream->file, path);
}

void pbx_stream_decompress(pbx_ctx *ctx, pbx_stream *stream, pbx_compression format) {
  stream->decompressor = pbx_start_decompressor(ctx, format);
  const pbx_stream_block filled = stream->window_block;
  stream->window_block = stream->compressed_block;
  stream->compressed_block = filled;
  stream->compressed = stream->window;
  stream->window = PBX_NO_BYTES;
  stream->has_ended = false;
}

// Closes the file at its end, so that a terminal is not asked twice.
static size_t read_stream_file(pbx_ctx *ctx, pbx_stream *stream, uint8_t *to, size_t room) {
  const size_t count = stream->file.is_open ? pbx_file_read(ctx, &stream->file, to, room) : 0;
  if (count == 0) pbx_file_close(&stream->file);
  return count;
}

static size_t decompress_stream(pbx_ctx *ctx, pbx_stream *stream, uint8_t *to, size_t room) {
  pbx_check_interrupt(ctx);
  for (;;) {
    const size_t written = pbx_decompress_some(ctx, &stream->decompressor, &stream->compressed, to, room);
    if (written) return written;
    if (stream->decompressor.damage) break;
    const pbx_stream_block block = stream->compressed_block;
    stream->compressed.size = read_stream_file(ctx, stream, block.data, block.capacity);
    if (stream->compressed.size == 0) break;
    stream->compressed.data = block.data;
  }
  stream->is_cut = pbx_judge_decompression(ctx, &stream->decompressor) != PBX_OK;
  return 0;
}

// Moves the window to the start of its block, and leaves room after it.
static void make_stream_room(pbx_ctx *ctx, pbx_stream *stream, size_t wanted) {
  pbx_stream_block *block = &stream->window_block;
  const size_t size = stream->window.size;
  if (size && stream->window.data != block->data) memmove(block->data, stream->window.data, size);
  const size_t least = stream->file.is_open ? STREAM_READ_SIZE : STREAM_FIRST_BLOCK;
  if (size == block->capacity || block->capacity < least) {
    // A line is asked for a byte at a time, so growth by what is wanted alone would copy it again and again.
    const size_t growth = pbx_max(size / 8, pbx_min(size, wanted - size + STREAM_READ_SIZE));
    const size_t capacity = pbx_max(least, size + growth);
    *block = (pbx_stream_block){pbx_heap_resize(ctx, block->data, capacity), capacity};
  }
  stream->window.data = block->data;
}

bool pbx_stream_fill_slow(pbx_ctx *ctx, pbx_stream *stream, size_t size) {
  while (stream->window.size < size && !stream->has_ended) {
    make_stream_room(ctx, stream, size);
    uint8_t *to = stream->window_block.data + stream->window.size;
    const size_t room = pbx_min(stream->window_block.capacity - stream->window.size, STREAM_READ_SIZE);
    const size_t count = stream->decompressor.format ? decompress_stream(ctx, stream, to, room)
                                                     : read_stream_file(ctx, stream, to, room);
    stream->window.size += count;
    stream->has_ended = count == 0;
  }
  return stream->window.size >= size;
}

uint64_t pbx_stream_skip(pbx_ctx *ctx, pbx_stream *stream, uint64_t size) {
  uint64_t left = size;
  while (left > 0 && pbx_stream_fill(ctx, stream, 1)) {
    const size_t step = left < stream->window.size ? (size_t)left : stream->window.size;
    pbx_stream_consume(stream, step);
    left -= step;
  }
  return size - left;
}

pbx_status pbx_stream_explain_cut(pbx_ctx *ctx, const pbx_stream *stream) {
  if (!stream->decompressor.format) return pbx_damage(ctx, "the data is cut short");
  return pbx_judge_decompression(ctx, &stream->decompressor);
}
