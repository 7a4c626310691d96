// The short way for the commonest edit: a few plain singular fields, each of which is on the wire exactly once. Every
// length is then known beforehand, and the result is written in one go.
#ifndef PBX_MESSAGE_EDIT_PLAIN_H
#define PBX_MESSAGE_EDIT_PLAIN_H

#include "message/edit.h"

// Writes just what pbx_apply_edit would. Returns false, having written nothing, if the edit is not of that kind.
bool pbx_apply_plain_edit(pbx_ctx *ctx, pbx_buffer *out, const pbx_edit *edit, const pbx_step *steps, pbx_bytes message,
                          unsigned depth);

#endif
