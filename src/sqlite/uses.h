// What a call in a database's definitions means under a given set of schemas.
#ifndef PBX_SQLITE_USES_H
#define PBX_SQLITE_USES_H

#include "schema/pool.h"
#include "sqlite/ddl.h"

typedef struct {
  const pbx_file *file; // NULL if the subject is unknown, ambiguous or does not compile
  pbx_named_type type;  // none if the subject is a file
  pbx_str name;         // in full
} pbx_subject;

pbx_subject pbx_find_subject(pbx_ctx *ctx, pbx_pool *pool, pbx_str name, bool may_be_file);

// The files that declare what a call can come across.
typedef struct {
  PBX_LIST(const pbx_file *) files;
  pbx_hash_table by_name;
  bool is_open; // it can come across more: an Any, or an extension
} pbx_reach;

pbx_reach pbx_reach_of(pbx_ctx *ctx, pbx_subject subject);

// Whether the literal paths of `use` compile. If so, `reach` gains the files that they name. If not, the reason is in
// ctx->message.
bool pbx_follow_paths(pbx_ctx *ctx, const pbx_schema_use *use, pbx_subject subject, pbx_reach *reach);

// "index by_level", or "table aux.log".
const char *pbx_name_of_user(pbx_ctx *ctx, const char *database, const pbx_schema_use *use);

#endif
