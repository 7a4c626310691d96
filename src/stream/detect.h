// Works out how a stream is compressed and framed, from its first bytes. Nothing is consumed.
#ifndef PBX_STREAM_DETECT_H
#define PBX_STREAM_DETECT_H

#include "stream/splitter.h"
#include "stream/wrapper.h"

pbx_compression pbx_detect_compression(pbx_ctx *ctx, pbx_stream *stream, pbx_framing_kind framing);

// Finds the one framing under which the first megabyte, or the first record if that is longer, is valid records once
// `layers` are off them. If there is none and `forgives`, one under which most are valid will do.
pbx_status pbx_detect_framing(pbx_ctx *ctx, pbx_stream *stream, const pbx_layers *layers, bool forgives,
                              pbx_framing_kind *found);

#endif
