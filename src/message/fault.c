#include "message/fault.h"

#include "base/arena.h"
#include "schema/pool.h"
#include "wire/reader.h"

#include <inttypes.h>

enum { MOST_STEPS_IN_FAULT = 24 };

// Finds the record that `fault` lies in. One that is damaged reaches to the end of the level, and has a body only if it
// is a group.
static bool find_faulty_record(pbx_bytes level, const uint8_t *fault, pbx_record *record) {
  for (pbx_reader in = pbx_reader_of(level); in.at <= fault;) {
    if (!pbx_try_read_tag(&in, &record->tag) || pbx_tag_wire_type(record->tag) == PBX_WIRE_EGROUP) return false;
    const uint8_t *payload = in.at;
    if (!pbx_try_read_payload(&in, 0, record)) {
      const bool is_group = pbx_tag_wire_type(record->tag) == PBX_WIRE_SGROUP;
      record->body = pbx_bytes_between(is_group ? payload : in.end, in.end);
      record->end = in.end;
      return pbx_tag_wire_type(record->tag) <= PBX_WIRE_I32;
    }
    if (fault < record->end) return true;
  }
  return false;
}

static size_t count_records_before(pbx_bytes level, const pbx_record *last) {
  size_t count = 0;
  pbx_record record;
  for (pbx_reader in = pbx_reader_of(level); pbx_try_read_record(&in, 0, &record) && record.end <= last->body.data;)
    count += record.tag == last->tag && record.end < last->end;
  return count;
}

static const pbx_field *faulty_field(pbx_ctx *ctx, const pbx_type *type, uint32_t number) {
  return type ? pbx_field_or_extension(ctx, type, number) : NULL;
}

static const char *name_faulty_step(pbx_ctx *ctx, const pbx_field *field, pbx_bytes level, const pbx_record *record) {
  if (!field) return pbx_format(ctx, "%" PRIu32, pbx_tag_number(record->tag)).data;
  const char *name = field->is_extension ? pbx_format(ctx, "(%s)", field->full_name.data).data : field->name.data;
  if (!field->is_repeated || field->is_map || field->can_be_packed) return name;
  return pbx_format(ctx, "%s[%zu]", name, count_records_before(level, record)).data;
}

void pbx_place_fault(pbx_ctx *ctx, const pbx_type *type, pbx_bytes message, size_t offset) {
  const pbx_mark mark = pbx_mark_arena(ctx);
  const char *reason = pbx_copy_str(ctx, pbx_str_of(ctx->message)).data;
  const uint8_t *fault = message.data + offset;
  const char *path = "";
  pbx_record record;
  for (unsigned steps = 0; find_faulty_record(message, fault, &record); steps++) {
    if (steps == MOST_STEPS_IN_FAULT) {
      path = pbx_format(ctx, "%s...", path).data;
      break;
    }
    const pbx_field *field = faulty_field(ctx, type, pbx_tag_number(record.tag));
    path = pbx_format(ctx, "%s%s%s", path, steps ? "." : "", name_faulty_step(ctx, field, message, &record)).data;
    type = field && field->tag == record.tag ? field->message : NULL;
    if (!type && pbx_tag_wire_type(record.tag) != PBX_WIRE_SGROUP) break;
    message = record.body;
  }
  pbx_set_message(ctx, "byte %zu%s%s%s: %s", offset, *path ? " (" : "", path, *path ? ")" : "", reason);
  pbx_rewind(ctx, mark);
}

bool pbx_succeeds(pbx_ctx *ctx, pbx_job *job, void *state) {
  const size_t input_count = ctx->input_count;
  ctx->input_count = 0;
  const bool has_succeeded = pbx_attempt(ctx, job, state);
  ctx->input_count = input_count;
  return has_succeeded;
}
