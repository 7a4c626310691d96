// Keeps what is fixed about a `pb` table in the shadow table NAME_columns(position, name, type, path, numbers).
//
// Row 0 is about the record: its `name` is the source column, and its `type` the message's full name. The other rows
// are the columns, in order.
#ifndef PBX_SQLITE_VTAB_SHADOW_H
#define PBX_SQLITE_VTAB_SHADOW_H

#include "sqlite/vtab.h"

void pbx_create_vtab_shadow(pbx_ctx *ctx, const pbx_vtab *table);

// Into the current arena. Nothing in it is trusted.
void pbx_load_vtab_shadow(pbx_ctx *ctx, pbx_vtab *table);

void pbx_rename_vtab_shadow(pbx_ctx *ctx, const pbx_vtab *table, const char *new_name);
void pbx_drop_vtab_shadow(pbx_ctx *ctx, const pbx_vtab *table);

#endif
