// The short way for the commonest edit: a few plain singular fields, each of which is on the wire exactly once. Every
// length is then known beforehand, and the result is written in one go. Nothing here allocates or fails.
#ifndef PBX_MESSAGE_EDIT_PLAIN_H
#define PBX_MESSAGE_EDIT_PLAIN_H

#include "message/edit.h"

enum { PBX_MOST_PLAIN_STEPS = 8 };

// The room that the result may need.
static inline size_t pbx_plain_edit_room(const pbx_value *value, pbx_bytes message) {
  return message.size + (value ? value->size : 0) + PBX_MOST_PLAIN_STEPS * PBX_MAX_HEADER_SIZE;
}

// Writes just what pbx_apply_edit would, and returns the end; or NULL if the edit is not of that kind. `value` is NULL
// to clear.
uint8_t *pbx_put_plain_edit(uint8_t *to, const pbx_step *steps, const pbx_value *value, pbx_bytes message,
                            unsigned depth);

#endif
