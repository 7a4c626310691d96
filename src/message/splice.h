// Copies one level of a message to a builder from front to back, leaving out records and stopping for new ones.
#ifndef PBX_MESSAGE_SPLICE_H
#define PBX_MESSAGE_SPLICE_H

#include "message/builder.h"
#include "message/records.h"

typedef struct {
  pbx_builder *out;
  pbx_records rest; // what has been neither copied nor skipped
} pbx_splice;

// Copies up to `place`, which is not behind, or to the end if it is NULL.
PBX_INLINE void pbx_splice_until(pbx_ctx *ctx, pbx_splice *splice, const uint8_t *place) {
  pbx_records *rest = &splice->rest;
  for (; PBX_UNLIKELY(rest->pieces_left) && (!place || place > rest->in.end); rest->pieces_left--) {
    pbx_append_bytes(ctx, &splice->out->out, pbx_bytes_between(rest->in.at, rest->in.end));
    rest->in = pbx_reader_of(*rest->next_piece++);
  }
  const uint8_t *end = place ? place : rest->in.end;
  pbx_append_bytes(ctx, &splice->out->out, pbx_bytes_between(rest->in.at, end));
  rest->in.at = end;
}

// Copies up to the record, and passes over it.
PBX_INLINE void pbx_splice_out(pbx_ctx *ctx, pbx_splice *splice, const pbx_record *record) {
  pbx_splice_until(ctx, splice, record->start);
  splice->rest.in.at = record->end;
}

// For pbx_cancel_open, to take back all that is written from now on.
static inline pbx_open pbx_checkpoint(const pbx_builder *builder) {
  return (pbx_open){builder->out.size, builder->out.size, builder->owed};
}

#endif
