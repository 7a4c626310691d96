// Decides which files are compiled, and in what order: those that a change adds, those that import them, and the stored
// and built-in files that something needs.
#include "base/arena.h"
#include "base/buffer.h"
#include "base/suggest.h"
#include "schema/builtin.h"
#include "schema/names.h"
#include "schema/pool_state.h"

// ---- Staging

struct pbx_file_names {
  PBX_LIST(pbx_str) list;
};

void pbx_file_names_add(pbx_ctx *ctx, pbx_file_names *names, pbx_str name) {
  PBX_PUSH(ctx, names->list, pbx_copy_str(ctx, name));
}

static bool asks_provider(const pbx_pool *pool) { return pool->stored.read && !pool->has_all_stored; }

static bool is_stored_name(pbx_ctx *ctx, const pbx_pool *pool, pbx_str name) {
  pbx_file_source unused;
  return pbx_find_unit(pool, name, PBX_ORIGIN_STORED) ||
         (asks_provider(pool) && pool->stored.read(ctx, pool->stored.self, name, &unused));
}

static pbx_unit *stage_stored(pbx_ctx *ctx, pbx_pool *pool, pbx_str name) {
  pbx_unit *unit = pbx_find_unit(pool, name, PBX_ORIGIN_STORED);
  pbx_file_source source;
  if (unit || !asks_provider(pool) || !pool->stored.read(ctx, pool->stored.self, name, &source)) return unit;
  source.name = name;
  return pbx_stage(ctx, pool, &source, PBX_ORIGIN_STORED);
}

static pbx_unit *stage_builtin(pbx_ctx *ctx, pbx_pool *pool, pbx_str name) {
  pbx_unit *unit = pbx_find_unit(pool, name, PBX_ORIGIN_BUILTIN);
  const pbx_builtin *builtin = unit ? NULL : pbx_builtin_named(name);
  if (!builtin) return unit;
  const pbx_file_source source = {name, pbx_as_bytes(pbx_str_of(builtin->source)), pool->text};
  return pbx_stage(ctx, pool, &source, PBX_ORIGIN_BUILTIN);
}

// A new unit with the same source takes the place of `old`.
static pbx_unit *stage_again(pbx_ctx *ctx, pbx_unit *old) {
  const pbx_file_source source = {old->file.name, old->source, old->frontend};
  pbx_set_state(ctx, old, PBX_UNIT_GONE);
  return pbx_stage(ctx, old->file.pool, &source, old->file.origin);
}

// What `name` means to a file of this origin.
static pbx_unit *stage_import(pbx_ctx *ctx, pbx_pool *pool, pbx_str name, pbx_origin origin) {
  pbx_unit *unit = origin == PBX_ORIGIN_BUILTIN ? NULL : stage_stored(ctx, pool, name);
  if (!unit && origin == PBX_ORIGIN_CONNECTION) unit = pbx_find_unit(pool, name, PBX_ORIGIN_CONNECTION);
  if (!unit) return stage_builtin(ctx, pool, name);
  return unit->state >= PBX_UNIT_DORMANT ? stage_again(ctx, unit) : unit;
}

static void stage_matching_stored(pbx_ctx *ctx, pbx_pool *pool, pbx_query query) {
  if (!asks_provider(pool)) return;
  pbx_arena *previous = pbx_use_arena(ctx, &pool->temporary);
  pbx_file_names names = {0};
  pool->stored.search(ctx, pool->stored.self, query, &names);
  for (size_t i = 0; i < names.list.count; i++) stage_stored(ctx, pool, names.list.items[i]);
  pbx_use_arena(ctx, previous);
}

static bool builtin_matches(const pbx_builtin *builtin, pbx_query query) {
  if (query.kind == PBX_QUERY_ALL) return true;
  if (query.kind == PBX_QUERY_EXTENDEE)
    return pbx_str_is(query.name, "google.protobuf.FeatureSet") &&
           pbx_str_ends_with(pbx_str_of(builtin->name), PBX_STR("_features.proto"));
  if (query.kind == PBX_QUERY_FULL_NAME && !pbx_str_starts_with(query.name, pbx_str_of(builtin->package))) return false;
  return pbx_builtin_declares(builtin, query.name);
}

// ---- Linking in the order of imports

static pbx_file_def *parse_unit(pbx_ctx *ctx, pbx_unit *unit) {
  if (unit->file.def) return unit->file.def;
  pbx_arena *previous = pbx_use_arena(ctx, &unit->arena);
  pbx_file_def *def = unit->frontend->parse(ctx, unit->file.name, unit->source);
  def->element.name = unit->file.name;
  unit->file.imports = PBX_NEW_ARRAY(ctx, const pbx_file *, def->import_count);
  unit->file.def = def;
  pbx_use_arena(ctx, previous);
  return def;
}

// Without its folder, which may be the mistake, and without ".proto", which would make any two names look alike.
static pbx_str file_name_stem(pbx_str name) {
  const pbx_str last = pbx_str_after_last(name, '/');
  return pbx_str_ends_with(last, PBX_STR(".proto")) ? pbx_scope_of(last) : last;
}

static _Noreturn void fail_missing_import(pbx_ctx *ctx, const pbx_unit *unit, const pbx_element *import) {
  const pbx_pool *pool = unit->file.pool;
  if (pbx_find_unit(pool, import->name, PBX_ORIGIN_CONNECTION))
    PBX_REFUSE_FILE(ctx, &unit->file, import->offset,
                    "import \"%.*s\" is known only to this connection, so a stored file cannot use it; store it too",
                    PBX_SHOW(import->name));
  if (unit->file.origin == PBX_ORIGIN_STORED)
    PBX_REFUSE_FILE(
        ctx, &unit->file, import->offset,
        "import \"%.*s\" is not stored; store it first, or store the result of pb_compile, which has the imports",
        PBX_SHOW(import->name));
  pbx_suggestion nearest = {.wanted = file_name_stem(import->name)};
  for (const pbx_unit *other = pool->first; other; other = other->next)
    if (other->state == PBX_UNIT_LINKED) pbx_suggest_as(&nearest, file_name_stem(other->file.name), other->file.name);
  for (size_t i = 0; i < PBX_BUILTIN_COUNT; i++) {
    const pbx_str name = pbx_str_of(pbx_builtin_at(i)->name);
    pbx_suggest_as(&nearest, file_name_stem(name), name);
  }
  const bool is_near = nearest.best.size && nearest.distance * 4 <= nearest.wanted.size;
  PBX_REFUSE_FILE(ctx, &unit->file, import->offset, "import \"%.*s\" is not a known file%s", PBX_SHOW(import->name),
                  is_near ? pbx_did_you_mean(ctx, &nearest) : "; register it first, or use pb_load");
}

// `unit` imports `first`, which waits for it.
static _Noreturn void fail_import_cycle(pbx_ctx *ctx, const pbx_unit *unit, const pbx_unit *first) {
  PBX_LIST(const pbx_unit *) chain = {0};
  for (const pbx_unit *link = unit; link && link != first; link = link->importer) PBX_PUSH(ctx, chain, link);
  pbx_buffer names = {0};
  for (size_t i = chain.count; i-- > 0;) pbx_append_format(ctx, &names, "%s -> ", chain.items[i]->file.name.data);
  PBX_REFUSE_FILE(ctx, &first->file, first->file.def->imports[first->imports_found].element.offset,
                  "the file imports itself: %s -> %.*s%s", first->file.name.data, PBX_SHOW(pbx_buffer_str(&names)),
                  first->file.name.data);
}

static void begin_linking(pbx_ctx *ctx, pbx_unit *unit, pbx_unit *importer) {
  pbx_set_state(ctx, unit, PBX_UNIT_LINKING);
  parse_unit(ctx, unit);
  unit->importer = importer;
  unit->imports_found = 0;
}

// The stored files that declare one of the unit's names are staged, so that linking them finds any conflict.
static void end_linking(pbx_ctx *ctx, pbx_unit *unit) {
  pbx_pool *pool = unit->file.pool;
  pbx_link_unit(ctx, unit);
  pbx_set_state(ctx, unit, PBX_UNIT_LINKED);
  if (unit->twin && pbx_str_equal(unit->twin->file.name, unit->file.name)) pbx_set_state(ctx, unit, PBX_UNIT_SHADOWED);
  if (!asks_provider(pool) || (unit->file.origin != PBX_ORIGIN_CONNECTION && !unit->is_requested)) return;
  for (const pbx_symbol *symbol = unit->symbols; symbol; symbol = symbol->next_in_unit)
    if (symbol->key.number == PBX_KEY_NAME || symbol->key.number == PBX_KEY_PACKAGE)
      stage_matching_stored(ctx, pool, (pbx_query){PBX_QUERY_FULL_NAME, symbol->key.name});
}

// A stored file's namesake that is being added goes first, so that a difference is blamed on it and not on an importer.
static pbx_unit *next_to_link_for(const pbx_unit *importer, pbx_unit *imported) {
  if (importer->file.origin != PBX_ORIGIN_CONNECTION || imported->file.origin != PBX_ORIGIN_STORED) return imported;
  pbx_unit *own = pbx_find_unit(importer->file.pool, imported->file.name, PBX_ORIGIN_CONNECTION);
  return own && own->state == PBX_UNIT_STAGED && own->twin == imported ? own : imported;
}

// Depth first, without recursion: the units that wait form a stack through `importer`.
static void link_with_imports(pbx_ctx *ctx, pbx_unit *unit) {
  if (unit->state != PBX_UNIT_STAGED) return;
  pbx_pool *pool = unit->file.pool;
  pbx_arena *previous = pbx_use_arena(ctx, &pool->temporary);
  begin_linking(ctx, unit, NULL);
  while (unit) {
    pbx_tick(ctx);
    if (unit->imports_found == unit->file.def->import_count) {
      end_linking(ctx, unit);
      unit = unit->importer;
      continue;
    }
    const pbx_element *import = &unit->file.def->imports[unit->imports_found].element;
    pbx_unit *imported = stage_import(ctx, pool, import->name, unit->file.origin);
    if (!imported) fail_missing_import(ctx, unit, import);
    imported = next_to_link_for(unit, imported);
    if (imported->state == PBX_UNIT_LINKING) fail_import_cycle(ctx, unit, imported);
    if (imported->state == PBX_UNIT_STAGED) {
      begin_linking(ctx, imported, unit);
      unit = imported;
    } else {
      unit->file.imports[unit->imports_found++] = &imported->file;
    }
  }
  pbx_use_arena(ctx, previous);
}

static void link_staged(pbx_ctx *ctx, pbx_pool *pool, size_t journal_start) {
  for (size_t i = journal_start; i < pool->journal_count; i++) link_with_imports(ctx, pool->journal[i].unit);
}

// ---- On demand

typedef struct {
  pbx_origin origin;
  pbx_query query;
  pbx_unit *unit;
} load_request;

static bool load_matching_files(pbx_ctx *ctx, pbx_pool *pool, void *argument) {
  const load_request *request = argument;
  const size_t start = pool->journal_count;
  if (request->origin == PBX_ORIGIN_STORED) stage_matching_stored(ctx, pool, request->query);
  for (size_t i = 0; request->origin == PBX_ORIGIN_BUILTIN && i < PBX_BUILTIN_COUNT; i++)
    if (builtin_matches(pbx_builtin_at(i), request->query))
      stage_builtin(ctx, pool, pbx_str_of(pbx_builtin_at(i)->name));
  link_staged(ctx, pool, start);
  return true;
}

void pbx_load_matching(pbx_ctx *ctx, pbx_pool *pool, pbx_origin origin, pbx_query query) {
  if (origin == PBX_ORIGIN_STORED && !asks_provider(pool)) return;
  pbx_transact(ctx, pool, load_matching_files, &(load_request){.origin = origin, .query = query});
}

static bool load_named_file(pbx_ctx *ctx, pbx_pool *pool, void *argument) {
  load_request *request = argument;
  const size_t start = pool->journal_count;
  request->unit = stage_import(ctx, pool, request->query.name, request->origin);
  if (request->unit) link_with_imports(ctx, request->unit);
  link_staged(ctx, pool, start);
  return true;
}

const pbx_unit *pbx_load_file(pbx_ctx *ctx, pbx_pool *pool, pbx_str name, pbx_origin origin) {
  load_request request = {.origin = origin, .query.name = name};
  pbx_transact(ctx, pool, load_named_file, &request);
  return request.unit;
}

static bool wake_dormant_unit(pbx_ctx *ctx, pbx_pool *pool, void *argument) {
  pbx_unit *unit = argument;
  const size_t start = pool->journal_count;
  if (is_stored_name(ctx, pool, unit->file.name))
    pbx_set_state(ctx, unit, PBX_UNIT_SHADOWED);
  else
    stage_again(ctx, unit);
  link_staged(ctx, pool, start);
  return true;
}

void pbx_wake(pbx_ctx *ctx, pbx_unit *unit) { pbx_transact(ctx, unit->file.pool, wake_dormant_unit, unit); }

static void wake_job(pbx_ctx *ctx, void *unit) { pbx_wake(ctx, unit); }

// A file that fails stays dormant, and says why when one of its types is asked for.
static bool wake_dormant_units(pbx_ctx *ctx, pbx_pool *pool, void *unused) {
  (void)unused;
  for (pbx_unit *unit = pool->first; unit; unit = unit->next)
    if (unit->state == PBX_UNIT_DORMANT) pbx_attempt(ctx, wake_job, unit);
  return true;
}

void pbx_wake_all(pbx_ctx *ctx, pbx_pool *pool) {
  if (!pool->needs_waking) return;
  pbx_transact(ctx, pool, wake_dormant_units, NULL);
  pool->needs_waking = false;
}

// ---- Changes

// Any stored file may import the one that is about to go, so all of them are checked again.
static void stage_all_stored(pbx_ctx *ctx, pbx_pool *pool) {
  stage_matching_stored(ctx, pool, (pbx_query){.kind = PBX_QUERY_ALL});
  pool->has_all_stored = true;
}

static void displace_unit(pbx_ctx *ctx, pbx_unit *unit, pbx_unit_state state) {
  if (!unit) return;
  if (unit->state == PBX_UNIT_LINKED) unit->file.pool->has_stale_imports = true;
  // Only a unit that has been linked is in the pool's list, where it can be kept for later.
  pbx_set_state(ctx, unit, unit->state == PBX_UNIT_STAGED ? PBX_UNIT_GONE : state);
}

static bool is_same_source(const pbx_unit *unit, const pbx_file_source *file) {
  return unit && unit->state < PBX_UNIT_DORMANT && unit->frontend == file->frontend &&
         pbx_bytes_equal(unit->source, file->source);
}

const pbx_file_def *pbx_pool_add(pbx_ctx *ctx, pbx_pool *pool, const pbx_file_source *file, pbx_origin origin) {
  const bool is_builtin_name = pbx_builtin_named(file->name) != NULL;
  pbx_unit *stored = stage_stored(ctx, pool, file->name);
  pbx_unit *own = pbx_find_unit(pool, file->name, PBX_ORIGIN_CONNECTION);
  if (is_same_source(stored, file)) return parse_unit(ctx, stored);
  if (origin == PBX_ORIGIN_STORED) {
    if (stored || is_builtin_name) stage_all_stored(ctx, pool);
    displace_unit(ctx, stored, PBX_UNIT_GONE);
    displace_unit(ctx, own, PBX_UNIT_SHADOWED);
  } else {
    // Copies of a standard file differ from release to release, and any of them will do.
    if (stored && is_builtin_name) return parse_unit(ctx, stored);
    if (is_same_source(own, file)) return parse_unit(ctx, own);
    if (stored) link_with_imports(ctx, stored);
    displace_unit(ctx, own, PBX_UNIT_GONE);
  }
  if (is_builtin_name) pool->has_stale_imports = true;
  pbx_unit *unit = pbx_stage(ctx, pool, file, origin);
  unit->is_requested = true;
  if (origin == PBX_ORIGIN_CONNECTION) unit->twin = stored;
  return parse_unit(ctx, unit);
}

void pbx_pool_remove(pbx_ctx *ctx, pbx_pool *pool, pbx_str name) {
  if (is_stored_name(ctx, pool, name)) stage_all_stored(ctx, pool);
  displace_unit(ctx, pbx_find_unit(pool, name, PBX_ORIGIN_STORED), PBX_UNIT_GONE);
  displace_unit(ctx, pbx_find_unit(pool, name, PBX_ORIGIN_CONNECTION), PBX_UNIT_GONE);
}

static bool has_stale_import(pbx_ctx *ctx, const pbx_unit *unit) {
  const pbx_file *file = &unit->file;
  for (size_t i = 0; i < file->def->import_count; i++) {
    const pbx_str name = file->imports[i]->name;
    const pbx_unit *meant = stage_import(ctx, file->pool, name, file->origin);
    if (!meant) pbx_fail(ctx, "cannot remove \"%s\": \"%s\" imports it", name.data, file->name.data);
    if (&meant->file != file->imports[i]) return true;
  }
  return false;
}

// One pass reaches every importer, since the list has each file after its imports.
static void stage_stale_importers(pbx_ctx *ctx, pbx_pool *pool) {
  for (pbx_unit *unit = pool->first; unit; unit = unit->next) {
    pbx_tick(ctx);
    if (unit->state == PBX_UNIT_LINKED && has_stale_import(ctx, unit)) stage_again(ctx, unit)->is_rechecked = true;
  }
}

void pbx_pool_link(pbx_ctx *ctx, pbx_pool *pool) {
  if (pool->journal_count == 0) return;
  pbx_next_generation(pool);
  if (pool->has_stale_imports) stage_stale_importers(ctx, pool);
  pool->has_stale_imports = false;
  link_staged(ctx, pool, 0);
}

typedef struct {
  pbx_pool *pool;
  pbx_change_body *body;
  void *argument;
  bool is_kept;
} change_request;

static bool run_change_body(pbx_ctx *ctx, pbx_pool *pool, void *argument) {
  change_request *request = argument;
  if (!request->body(ctx, pool, request->argument)) return false;
  pbx_pool_link(ctx, pool);
  request->is_kept = true;
  return true;
}

static void change_job(pbx_ctx *ctx, void *state) {
  const change_request *request = state;
  pbx_transact(ctx, request->pool, run_change_body, state);
}

void pbx_pool_change(pbx_ctx *ctx, pbx_pool *pool, pbx_change_body *body, void *argument) {
  if (pool->depth > 0) pbx_fail(ctx, "the schemas cannot be changed while they are being changed or read");
  pbx_wake_all(ctx, pool);
  change_request request = {pool, body, argument, false};
  const pbx_status status = pbx_try(ctx, change_job, &request);
  if (!request.is_kept) pbx_next_generation(pool); // the body may have looked up what is now undone
  if (status != PBX_OK) pbx_fail_again(ctx);
}

bool pbx_pool_has_file(pbx_ctx *ctx, pbx_pool *pool, pbx_str name) {
  return pbx_find_unit(pool, name, PBX_ORIGIN_CONNECTION) || pbx_builtin_named(name) || is_stored_name(ctx, pool, name);
}
