// The life of a pool and of its units, and the journal that makes a change all or nothing.
#include "base/arena.h"
#include "schema/pool_state.h"

// ---- Units

static void free_unit(pbx_pool *pool, pbx_unit *unit) {
  pbx_arena arena = unit->arena;
  pbx_arena_free(&pool->host, &arena);
}

static void free_unit_list(pbx_pool *pool, pbx_unit *unit) {
  while (unit) {
    pbx_unit *next = unit->next;
    free_unit(pool, unit);
    unit = next;
  }
}

static void append_to_pool_list(pbx_pool *pool, pbx_unit *unit) {
  unit->previous = pool->last;
  *(pool->last ? &pool->last->next : &pool->first) = unit;
  pool->last = unit;
}

// Takes out of the pool all that linking put there.
static void withdraw_unit(pbx_pool *pool, pbx_unit *unit) {
  for (; unit->symbols; unit->symbols = unit->symbols->next_in_unit)
    pbx_index_remove(&pool->index, &unit->symbols->key);
  if (!unit->previous && pool->first != unit) return;
  *(unit->previous ? &unit->previous->next : &pool->first) = unit->next;
  *(unit->next ? &unit->next->previous : &pool->last) = unit->previous;
  unit->previous = unit->next = NULL;
}

static void discard_unit(pbx_pool *pool, pbx_unit *unit) {
  withdraw_unit(pool, unit);
  pbx_index_remove(&pool->index, &unit->name.key);
  if (pool->pins == 0) {
    free_unit(pool, unit);
    return;
  }
  unit->next = pool->retired;
  pool->retired = unit;
}

void pbx_publish(pbx_ctx *ctx, pbx_unit *unit, pbx_symbol *symbol) {
  pbx_index_add(ctx, &unit->file.pool->index, &symbol->key);
  symbol->next_in_unit = unit->symbols;
  unit->symbols = symbol;
}

pbx_unit *pbx_find_unit(const pbx_pool *pool, pbx_str name, pbx_origin origin) {
  for (const pbx_symbol *symbol = pbx_first_symbol(pool, name, PBX_KEY_FILE); symbol; symbol = pbx_next_symbol(symbol))
    if (symbol->unit->file.origin == origin && symbol->unit->state != PBX_UNIT_GONE) return symbol->unit;
  return NULL;
}

// ---- The journal

static void make_room_in_journal(pbx_ctx *ctx, pbx_pool *pool) {
  if (pool->journal_count < pool->journal_capacity) return;
  const size_t capacity = pbx_max(pool->journal_capacity * 2, 16);
  pbx_transition *journal = pool->host.resize(pool->journal, capacity * sizeof *journal);
  if (!journal) pbx_fail_no_memory(ctx);
  pool->journal = journal;
  pool->journal_capacity = capacity;
}

void pbx_set_state(pbx_ctx *ctx, pbx_unit *unit, pbx_unit_state state) {
  pbx_pool *pool = unit->file.pool;
  make_room_in_journal(ctx, pool);
  pool->journal[pool->journal_count++] = (pbx_transition){unit, unit->state, state};
  unit->state = state;
  if (state == PBX_UNIT_LINKED) append_to_pool_list(pool, unit);
}

pbx_unit *pbx_stage(pbx_ctx *ctx, pbx_pool *pool, const pbx_file_source *source, pbx_origin origin) {
  make_room_in_journal(ctx, pool); // so that the journal owns the unit before anything else can fail
  pbx_arena arena = {0};
  pbx_arena *previous = pbx_use_arena(ctx, &arena);
  pbx_unit *unit = PBX_NEW(ctx, pbx_unit);
  *unit = (pbx_unit){.file = {.origin = origin, .pool = pool}, .frontend = source->frontend, .arena = arena};
  pbx_use_arena(ctx, &unit->arena);
  pbx_set_state(ctx, unit, PBX_UNIT_STAGED);

  unit->file.name = pbx_copy_str(ctx, source->name);
  unit->source = pbx_copy_bytes(ctx, source->source);
  unit->name = (pbx_symbol){.key = {.name = unit->file.name, .number = PBX_KEY_FILE}, .unit = unit};
  pbx_index_add(ctx, &pool->index, &unit->name.key);
  pbx_use_arena(ctx, previous);
  return unit;
}

static void forget_sought_extendees(pbx_pool *pool) {
  for (size_t i = 0; i < PBX_SOUGHT_EXTENDEES; i++) pool->sought_extendees[i] = NULL;
}

static void undo_journal(pbx_pool *pool, size_t kept) {
  forget_sought_extendees(pool);
  while (pool->journal_count > kept) {
    const pbx_transition step = pool->journal[--pool->journal_count];
    step.unit->state = step.before;
    if (step.before == PBX_UNIT_GONE) {
      discard_unit(pool, step.unit);
    } else if (step.before == PBX_UNIT_STAGED) {
      withdraw_unit(pool, step.unit);
      step.unit->file.def = NULL; // the linker may have changed it
    }
  }
}

static void close_journal(pbx_pool *pool) {
  for (size_t i = 0; i < pool->journal_count; i++) {
    const pbx_transition step = pool->journal[i];
    step.unit->is_requested = false;
    if (step.after == PBX_UNIT_GONE) discard_unit(pool, step.unit);
  }
  pool->journal_count = 0;
  pool->has_all_stored = pool->has_stale_imports = false;
  pbx_arena_free(&pool->host, &pool->temporary);
}

typedef struct {
  pbx_pool *pool;
  pbx_change_body *body;
  void *argument;
  bool is_kept;
} pool_transaction;

static void run_transaction_body(pbx_ctx *ctx, void *state) {
  pool_transaction *transaction = state;
  transaction->is_kept = transaction->body(ctx, transaction->pool, transaction->argument);
}

void pbx_transact(pbx_ctx *ctx, pbx_pool *pool, pbx_change_body *body, void *argument) {
  pool_transaction transaction = {pool, body, argument, false};
  const size_t start = pool->journal_count;
  pool->depth++;
  const pbx_status status = pbx_try(ctx, run_transaction_body, &transaction);
  if (!transaction.is_kept) undo_journal(pool, start);
  if (--pool->depth == 0) close_journal(pool);
  if (status != PBX_OK) pbx_fail_again(ctx);
}

// ---- The pool

pbx_pool *pbx_pool_new(pbx_ctx *ctx, const pbx_frontend *text) {
  pbx_pool *pool = ctx->host->resize(NULL, sizeof *pool);
  if (!pool) pbx_fail_no_memory(ctx);
  *pool = (pbx_pool){.host = *ctx->host, .text = text, .generation = 1};
  return pool;
}

static void free_scratch_pool(void *pool) { pbx_pool_free(pool); }

pbx_pool *pbx_pool_new_scratch(pbx_ctx *ctx, const pbx_pool *model) {
  pbx_pool *pool = pbx_pool_new(ctx, model->text);
  pbx_defer(ctx, free_scratch_pool, pool);
  return pool;
}

void pbx_pool_free(pbx_pool *pool) {
  if (!pool) return;
  if (pool->pins > 0) {
    pbx_pool_reset_stored(pool, NULL);
    pool->is_abandoned = true;
    return;
  }
  free_unit_list(pool, pool->first);
  free_unit_list(pool, pool->retired);
  pool->host.release(pool->index.buckets);
  pool->host.release(pool->journal);
  pool->host.release(pool);
}

void pbx_next_generation(pbx_pool *pool) {
  pool->generation++;
  forget_sought_extendees(pool);
}

void pbx_pool_reset_stored(pbx_pool *pool, const pbx_provider *stored) {
  pool->stored = stored ? *stored : (pbx_provider){0};
  for (pbx_unit *unit = pool->first; unit;) {
    pbx_unit *next = unit->next;
    if (unit->file.origin == PBX_ORIGIN_STORED) {
      discard_unit(pool, unit);
    } else if (unit->file.origin == PBX_ORIGIN_CONNECTION) {
      unit->state = PBX_UNIT_DORMANT;
      pool->needs_waking = true;
    }
    unit = next;
  }
  pbx_next_generation(pool);
}

uint64_t pbx_pool_generation(const pbx_pool *pool) { return pool->generation; }

void pbx_pool_pin(pbx_pool *pool) { pool->pins++; }

void pbx_pool_unpin(pbx_pool *pool) {
  if (--pool->pins > 0) return;
  free_unit_list(pool, pool->retired);
  pool->retired = NULL;
  forget_sought_extendees(pool);
  if (pool->is_abandoned) pbx_pool_free(pool);
}
