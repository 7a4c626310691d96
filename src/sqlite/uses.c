#include "sqlite/uses.h"

#include "message/path.h"

typedef struct {
  pbx_pool *pool;
  pbx_str name;
  bool may_be_file;
  pbx_subject found;
} subject_search;

static void find_subject_job(pbx_ctx *ctx, void *state) {
  subject_search *search = state;
  const pbx_file *file = search->may_be_file ? pbx_pool_find_file(ctx, search->pool, search->name) : NULL;
  if (file) {
    search->found = (pbx_subject){.file = file, .name = file->name};
    return;
  }
  pbx_named_type type = pbx_pool_find_type(ctx, search->pool, search->name, PBX_WANT_MESSAGE);
  if (!type.message) type = pbx_pool_find_type(ctx, search->pool, search->name, PBX_WANT_EITHER);
  if (type.message || type.enumeration)
    search->found = (pbx_subject){pbx_named_type_file(type), type, pbx_named_type_name(type)};
}

pbx_subject pbx_find_subject(pbx_ctx *ctx, pbx_pool *pool, pbx_str name, bool may_be_file) {
  subject_search search = {.pool = pool, .name = name, .may_be_file = may_be_file};
  pbx_attempt(ctx, find_subject_job, &search);
  return search.found;
}

static void reach_file(pbx_ctx *ctx, pbx_reach *reach, const pbx_file *file) {
  if (!pbx_hash_add(ctx, &reach->by_name, file->name, file)) PBX_PUSH(ctx, reach->files, file);
}

static void reach_from_type(pbx_ctx *ctx, pbx_reach *reach, const pbx_type *root) {
  PBX_LIST(const pbx_type *) types = {0};
  pbx_hash_table seen = {0};
  PBX_PUSH(ctx, types, root);
  while (types.count) {
    const pbx_type *type = types.items[--types.count];
    if (pbx_hash_add(ctx, &seen, type->full_name, type)) continue;
    reach_file(ctx, reach, type->file);
    reach->is_open |= type->is_extendable || type->well_known == PBX_ANY;
    for (size_t i = 0; i < type->field_count; i++) {
      const pbx_field *field = &type->fields[i];
      pbx_tick(ctx);
      if (field->enumeration) reach_file(ctx, reach, field->enumeration->file);
      if (field->message) PBX_PUSH(ctx, types, field->message);
    }
  }
}

pbx_reach pbx_reach_of(pbx_ctx *ctx, pbx_subject subject) {
  pbx_reach reach = {.is_open = !subject.type.message};
  if (subject.file) reach_file(ctx, &reach, subject.file);
  if (subject.type.message) reach_from_type(ctx, &reach, subject.type.message);
  return reach;
}

typedef struct {
  const pbx_schema_use *use;
  const pbx_type *root;
  pbx_reach *reach;
} path_following;

static void follow_paths_job(pbx_ctx *ctx, void *state) {
  const path_following *following = state;
  const pbx_schema_use *use = following->use;
  for (size_t i = 0; i < use->argument_count; i++) {
    if (!pbx_is_path_argument(use->signature, i)) continue;
    const pbx_ddl_argument path = use->arguments[i];
    // A name in parentheses leads out of the type, also from a `bytes` field.
    following->reach->is_open |= !path.is_literal || memchr(path.text.data, '(', path.text.size);
    if (!path.is_literal) continue;
    for (const pbx_step *step = pbx_path_compile(ctx, pbx_message_shape(following->root), path.text)->steps; step;
         step = step->next)
      if (step->field || step->type)
        reach_file(ctx, following->reach, step->field ? step->field->file : step->type->file);
  }
}

bool pbx_follow_paths(pbx_ctx *ctx, const pbx_schema_use *use, pbx_subject subject, pbx_reach *reach) {
  return !subject.type.message ||
         pbx_attempt(ctx, follow_paths_job, &(path_following){use, subject.type.message, reach});
}

const char *pbx_name_of_user(pbx_ctx *ctx, const char *database, const pbx_schema_use *use) {
  const bool is_main = strcmp(database, "main") == 0;
  return pbx_format(ctx, "%s %s%s%s", use->definition->kind.data, is_main ? "" : database, is_main ? "" : ".",
                    use->definition->name.data)
      .data;
}
