// Cuts a stream into records under one framing. After damage it goes on wherever the framing shows the next record.
#ifndef PBX_STREAM_SPLITTER_H
#define PBX_STREAM_SPLITTER_H

#include "stream/framing.h"
#include "stream/stream.h"

typedef struct {
  uint64_t number; // from 0
  uint64_t offset; // of the frame, after decompression
  pbx_bytes data;  // good until the next frame; of a record that is cut, what there is
  pbx_status damage;
  bool is_cut;      // the damage is that the stream ends inside the frame
  uint64_t missing; // of a record that is cut, how many bytes, or UINT64_MAX if its frame does not say
} pbx_frame;

typedef struct {
  pbx_stream *stream;
  pbx_framing framing;
  size_t limit; // on a record, in bytes
  uint64_t count;
  bool has_stopped;

  // What must be passed over after damage, if the caller reads on.
  uint64_t bytes_to_skip;
  bool seeks_boundary;

  uint8_t character_size, ascii_byte; // of lines: 2 in UTF-16, and which of the two bytes holds ASCII
  uint64_t line_count;
  uint64_t next_content; // an offset; the blank lines before it are known not to be the last
  pbx_buffer line, decoded;
} pbx_splitter;

// The framing is not `auto`.
pbx_splitter pbx_start_splitter(pbx_ctx *ctx, pbx_stream *stream, pbx_framing framing);

// Frees its memory early. All zeros is stopped.
void pbx_stop_splitter(pbx_ctx *ctx, pbx_splitter *splitter);

// False at the end. The reason for a frame's damage is in ctx->message.
bool pbx_next_frame(pbx_ctx *ctx, pbx_splitter *splitter, pbx_frame *frame);

#endif
