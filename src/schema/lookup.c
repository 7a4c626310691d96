// Finds files, types and extensions in a pool, by the names that users and messages give.
#include "base/arena.h"
#include "base/buffer.h"
#include "base/sort.h"
#include "base/source.h"
#include "base/suggest.h"
#include "schema/descriptor_set.h"
#include "schema/names.h"
#include "schema/pool_state.h"

// ---- Files

bool pbx_pool_has_own_files(const pbx_pool *pool) {
  const pbx_unit *unit = pool->first;
  while (unit && unit->file.origin != PBX_ORIGIN_CONNECTION) unit = unit->next;
  return unit != NULL;
}

const pbx_file *pbx_pool_find_file(pbx_ctx *ctx, pbx_pool *pool, pbx_str name) {
  pbx_wake_all(ctx, pool);
  const pbx_unit *unit = pbx_load_file(ctx, pool, name, PBX_ORIGIN_CONNECTION);
  return unit ? &unit->file : NULL;
}

static bool is_replaced_by_copy(const pbx_pool *pool, const pbx_file *file) {
  return file->origin == PBX_ORIGIN_BUILTIN &&
         (pbx_find_unit(pool, file->name, PBX_ORIGIN_STORED) || pbx_find_unit(pool, file->name, PBX_ORIGIN_CONNECTION));
}

pbx_file_list pbx_pool_files(pbx_ctx *ctx, pbx_pool *pool, bool with_builtin) {
  const pbx_query all = {.kind = PBX_QUERY_ALL};
  pbx_wake_all(ctx, pool);
  pbx_load_matching(ctx, pool, PBX_ORIGIN_STORED, all);
  if (with_builtin) pbx_load_matching(ctx, pool, PBX_ORIGIN_BUILTIN, all);
  PBX_LIST(const pbx_file *) files = {0};
  for (const pbx_unit *unit = pool->first; unit; unit = unit->next) {
    if (unit->state != PBX_UNIT_LINKED || is_replaced_by_copy(pool, &unit->file)) continue;
    if (with_builtin || unit->file.origin != PBX_ORIGIN_BUILTIN) PBX_PUSH(ctx, files, &unit->file);
  }
  return (pbx_file_list){files.items, files.count};
}

const pbx_file *pbx_pool_require_file(pbx_ctx *ctx, pbx_pool *pool, pbx_str name) {
  const pbx_file *file = pbx_pool_find_file(ctx, pool, name);
  if (file) return file;
  const pbx_file_list known = pbx_pool_files(ctx, pool, true);
  pbx_suggestion nearest = {.wanted = pbx_str_after_last(name, '/')};
  for (size_t i = 0; i < known.count; i++)
    pbx_suggest_as(&nearest, pbx_str_after_last(known.items[i]->name, '/'), known.items[i]->name);
  pbx_fail(ctx, "no file \"%s\" is known%s", pbx_excerpt(ctx, name).data, pbx_did_you_mean(ctx, &nearest));
}

// ---- Full names

static bool file_outranks(const pbx_file *a, const pbx_file *b) {
  return a->origin != b->origin ? a->origin > b->origin : pbx_str_compare(a->name, b->name) < 0;
}

static const pbx_symbol *best_linked_symbol(const pbx_pool *pool, pbx_str name, uint32_t number) {
  const pbx_symbol *best = NULL;
  for (const pbx_symbol *symbol = pbx_first_symbol(pool, name, number); symbol; symbol = pbx_next_symbol(symbol)) {
    if (symbol->unit->state != PBX_UNIT_LINKED) continue;
    if (!best || file_outranks(&symbol->unit->file, &best->unit->file)) best = symbol;
  }
  return best;
}

static bool is_outranked_by_twin(pbx_ctx *ctx, const pbx_file *file) {
  const pbx_symbol *symbol = pbx_unit_of(file)->symbols;
  while (symbol && symbol->key.number != PBX_KEY_NAME) symbol = symbol->next_in_unit;
  const pbx_symbol *best = symbol ? best_linked_symbol(file->pool, symbol->key.name, PBX_KEY_NAME) : NULL;
  return best && best != symbol && pbx_files_are_alike(ctx, file, &best->unit->file);
}

pbx_file_list pbx_pool_distinct_files(pbx_ctx *ctx, pbx_pool *pool) {
  const pbx_file_list all = pbx_pool_files(ctx, pool, true);
  pbx_file_list distinct = {all.items, 0};
  for (size_t i = 0; i < all.count; i++)
    if (!is_outranked_by_twin(ctx, all.items[i])) distinct.items[distinct.count++] = all.items[i];
  return distinct;
}

static pbx_unit *dormant_declarer(const pbx_pool *pool, pbx_str name) {
  for (const pbx_symbol *symbol = pbx_first_symbol(pool, name, PBX_KEY_NAME); symbol; symbol = pbx_next_symbol(symbol))
    if (symbol->unit->state == PBX_UNIT_DORMANT) return symbol->unit;
  return NULL;
}

// A user's symbol that is linked is final, since linking it looked for stored files with the same name.
static const pbx_symbol *find_full_name(pbx_ctx *ctx, pbx_pool *pool, pbx_str name) {
  const pbx_query query = {PBX_QUERY_FULL_NAME, name};
  pbx_unit *dormant = dormant_declarer(pool, name);
  if (dormant) pbx_wake(ctx, dormant);
  const pbx_symbol *symbol = best_linked_symbol(pool, name, PBX_KEY_NAME);
  if (symbol && (symbol->unit->file.origin != PBX_ORIGIN_BUILTIN || !pool->stored.read)) return symbol;
  pbx_load_matching(ctx, pool, PBX_ORIGIN_STORED, query);
  if (!best_linked_symbol(pool, name, PBX_KEY_NAME)) pbx_load_matching(ctx, pool, PBX_ORIGIN_BUILTIN, query);
  return best_linked_symbol(pool, name, PBX_KEY_NAME);
}

const pbx_type *pbx_pool_find_message(pbx_ctx *ctx, pbx_pool *pool, pbx_str full_name) {
  pbx_wake_all(ctx, pool);
  const pbx_symbol *symbol = find_full_name(ctx, pool, full_name);
  return symbol && symbol->kind == PBX_SYMBOL_MESSAGE ? symbol->message : NULL;
}

const pbx_type *pbx_find_any_type(pbx_ctx *ctx, const pbx_type *any, pbx_str url) {
  const pbx_str name = pbx_str_after_last(url, '/');
  return name.size < url.size ? pbx_pool_find_message(ctx, any->file->pool, name) : NULL;
}

// ---- Names as users write them

enum { MOST_LISTED_CANDIDATES = 8 };

typedef struct {
  pbx_str name; // without a URL's prefix or a leading dot
  bool is_full;
  pbx_wanted_type wanted;
  const pbx_symbol *candidates[MOST_LISTED_CANDIDATES];
  size_t candidate_count; // may be more than the array holds
} type_search;

static bool is_wanted_type(const pbx_symbol *symbol, pbx_wanted_type wanted) {
  return (symbol->kind == PBX_SYMBOL_MESSAGE && wanted != PBX_WANT_ENUM) ||
         (symbol->kind == PBX_SYMBOL_ENUM && wanted != PBX_WANT_MESSAGE);
}

// Keeps the names that sort first, in order.
static void add_type_candidate(type_search *search, const pbx_symbol *symbol) {
  const size_t listed = pbx_min(search->candidate_count++, MOST_LISTED_CANDIDATES);
  for (size_t i = 0; i < listed; i++) {
    const pbx_symbol *other = search->candidates[i];
    if (pbx_str_compare(other->key.name, symbol->key.name) < 0) continue;
    search->candidates[i] = symbol;
    symbol = other;
  }
  if (listed < MOST_LISTED_CANDIDATES) search->candidates[listed] = symbol;
}

// Stops at a dormant file that has such a type, and returns it.
static pbx_unit *collect_by_suffix(const pbx_pool *pool, pbx_origin origin, type_search *search) {
  search->candidate_count = 0;
  const pbx_symbol *part = pbx_first_symbol(pool, pbx_str_after_last(search->name, '.'), PBX_KEY_LAST_PART);
  for (; part; part = pbx_next_symbol(part)) {
    const pbx_symbol *symbol = part->whole;
    if (symbol->unit->file.origin != origin) continue;
    if (!is_wanted_type(symbol, search->wanted) || !pbx_name_ends_in(symbol->key.name, search->name)) continue;
    if (symbol->unit->state == PBX_UNIT_DORMANT) return symbol->unit;
    // This passes over a file that is not linked, and over a copy of a standard type.
    if (best_linked_symbol(pool, symbol->key.name, PBX_KEY_NAME) == symbol) add_type_candidate(search, symbol);
  }
  return NULL;
}

static type_search search_for_type(pbx_ctx *ctx, pbx_pool *pool, pbx_str given, pbx_wanted_type wanted) {
  type_search search = {.name = pbx_bare_type_name(given), .wanted = wanted};
  search.is_full = search.name.size < given.size;
  pbx_wake_all(ctx, pool);
  search.candidates[0] = find_full_name(ctx, pool, search.name);
  search.candidate_count = search.candidates[0] && is_wanted_type(search.candidates[0], wanted);

  static const pbx_origin ranks[] = {PBX_ORIGIN_STORED, PBX_ORIGIN_CONNECTION, PBX_ORIGIN_BUILTIN};
  for (size_t i = 0; i < PBX_COUNT(ranks) && search.candidate_count == 0 && !search.is_full; i++) {
    if (ranks[i] != PBX_ORIGIN_CONNECTION)
      pbx_load_matching(ctx, pool, ranks[i], (pbx_query){PBX_QUERY_SUFFIX, search.name});
    for (pbx_unit *dormant; (dormant = collect_by_suffix(pool, ranks[i], &search));) pbx_wake(ctx, dormant);
  }
  // A file of the connection's that declares the same type differently is dormant, and this makes it say so.
  if (search.candidate_count == 1 && pool->stored.read) find_full_name(ctx, pool, search.candidates[0]->key.name);
  return search;
}

static pbx_named_type type_found_by(const type_search *search) {
  if (search->candidate_count != 1) return (pbx_named_type){0};
  const pbx_symbol *symbol = search->candidates[0];
  if (symbol->kind == PBX_SYMBOL_MESSAGE) return (pbx_named_type){.message = symbol->message};
  return (pbx_named_type){.enumeration = symbol->enumeration};
}

pbx_named_type pbx_pool_find_type(pbx_ctx *ctx, pbx_pool *pool, pbx_str name, pbx_wanted_type wanted) {
  const type_search search = search_for_type(ctx, pool, name, wanted);
  return type_found_by(&search);
}

static _Noreturn void fail_ambiguous_type(pbx_ctx *ctx, const type_search *search) {
  const size_t listed = pbx_min(search->candidate_count, MOST_LISTED_CANDIDATES);
  pbx_buffer list = {0};
  for (size_t i = 0; i < listed; i++) {
    if (i > 0) pbx_append_text(ctx, &list, i + 1 == search->candidate_count ? " or " : ", ");
    pbx_append_format(ctx, &list, "\"%s\"", search->candidates[i]->key.name.data);
  }
  if (listed < search->candidate_count) pbx_append_format(ctx, &list, " or %zu more", search->candidate_count - listed);
  pbx_fail(ctx, "type \"%.*s\" is ambiguous: it could be %.*s", PBX_SHOW(search->name),
           PBX_SHOW(pbx_buffer_str(&list)));
}

typedef struct {
  pbx_suggestion by_parts; // judged by as many parts as the user wrote
  pbx_suggestion by_last;  // judged by the last part alone
} type_suggestions;

static void suggest_types_in(pbx_ctx *ctx, pbx_file_list files, pbx_wanted_type wanted, type_suggestions *nearest) {
  for (size_t i = 0; i < files.count; i++) {
    for (const pbx_symbol *symbol = pbx_unit_of(files.items[i])->symbols; symbol; symbol = symbol->next_in_unit) {
      pbx_tick(ctx);
      if (!is_wanted_type(symbol, wanted)) continue;
      const pbx_str name = symbol->key.name;
      pbx_suggest_as(&nearest->by_parts, pbx_name_tail_like(name, nearest->by_parts.wanted), name);
      pbx_suggest_as(&nearest->by_last, pbx_str_after_last(name, '.'), name);
    }
  }
}

static const char *nearest_type_hint(pbx_ctx *ctx, pbx_pool *pool, const type_search *search) {
  enum { SLIP = 2 }; // a name that is further off than this may be right but for its package
  type_suggestions found = {{.wanted = search->name}, {.wanted = pbx_str_after_last(search->name, '.')}};
  const pbx_file_list own_files = pbx_pool_files(ctx, pool, false);
  suggest_types_in(ctx, own_files, search->wanted, &found); // first, so that they win a tie
  suggest_types_in(ctx, pbx_pool_files(ctx, pool, true), search->wanted, &found);
  const bool is_last_part_right = found.by_last.best.size && found.by_last.distance == 0;
  const bool prefers_last = !found.by_parts.best.size || (is_last_part_right && found.by_parts.distance > SLIP);
  const pbx_suggestion *nearest = prefers_last ? &found.by_last : &found.by_parts;
  if (own_files.count == 0 && (!nearest->best.size || nearest->distance > 1))
    return "; add its .proto file with pb_load or pb_register";
  return pbx_did_you_mean(ctx, nearest);
}

pbx_named_type pbx_pool_require_type(pbx_ctx *ctx, pbx_pool *pool, pbx_str name, pbx_wanted_type wanted) {
  const type_search search = search_for_type(ctx, pool, name, wanted);
  if (search.candidate_count == 1) return type_found_by(&search);
  if (search.candidate_count > 1) fail_ambiguous_type(ctx, &search);
  const pbx_named_type other = pbx_pool_find_type(ctx, pool, name, PBX_WANT_EITHER);
  if (other.enumeration) pbx_fail(ctx, "\"%s\" is an enum, not a message", other.enumeration->full_name.data);
  if (other.message) pbx_fail(ctx, "\"%s\" is a message, not an enum", other.message->full_name.data);
  static const char *const nouns[] = {
      [PBX_WANT_MESSAGE] = "message type", [PBX_WANT_ENUM] = "enum", [PBX_WANT_EITHER] = "type"};
  const char *hint = nearest_type_hint(ctx, pool, &search);
  pbx_fail(ctx, "no %s \"%s\" is known%s", nouns[wanted], pbx_excerpt(ctx, name).data, hint);
}

// ---- Extensions

static pbx_pool *pool_with_extensions_of(pbx_ctx *ctx, const pbx_type *type) {
  pbx_pool *pool = type->file->pool;
  const pbx_type **sought = &pool->sought_extendees[(uintptr_t)type / sizeof *type % PBX_SOUGHT_EXTENDEES];
  if (PBX_LIKELY(*sought == type)) return pool;
  const pbx_query query = {PBX_QUERY_EXTENDEE, type->full_name};
  pbx_wake_all(ctx, pool);
  pbx_load_matching(ctx, pool, PBX_ORIGIN_STORED, query);
  pbx_load_matching(ctx, pool, PBX_ORIGIN_BUILTIN, query);
  *sought = type;
  return pool;
}

// The extendee may be another copy of `type`, or a later version, which need not be a MessageSet if this one is.
static bool can_extend(const pbx_field *extension, const pbx_type *type) {
  return extension->owner == type ||
         (pbx_str_equal(extension->owner->full_name, type->full_name) &&
          extension->owner->is_message_set == type->is_message_set && !pbx_field_numbered(type, extension->number));
}

const pbx_field *pbx_find_extension(pbx_ctx *ctx, const pbx_type *type, uint32_t number) {
  if (!type->is_extendable || number == 0 || number > INT32_MAX) return NULL;
  const pbx_symbol *symbol = best_linked_symbol(pool_with_extensions_of(ctx, type), type->full_name, number);
  return symbol && can_extend(symbol->extension, type) ? symbol->extension : NULL;
}

const pbx_field *pbx_extension_of_symbol(const pbx_symbol *symbol, const pbx_type *extendee) {
  if (symbol->kind == PBX_SYMBOL_EXTENSION) return can_extend(symbol->extension, extendee) ? symbol->extension : NULL;
  if (symbol->kind != PBX_SYMBOL_MESSAGE || !extendee->is_message_set) return NULL;
  const pbx_type *item = symbol->message;
  for (size_t i = 0; i < item->def->nested.extension_count; i++) {
    const pbx_field *extension = &item->extensions[i];
    if (extension->message == item && can_extend(extension, extendee)) return extension;
  }
  return NULL;
}

const pbx_field *pbx_find_extension_named(pbx_ctx *ctx, const pbx_type *type, pbx_str full_name) {
  if (!type->is_extendable) return NULL;
  const pbx_symbol *symbol = best_linked_symbol(pool_with_extensions_of(ctx, type), full_name, PBX_KEY_NAME);
  return symbol ? pbx_extension_of_symbol(symbol, type) : NULL;
}

static int compare_extension_numbers(const void *a, const void *b) {
  return PBX_COMPARE((*(const pbx_field *const *)a)->number, (*(const pbx_field *const *)b)->number);
}

pbx_field_list pbx_list_extensions(pbx_ctx *ctx, const pbx_type *type) {
  if (!type->is_extendable) return (pbx_field_list){0};
  PBX_LIST(const pbx_field *) found = {0};
  for (const pbx_unit *unit = pool_with_extensions_of(ctx, type)->first; unit; unit = unit->next) {
    for (size_t i = 0; unit->state == PBX_UNIT_LINKED && i < unit->file.extension_count; i++) {
      const pbx_field *extension = &unit->file.extensions[i];
      if (pbx_find_extension_named(ctx, type, extension->full_name) == extension) PBX_PUSH(ctx, found, extension);
    }
  }
  pbx_sort(ctx, found.items, found.count, sizeof(const pbx_field *), compare_extension_numbers);
  return (pbx_field_list){found.items, found.count};
}

const char *pbx_nearest_extension(pbx_ctx *ctx, const pbx_type *type, pbx_str name) {
  const pbx_field_list extensions = pbx_list_extensions(ctx, type);
  pbx_suggestion nearest = {.wanted = name};
  for (size_t i = 0; i < extensions.count; i++)
    pbx_suggest_as(&nearest, pbx_name_tail_like(extensions.items[i]->full_name, name), extensions.items[i]->full_name);
  return pbx_did_you_mean(ctx, &nearest);
}
