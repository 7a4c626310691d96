// pb_set, pb_remove, pb_keep, pb_merge, pb_build and pb_group_build.
//
// A NULL type or path is an error in each, so that an UPDATE cannot wipe a column by accident.
#include "base/arena.h"
#include "message/draft.h"
#include "message/edit_plain.h"
#include "message/prune.h"
#include "message/validate.h"
#include "sqlite/input.h"
#include "sqlite/new_value.h"
#include "sqlite/path_cache.h"
#include "sqlite/registry.h"

enum { LARGEST_SHORTCUT_RESULT = 2048 }; // bytes, on the stack

static void require_path_value_pairs(pbx_ctx *ctx, const pbx_call *call, int first) {
  if ((call->count - first) % 2) pbx_fail(ctx, "%s() needs a value after each path", call->name);
}

// ---- One edit after another

typedef struct {
  const pbx_type *type;
  pbx_bytes given, message; // the argument, and what the edits so far have made of it
  pbx_buffer made;          // holds `message` once it is not `given`
  pbx_builder next;
  const pbx_edit *edit;
} edit_series;

static void apply_series_edit(pbx_ctx *ctx, void *state) {
  edit_series *series = state;
  pbx_name_input(ctx, series->message, series->type);
  const pbx_edit *edit = series->edit;
  if (!pbx_apply_edit(ctx, &series->next, edit, edit->path->steps, series->type, series->message, 0)) return;
  const pbx_buffer spare = {series->made.data, 0, series->made.capacity};
  series->made = *pbx_builder_finish(ctx, &series->next);
  series->next.out = spare;
  series->message = pbx_buffer_bytes(&series->made);
}

static void check_series_message(pbx_ctx *ctx, void *state) {
  const edit_series *series = state;
  pbx_name_input(ctx, series->message, series->type);
  pbx_check_message(ctx, series->type, pbx_bytes_value(series->message), 0);
}

// A raw step writes past the schema. It may mend a damaged message, but must not damage a sound one.
static bool sets_raw_record(const pbx_edit *edit) {
  if (PBX_LIKELY(edit->is_made || !edit->make)) return false;
  const pbx_step *last = edit->path->steps;
  while (last->next) last = last->next;
  return last->kind == PBX_STEP_RAW;
}

// Damage is reported at its offset in the argument, which is the BLOB that the user can look at.
static _Noreturn void fail_in_given_message(pbx_ctx *ctx, const edit_series *series) {
  const pbx_str reason = pbx_copy_str(ctx, pbx_str_of(ctx->message));
  edit_series again = {.type = series->type, .message = series->given, .edit = series->edit};
  apply_series_edit(ctx, &again);
  pbx_fail(ctx, "%s", reason.data);
}

static void continue_series(pbx_ctx *ctx, edit_series *series, const pbx_edit *edit) {
  const bool must_stay_sound = sets_raw_record(edit) && pbx_attempt(ctx, check_series_message, series);
  series->edit = edit;
  if (series->message.data == series->given.data || series->given.size == 0)
    apply_series_edit(ctx, series);
  else if (!pbx_attempt(ctx, apply_series_edit, series))
    fail_in_given_message(ctx, series);
  if (must_stay_sound && !pbx_attempt(ctx, check_series_message, series))
    pbx_fail_path(ctx, edit->path->text, "the value would damage the message: %s", ctx->message);
  ctx->input_count = 0; // the next edit reuses their memory
}

static void set_in_series(pbx_ctx *ctx, const pbx_call *call, edit_series *series, int first) {
  require_path_value_pairs(ctx, call, first);
  for (int i = first; i < call->count; i += 2) {
    pbx_assignment assignment;
    pbx_arg_assignment(ctx, call, i + 1, pbx_arg_path(ctx, call, i, series->type), &assignment);
    continue_series(ctx, series, &assignment.edit);
    if (assignment.built.out.data) pbx_buffer_free(ctx, &assignment.built.out);
  }
}

static void result_series(pbx_ctx *ctx, const pbx_call *call, edit_series *series) {
  if (series->message.data == series->made.data)
    pbx_result_buffer(ctx, call->context, &series->made, PBX_AS_BLOB);
  else
    pbx_result_blob(ctx, call->context, series->message);
}

// ---- The functions

// Whether the blob is NULL. The type and the paths, which come every `stride` arguments, are checked all the same.
static bool edits_null(pbx_ctx *ctx, const pbx_call *call, const pbx_type *type, int stride) {
  if (PBX_LIKELY(pbx_has_arg(call, 0))) return false;
  for (int i = 2; i < call->count; i += stride) pbx_arg_path(ctx, call, i, type);
  return true;
}

// pb_set(blob, type, path, value, …)
static void sql_set(pbx_ctx *ctx, const pbx_call *call) {
  edit_series series = {.type = pbx_arg_type(ctx, call, 1)};
  if (edits_null(ctx, call, series.type, 2)) return;
  series.given = series.message = pbx_arg_bytes(ctx, call, 0);
  set_in_series(ctx, call, &series, 2);
  result_series(ctx, call, &series);
}

PBX_INLINE bool try_set_plain(sqlite3_context *context, sqlite3_value **args) {
  pbx_bytes message;
  const pbx_kept_path *kept = pbx_kept_plain_call(context, args[0], &message);
  pbx_value value;
  if (!kept || !pbx_try_plain_value(args[3], kept->path->target.field, &value)) return false;
  uint8_t result[LARGEST_SHORTCUT_RESULT];
  if (pbx_plain_edit_room(&value, message) > sizeof result) return false;
  const uint8_t *end = pbx_put_plain_edit(result, kept->path->steps, &value, message, 0);
  if (end) sqlite3_result_blob(context, result, (int)(end - result), SQLITE_TRANSIENT);
  return end != NULL;
}

// Setting one field of a small message costs about as much as setting up a context, so the usual case goes without one.
static void enter_set(sqlite3_context *context, int count, sqlite3_value **args) {
  if (!try_set_plain(context, args)) pbx_dispatch(context, count, args);
}

int pbx_create_set(pbx_connection *connection) {
  static const pbx_function set_one = {"pb_set", 4, 4, 0, PBX_READS_SUBTYPE, sql_set, NULL};
  return pbx_create_shortcut(connection, &set_one, enter_set);
}

// pb_remove(blob, type, path, …)
static void sql_remove(pbx_ctx *ctx, const pbx_call *call) {
  edit_series series = {.type = pbx_arg_type(ctx, call, 1)};
  if (edits_null(ctx, call, series.type, 1)) return;
  series.given = series.message = pbx_arg_bytes(ctx, call, 0);
  for (int i = 2; i < call->count; i++)
    continue_series(ctx, &series, &(pbx_edit){.path = pbx_arg_path(ctx, call, i, series.type)});
  result_series(ctx, call, &series);
}

// pb_build(type, path, value, …)
static void sql_build(pbx_ctx *ctx, const pbx_call *call) {
  edit_series series = {.type = pbx_arg_type(ctx, call, 0), .given = PBX_NO_BYTES, .message = PBX_NO_BYTES};
  set_in_series(ctx, call, &series, 1);
  result_series(ctx, call, &series);
}

// pb_keep(blob, type, path, …)
static void sql_keep(pbx_ctx *ctx, const pbx_call *call) {
  const pbx_type *type = pbx_arg_type(ctx, call, 1);
  if (edits_null(ctx, call, type, 1)) return;
  const size_t count = (size_t)call->count - 2;
  const pbx_step **routes = PBX_NEW_ARRAY(ctx, const pbx_step *, count);
  for (int i = 2; i < call->count; i++) routes[i - 2] = pbx_arg_path(ctx, call, i, type)->steps;
  pbx_builder out = {0};
  pbx_build_kept(ctx, &out, type, pbx_arg_message(ctx, call, 0, type), routes, count);
  pbx_result_buffer(ctx, call->context, pbx_builder_finish(ctx, &out), PBX_AS_BLOB);
}

// pb_merge(blob, type, other)
static void sql_merge(pbx_ctx *ctx, const pbx_call *call) {
  const pbx_type *type = pbx_arg_type(ctx, call, 1);
  if (!pbx_has_arg(call, 0)) return;
  if (!pbx_has_arg(call, 2)) {
    pbx_result_blob(ctx, call->context, pbx_arg_bytes(ctx, call, 0));
    return;
  }
  const pbx_bytes first = pbx_arg_checked_message(ctx, call, 0, type);
  const pbx_bytes second = pbx_arg_checked_message(ctx, call, 2, type);
  pbx_builder out = {0};
  pbx_build_merged(ctx, &out, type, first, second);
  pbx_result_buffer(ctx, call->context, pbx_builder_finish(ctx, &out), PBX_AS_BLOB);
}

// ---- pb_group_build(type, path, value, …)

typedef struct {
  pbx_draft draft;   // its type's pool is pinned
  pbx_str type_name; // as the first row spells it; in the draft's arena
  const pbx_host *host;
  bool is_in_step; // and so has failed, if the final call sees it
  bool has_raw_values;
} group_building;

// SQLite keeps no data beside an aggregate's arguments, so the name is remembered here.
static const pbx_type *type_of_group(pbx_ctx *ctx, const pbx_call *call, group_building *group) {
  pbx_draft *draft = &group->draft;
  const pbx_str name = pbx_arg_text(ctx, call, 0);
  if (draft->type && pbx_str_equal(name, group->type_name)) return draft->type;
  const pbx_type *type = pbx_arg_type(ctx, call, 0);
  if (draft->type && type != draft->type)
    pbx_fail(ctx, "pb_group_build() needs one type for all the rows of a group, but has %s and then %s",
             draft->type->full_name.data, type->full_name.data);
  if (draft->type) return type;
  pbx_pool_pin(type->file->pool);
  draft->type = type;
  group->host = ctx->host;
  pbx_arena *scratch = pbx_use_arena(ctx, &draft->arena);
  group->type_name = pbx_copy_str(ctx, name);
  pbx_use_arena(ctx, scratch);
  return type;
}

static void sql_group_build_step(pbx_ctx *ctx, const pbx_call *call) {
  group_building *group = sqlite3_aggregate_context(call->context, sizeof *group);
  if (!group) pbx_fail_no_memory(ctx);
  group->is_in_step = true;
  require_path_value_pairs(ctx, call, 1);
  const pbx_type *type = type_of_group(ctx, call, group);
  for (int i = 1; i < call->count; i += 2) {
    pbx_assignment assignment;
    pbx_arg_assignment(ctx, call, i + 1, pbx_arg_path(ctx, call, i, type), &assignment);
    pbx_draft_apply(ctx, &group->draft, &assignment.edit);
    group->has_raw_values |= sets_raw_record(&assignment.edit);
  }
  group->is_in_step = false;
}

static void free_group_building(void *state) {
  group_building *group = state;
  pbx_draft_free(group->host, &group->draft);
  pbx_pool_unpin(group->draft.type->file->pool);
}

static void sql_group_build_final(pbx_ctx *ctx, const pbx_call *call) {
  group_building *group = sqlite3_aggregate_context(call->context, 0);
  pbx_builder out = {0};
  if (group && group->draft.type) {
    pbx_defer(ctx, free_group_building, group);
    if (group->is_in_step) return;
    pbx_draft_write(ctx, &group->draft, &out);
    edit_series built = {.type = group->draft.type, .message = pbx_buffer_bytes(pbx_builder_finish(ctx, &out))};
    if (group->has_raw_values && !pbx_attempt(ctx, check_series_message, &built))
      pbx_fail(ctx, "a value set by a raw step has damaged the message: %s", ctx->message);
  }
  pbx_result_buffer(ctx, call->context, &out.out, PBX_AS_BLOB);
}

const pbx_function pbx_edit_functions[] = {
    {"pb_set", 2, PBX_ANY_COUNT, 0, PBX_READS_SUBTYPE, sql_set, NULL},
    {"pb_remove", 2, PBX_ANY_COUNT, 0, PBX_PURE, sql_remove, NULL},
    {"pb_keep", 3, PBX_ANY_COUNT, 0, PBX_PURE, sql_keep, NULL},
    {"pb_merge", 3, 3, 0, PBX_PURE, sql_merge, NULL},
    {"pb_build", 1, PBX_ANY_COUNT, 0, PBX_READS_SUBTYPE, sql_build, NULL},
    {"pb_group_build", 1, PBX_ANY_COUNT, 0, PBX_READS_SUBTYPE, sql_group_build_step, sql_group_build_final},
    {0},
};
