#include "stream/compression.h"

#include "base/heap.h"
#include "stream/zstd_routines.h"

// The most that a library reads or writes between two looks for an interrupt.
enum { COMPRESSION_STEP = 256 << 10 };

static const char *const compression_names[] = {[PBX_GZIP] = "gzip", [PBX_ZLIB] = "zlib", [PBX_ZSTD] = "zstd"};

static void drop_front_bytes(pbx_bytes *bytes, size_t count) {
  *bytes = (pbx_bytes){bytes->data + count, bytes->size - count};
}

// ---- What a library provides

typedef struct {
  void (*compress)(pbx_ctx *ctx, pbx_compression format, pbx_bytes bytes, pbx_buffer *out);
  void *(*start)(pbx_ctx *ctx, pbx_compression format);
  size_t (*step)(pbx_ctx *ctx, pbx_decompressor *decompressor, pbx_bytes *input, uint8_t *to, size_t room);
  void (*stop)(pbx_ctx *ctx, void *library);
} compression_library;

#if defined(PBX_HAVE_ZLIB) || defined(PBX_HAVE_ZSTD)

typedef struct {
  size_t size;
  void *memory;
} library_request;

static void serve_library_request(pbx_ctx *ctx, void *state) {
  library_request *request = state;
  request->memory = pbx_heap_resize(ctx, NULL, request->size);
}

static void *allocate_for_library(void *ctx, size_t size) {
  library_request request = {size, NULL};
  return pbx_try(ctx, serve_library_request, &request) == PBX_OK ? request.memory : NULL;
}

static void free_for_library(void *ctx, void *memory) { pbx_heap_free(ctx, memory); }

#endif

// ---- zlib

#ifdef PBX_HAVE_ZLIB

#define ZLIB_CONST
#include <zlib.h>

static void *allocate_for_zlib(void *ctx, uInt count, uInt size) {
  return allocate_for_library(ctx, (size_t)count * size);
}

// Adding 16 asks for gzip's header and trailer.
static int zlib_window_bits(pbx_compression format) { return format == PBX_GZIP ? MAX_WBITS + 16 : MAX_WBITS; }

static void compress_with_zlib(pbx_ctx *ctx, pbx_compression format, pbx_bytes bytes, pbx_buffer *out) {
  enum { MEMORY_LEVEL = 8 };
  z_stream stream = {.zalloc = allocate_for_zlib, .zfree = free_for_library, .opaque = ctx};
  if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, zlib_window_bits(format), MEMORY_LEVEL,
                   Z_DEFAULT_STRATEGY) != Z_OK)
    pbx_fail_no_memory(ctx);
  for (int code = Z_OK; code != Z_STREAM_END;) {
    const size_t step = pbx_min(bytes.size, COMPRESSION_STEP);
    stream.next_in = bytes.data;
    stream.avail_in = (uInt)step;
    stream.avail_out = (uInt)deflateBound(&stream, (uLong)step);
    stream.next_out = pbx_reserve(ctx, out, stream.avail_out);
    code = deflate(&stream, step == bytes.size ? Z_FINISH : Z_NO_FLUSH);
    pbx_commit(out, stream.next_out);
    drop_front_bytes(&bytes, step - stream.avail_in);
    if (bytes.size) pbx_check_interrupt(ctx);
  }
  deflateEnd(&stream);
}

static void *start_zlib(pbx_ctx *ctx, pbx_compression format) {
  z_stream *stream = pbx_heap_resize(ctx, NULL, sizeof *stream);
  *stream = (z_stream){.zalloc = allocate_for_zlib, .zfree = free_for_library, .opaque = ctx};
  if (inflateInit2(stream, zlib_window_bits(format)) != Z_OK) pbx_fail_no_memory(ctx);
  return stream;
}

static size_t step_zlib(pbx_ctx *ctx, pbx_decompressor *decompressor, pbx_bytes *input, uint8_t *to, size_t room) {
  z_stream *stream = decompressor->library;
  stream->next_in = input->data;
  stream->avail_in = (uInt)pbx_min(input->size, COMPRESSION_STEP);
  stream->next_out = to;
  stream->avail_out = (uInt)room;
  const int code = inflate(stream, Z_NO_FLUSH);
  const size_t written = room - stream->avail_out;
  drop_front_bytes(input, (size_t)(stream->next_in - input->data));
  if (code == Z_MEM_ERROR) pbx_fail_no_memory(ctx);
  if (code == Z_NEED_DICT) decompressor->damage = "it needs a dictionary";
  if (code == Z_DATA_ERROR) decompressor->damage = stream->msg;
  decompressor->is_between_members = code == Z_STREAM_END;
  if (code == Z_STREAM_END) inflateReset(stream);
  return written;
}

static void stop_zlib(pbx_ctx *ctx, void *stream) {
  inflateEnd(stream);
  pbx_heap_free(ctx, stream);
}

static const compression_library zlib_library = {compress_with_zlib, start_zlib, step_zlib, stop_zlib};
#else
static const compression_library zlib_library = {0};
#endif

// ---- zstd

#ifdef PBX_HAVE_ZSTD

typedef struct {
  pbx_zstd_routines zstd;
  ZSTD_DCtx *stream;
} zstd_decoder;

static void compress_with_zstd(pbx_ctx *ctx, pbx_compression format, pbx_bytes bytes, pbx_buffer *out) {
  (void)format;
  const pbx_zstd_routines zstd = pbx_find_zstd_routines(ctx);
  ZSTD_CCtx *stream = zstd.createCCtx_advanced((ZSTD_customMem){allocate_for_library, free_for_library, ctx});
  if (!stream) pbx_fail_no_memory(ctx);
  zstd.CCtx_setParameter(stream, ZSTD_c_checksumFlag, 1);
  zstd.CCtx_setPledgedSrcSize(stream, bytes.size);
  for (size_t unwritten = 1; bytes.size || unwritten;) {
    ZSTD_inBuffer from = {bytes.data, pbx_min(bytes.size, COMPRESSION_STEP), 0};
    const size_t room = ZSTD_COMPRESSBOUND(from.size);
    ZSTD_outBuffer to = {pbx_reserve(ctx, out, room), room, 0};
    const bool is_last = from.size == bytes.size;
    unwritten = zstd.compressStream2(stream, &to, &from, is_last ? ZSTD_e_end : ZSTD_e_continue);
    if (zstd.getErrorCode(unwritten)) pbx_fail_no_memory(ctx); // nothing else can go wrong with these settings
    out->size += to.pos;
    drop_front_bytes(&bytes, from.pos);
    if (bytes.size) pbx_check_interrupt(ctx);
  }
  zstd.freeCCtx(stream);
}

static void *start_zstd(pbx_ctx *ctx, pbx_compression format) {
  (void)format;
  zstd_decoder *decoder = pbx_heap_resize(ctx, NULL, sizeof *decoder);
  decoder->zstd = pbx_find_zstd_routines(ctx);
  decoder->stream = decoder->zstd.createDCtx_advanced((ZSTD_customMem){allocate_for_library, free_for_library, ctx});
  if (!decoder->stream) pbx_fail_no_memory(ctx);
  return decoder;
}

// The library's own words change between its versions.
static const char *zstd_damage(pbx_ctx *ctx, ZSTD_ErrorCode error) {
  switch (error) {
  case ZSTD_error_memory_allocation: pbx_fail_no_memory(ctx);
  case ZSTD_error_prefix_unknown: return "incorrect header check";
  case ZSTD_error_checksum_wrong: return "incorrect data check";
  case ZSTD_error_dictionary_wrong: return "it needs a dictionary";
  case ZSTD_error_frameParameter_windowTooLarge: return "its window is larger than the limit of 128 MB";
  default: return "invalid block";
  }
}

static size_t step_zstd(pbx_ctx *ctx, pbx_decompressor *decompressor, pbx_bytes *input, uint8_t *to, size_t room) {
  ZSTD_inBuffer from = {input->data, pbx_min(input->size, COMPRESSION_STEP), 0};
  ZSTD_outBuffer out = {NULL, room, 0};
  out.dst = to;
  const zstd_decoder *decoder = decompressor->library;
  const size_t result = decoder->zstd.decompressStream(decoder->stream, &out, &from);
  const ZSTD_ErrorCode error = decoder->zstd.getErrorCode(result);
  drop_front_bytes(input, from.pos);
  if (error) decompressor->damage = zstd_damage(ctx, error);
  decompressor->is_between_members = result == 0;
  return out.pos;
}

static void stop_zstd(pbx_ctx *ctx, void *library) {
  zstd_decoder *decoder = library;
  decoder->zstd.freeDCtx(decoder->stream);
  pbx_heap_free(ctx, decoder);
}

static const compression_library zstd_library = {compress_with_zstd, start_zstd, step_zstd, stop_zstd};
#else
static const compression_library zstd_library = {0};
#endif

// ---- Either

static const compression_library *library_for(pbx_ctx *ctx, pbx_compression format) {
  const compression_library *library = format == PBX_ZSTD ? &zstd_library : &zlib_library;
  if (!library->start)
    pbx_fail(ctx, "this pbext was built --without-%s, so it cannot read or write %s",
             format == PBX_ZSTD ? "zstd" : "zlib", compression_names[format]);
  return library;
}

void pbx_compress(pbx_ctx *ctx, pbx_compression format, pbx_bytes bytes, pbx_buffer *out) {
  library_for(ctx, format)->compress(ctx, format, bytes, out);
}

pbx_decompressor pbx_start_decompressor(pbx_ctx *ctx, pbx_compression format) {
  return (pbx_decompressor){.format = format, .library = library_for(ctx, format)->start(ctx, format)};
}

void pbx_stop_decompressor(pbx_ctx *ctx, pbx_decompressor *decompressor) {
  if (decompressor->library) library_for(ctx, decompressor->format)->stop(ctx, decompressor->library);
  *decompressor = (pbx_decompressor){0};
}

size_t pbx_decompress_some(pbx_ctx *ctx, pbx_decompressor *decompressor, pbx_bytes *input, uint8_t *to, size_t room) {
  const compression_library *library = library_for(ctx, decompressor->format);
  size_t written = 0;
  while (written == 0 && !decompressor->damage) {
    pbx_tick(ctx);
    // Like gzip, this passes over the zeros that pad a file to a whole block.
    while (decompressor->is_between_members && input->size && input->data[0] == 0) drop_front_bytes(input, 1);
    if (decompressor->is_between_members && input->size == 0) break;
    written = library->step(ctx, decompressor, input, to, pbx_min(room, COMPRESSION_STEP));
    if (input->size == 0) break;
  }
  return written;
}

pbx_status pbx_judge_decompression(pbx_ctx *ctx, const pbx_decompressor *decompressor) {
  const char *name = compression_names[decompressor->format];
  if (decompressor->damage) return pbx_damage(ctx, "bad %s data: %s", name, decompressor->damage);
  return decompressor->is_between_members ? PBX_OK : pbx_damage(ctx, "the %s data is cut short", name);
}

pbx_status pbx_decompress(pbx_ctx *ctx, pbx_compression format, pbx_bytes bytes, pbx_buffer *out) {
  pbx_decompressor decompressor = pbx_start_decompressor(ctx, format);
  pbx_status status = PBX_OK;
  for (size_t written = 1; written > 0 && status == PBX_OK;) {
    if (out->size > COMPRESSION_STEP) pbx_check_interrupt(ctx);
    uint8_t *to = pbx_reserve(ctx, out, pbx_min(bytes.size, COMPRESSION_STEP) + 1);
    written = pbx_decompress_some(ctx, &decompressor, &bytes, to, out->capacity - out->size);
    out->size += written;
    status = written ? pbx_judge_length(ctx, out->size, "the decompressed value")
                     : pbx_judge_decompression(ctx, &decompressor);
  }
  pbx_stop_decompressor(ctx, &decompressor);
  return status;
}

// ---- Recognition

bool pbx_starts_as(pbx_ctx *ctx, pbx_compression format, pbx_bytes start) {
  enum { MOST_TRIED = 1024, FEWEST_CONVINCING = 256 };
  pbx_decompressor decompressor = pbx_start_decompressor(ctx, format);
  pbx_bytes tried = {start.data, pbx_min(start.size, MOST_TRIED)};
  uint8_t ignored[4096];
  while (pbx_decompress_some(ctx, &decompressor, &tried, ignored, sizeof ignored) && !decompressor.is_between_members)
    continue;
  const bool fits = !decompressor.damage && (decompressor.is_between_members || start.size >= FEWEST_CONVINCING);
  pbx_stop_decompressor(ctx, &decompressor);
  return fits;
}

static bool is_zlib_header(uint8_t first, uint8_t second) {
  return (first & 0x8F) == 8 && !(second & 0x20) && (first << 8 | second) % 31 == 0;
}

bool pbx_may_be_compressed(uint8_t first, uint8_t second) {
  return (first == 0x1F && second == 0x8B) || (first == 0x28 && second == 0xB5) ||
         (first >> 4 == 5 && second == 0x2A) || is_zlib_header(first, second);
}

// Frames that a decoder skips may come first, as pzstd writes them.
static bool has_zstd_magic(pbx_bytes start) {
  while (start.size >= 8 && pbx_load32(start.data) >> 4 == 0x184D2A5 && pbx_load32(start.data + 4) <= start.size - 8)
    drop_front_bytes(&start, 8 + (size_t)pbx_load32(start.data + 4));
  return start.size >= 4 && pbx_load32(start.data) == 0xFD2FB528;
}

pbx_compression pbx_compression_of(pbx_ctx *ctx, pbx_bytes start) {
  if (start.size < 3 || !pbx_may_be_compressed(start.data[0], start.data[1])) return PBX_UNCOMPRESSED;
  if (memcmp(start.data, "\x1F\x8B\x08", 3) == 0) return PBX_GZIP;
  if (has_zstd_magic(start)) return PBX_ZSTD;
  const bool is_zlib =
      zlib_library.start && is_zlib_header(start.data[0], start.data[1]) && pbx_starts_as(ctx, PBX_ZLIB, start);
  return is_zlib ? PBX_ZLIB : PBX_UNCOMPRESSED;
}
