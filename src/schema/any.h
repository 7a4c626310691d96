// Says why the URL in an Any names no type.
#ifndef PBX_SCHEMA_ANY_H
#define PBX_SCHEMA_ANY_H

#include "schema/schema.h"

// For a `url` with a slash, for which pbx_find_any_type gave NULL. The reason offers the nearest name.
const char *pbx_why_no_any_type(pbx_ctx *ctx, const pbx_type *any, pbx_str url);

#endif
