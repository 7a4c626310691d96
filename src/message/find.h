// Finds one field in one level of a message, as a view would, without resolving the others.
#ifndef PBX_MESSAGE_FIND_H
#define PBX_MESSAGE_FIND_H

#include "message/view.h"

// Each checks every record of the level, but nothing inside the values. `depth` is that of `message`.

// For a singular field. False if it is absent, as a zero without presence is.
bool pbx_find_field(pbx_ctx *ctx, const pbx_field *field, pbx_value message, unsigned depth, pbx_value *value);

// The member that is set, or NULL.
const pbx_field *pbx_find_member(pbx_ctx *ctx, const pbx_oneof *oneof, pbx_value message, unsigned depth,
                                 pbx_value *value);

// A negative index counts from the end.
bool pbx_find_element(pbx_ctx *ctx, const pbx_field *field, int64_t index, pbx_value message, unsigned depth,
                      pbx_value *value);
bool pbx_find_key(pbx_ctx *ctx, const pbx_field *map, pbx_value key, pbx_value message, unsigned depth,
                  pbx_value *value);

#endif
