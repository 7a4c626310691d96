// Chooses the columns of a new `pb` table, with their names and declared types.
#ifndef PBX_SQLITE_VTAB_COLUMNS_H
#define PBX_SQLITE_VTAB_COLUMNS_H

#include "sqlite/vtab.h"

// Sets `type_name` and `columns`, in the table's arena.
void pbx_choose_vtab_columns(pbx_ctx *ctx, pbx_vtab *table);

#endif
