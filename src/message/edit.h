// Sets or clears what a path selects, by splicing bytes.
//
// Only the levels on the path are read. In each, the records that are not touched are copied as they are, and those
// that a later record overrides on the path are dropped, so that no old value stays behind or comes back.
#ifndef PBX_MESSAGE_EDIT_H
#define PBX_MESSAGE_EDIT_H

#include "message/builder.h"
#include "message/path.h"

// Gives the new value for a place, or fails if it does not fit. For a whole list or map, the value is its records.
// `depth` is that of the value, were it a message. The result is good until the next call.
typedef pbx_value pbx_value_maker(pbx_ctx *ctx, void *source, pbx_shape place, unsigned depth);

typedef struct {
  const pbx_path *path;
  pbx_value_maker *make; // NULL to clear
  void *source;
  pbx_kind raw_kind; // how a raw step writes the value: PBX_INT64, PBX_DOUBLE or PBX_BYTES

  // Set by pbx_prepare_edit, unless the place's type depends on the message.
  bool is_made;
  pbx_value value;
} pbx_edit;

// Makes the value once, so that one that does not fit is an error whatever the message holds.
void pbx_prepare_edit(pbx_ctx *ctx, pbx_edit *edit);

// Writes the fields of the edited `message`, which is at `depth`. `steps` lead from it to the path's end. Returns
// false, having written nothing, if there is nothing to change.
bool pbx_apply_edit(pbx_ctx *ctx, pbx_builder *out, const pbx_edit *edit, const pbx_step *steps, const pbx_type *type,
                    pbx_bytes message, unsigned depth);

// ---- For all that walk steps

// A step through a singular field that a path leaves out: a map entry's value, or an Any's.
static inline pbx_step pbx_field_step(const pbx_field *field, const pbx_step *next) {
  return (pbx_step){.kind = PBX_STEP_FIELD, .field = field, .next = next};
}

// The field that a step names, or the first member of its oneof. Not for a cast or a raw step.
static inline const pbx_field *pbx_step_field(const pbx_step *step) {
  return step->oneof ? step->oneof->fields[0] : step->field;
}

// The place that an INDEX or RAW step names among `count`. It may be out of range.
static inline uint64_t pbx_step_position(const pbx_step *step, size_t count) {
  return (uint64_t)step->index + (step->index < 0 ? count : 0);
}

// Whether `cast` can be followed from `value`: bytes (`type` is NULL), or an Any at `depth` that holds the cast's type.
bool pbx_cast_applies(pbx_ctx *ctx, const pbx_step *cast, const pbx_type *type, pbx_value value, unsigned depth);

#endif
