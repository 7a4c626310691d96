// The schema is proto2, which has groups, tells a zero from an absent field, and reads numbers packed or not.
#include "message/infer.h"

#include "base/sort.h"
#include "base/source.h"
#include "schema/schema.h"

#include <inttypes.h>

enum {
  FIRST_UNDECLARABLE = 19000,
  LAST_UNDECLARABLE = 19999,
  FEWEST_TO_TRUST_RUNS = 8, // payloads; many random ones read as varints, or as one float
  SMALLEST_NEGATIVE_FIXED32 = -(1 << 24),
};

#define SMALLEST_NEGATIVE_64 (-(INT64_C(1) << 53))

typedef struct {
  pbx_kind kind;
  bool is_repeated, is_packed;
  const pbx_number_evidence *numbers;
  pbx_message_evidence *message;
  const char *remark; // or NULL
} inferred_field;

static bool is_evidence_covered(const pbx_message_evidence *message);

// ---- Numbers

// Zeros say nothing. One value in ten may be far out.
static bool are_mostly_reals(const pbx_number_evidence *numbers) {
  return numbers->unusual_reals * 10 <= numbers->count - numbers->zeros;
}

// The top bit is a sign if the values that have it are small negative numbers, and otherwise a part of a hash or an id.
static pbx_kind infer_number_kind(const pbx_number_evidence *numbers, pbx_wire_type wire_type) {
  const int64_t smallest = numbers->smallest;
  if (wire_type == PBX_WIRE_VARINT) return smallest < SMALLEST_NEGATIVE_64 ? PBX_UINT64 : PBX_INT64;
  if (are_mostly_reals(numbers)) return wire_type == PBX_WIRE_I64 ? PBX_DOUBLE : PBX_FLOAT;
  if (wire_type == PBX_WIRE_I64) return smallest < 0 && smallest >= SMALLEST_NEGATIVE_64 ? PBX_SFIXED64 : PBX_FIXED64;
  return smallest < 0 && smallest >= SMALLEST_NEGATIVE_FIXED32 ? PBX_SFIXED32 : PBX_FIXED32;
}

static inferred_field infer_numbers(const pbx_number_evidence *numbers, pbx_wire_type wire_type, bool is_packed) {
  return (inferred_field){infer_number_kind(numbers, wire_type), is_packed, is_packed, numbers, NULL, NULL};
}

static const pbx_number_evidence *numbers_seen(const pbx_field_evidence *field, pbx_wire_type wire_type) {
  return wire_type == PBX_WIRE_VARINT ? &field->varints : wire_type == PBX_WIRE_I32 ? &field->fixed32 : &field->fixed64;
}

static const pbx_run_evidence *runs_seen(const pbx_payload_evidence *payloads, pbx_wire_type wire_type) {
  return wire_type == PBX_WIRE_VARINT ? &payloads->varints
         : wire_type == PBX_WIRE_I32  ? &payloads->runs32
                                      : &payloads->runs64;
}

// ---- Payloads

static bool are_runs_of_reals(const pbx_run_evidence *runs) {
  return !runs->is_refuted && runs->numbers.zeros < runs->numbers.count && are_mostly_reals(&runs->numbers);
}

// A few payloads that are all as long as a hash or a UUID are more likely that.
static bool are_runs_of_varints(const pbx_field_evidence *field) {
  const pbx_payload_evidence *seen = field->payloads;
  const bool may_be_hashes =
      seen->shortest == seen->longest && seen->shortest >= 8 && seen->shortest % 4 == 0 && seen->is_not_utf8;
  return !seen->varints.is_refuted && !seen->varints.is_odd &&
         (!may_be_hashes || field->records[PBX_WIRE_LEN] >= FEWEST_TO_TRUST_RUNS);
}

// Fixed integers show themselves by being small, so that half their bytes are zero or a sign.
static bool are_runs_of_small_integers(const pbx_run_evidence *runs, int64_t limit) {
  const pbx_number_evidence *numbers = &runs->numbers;
  return !runs->is_refuted && numbers->largest > 1 && numbers->largest < limit && numbers->smallest > -limit;
}

// The wire type of the numbers that the payloads are runs of, or LEN. Two floats often make a plausible double, but the
// low half of a double is a plausible float only by being zero.
static pbx_wire_type infer_packed_wire_type(const pbx_field_evidence *field) {
  const pbx_payload_evidence *seen = field->payloads;
  const bool may_be_floats = are_runs_of_reals(&seen->runs32);
  if (are_runs_of_reals(&seen->runs64) && (!may_be_floats || seen->low_halves * 2 < seen->runs64.numbers.count))
    return PBX_WIRE_I64;
  const bool may_be_addresses = seen->longest == 4 && field->records[PBX_WIRE_LEN] < FEWEST_TO_TRUST_RUNS;
  if (may_be_floats && !may_be_addresses) return PBX_WIRE_I32;
  if (are_runs_of_small_integers(&seen->runs64, INT64_C(1) << 32)) return PBX_WIRE_I64;
  if (are_runs_of_small_integers(&seen->runs32, INT64_C(1) << 16)) return PBX_WIRE_I32;
  return are_runs_of_varints(field) ? PBX_WIRE_VARINT : PBX_WIRE_LEN;
}

// A message whose field 1 is a string may be all readable, since its tag is a line feed.
static inferred_field infer_payloads(const pbx_field_evidence *field) {
  const pbx_payload_evidence *seen = field->payloads;
  const bool may_be_message = !seen->is_not_message && seen->total_size > 0;
  const bool is_readable = !seen->is_not_utf8 && seen->control_bytes == 0;
  if (may_be_message && (!is_readable || !seen->has_other_start) && is_evidence_covered(seen->message))
    return (inferred_field){.kind = PBX_MESSAGE, .message = seen->message};
  if (may_be_message && !is_readable)
    return (inferred_field){.kind = PBX_BYTES, .remark = "reads as messages, but no one type covers them"};
  if (!seen->is_not_utf8 && seen->control_bytes * 8 <= seen->total_size) return (inferred_field){.kind = PBX_STRING};
  const pbx_wire_type packed = infer_packed_wire_type(field);
  if (packed == PBX_WIRE_LEN) return (inferred_field){.kind = PBX_BYTES};
  return infer_numbers(&runs_seen(seen, packed)->numbers, packed, true);
}

// ---- Fields

static size_t count_wire_types(const pbx_field_evidence *field) {
  size_t count = 0;
  for (size_t i = 0; i < PBX_COUNT(field->records); i++) count += field->records[i] > 0;
  return count;
}

// The most frequent one that is not `excluded`.
static pbx_wire_type commonest_wire_type(const pbx_field_evidence *field, pbx_wire_type excluded) {
  pbx_wire_type commonest = PBX_WIRE_EGROUP; // which has no records
  for (pbx_wire_type wire_type = PBX_WIRE_VARINT; wire_type <= PBX_WIRE_I32; wire_type++)
    if (wire_type != excluded && field->records[wire_type] > field->records[commonest]) commonest = wire_type;
  return commonest;
}

// Whether the field has numbers of one wire type, and payloads that are all runs of those.
static bool is_partly_packed(const pbx_field_evidence *field) {
  const pbx_wire_type other = commonest_wire_type(field, PBX_WIRE_LEN);
  return count_wire_types(field) == 2 && field->payloads && !field->group &&
         !runs_seen(field->payloads, other)->is_refuted;
}

static bool is_undeclarable(uint32_t number) { return number >= FIRST_UNDECLARABLE && number <= LAST_UNDECLARABLE; }

// A payload that is not covered can stay bytes, but a group cannot.
static bool is_evidence_covered(const pbx_message_evidence *message) {
  for (size_t i = 0; i < message->fields.count; i++) {
    const pbx_field_evidence *field = message->fields.items[i];
    if (is_undeclarable(field->number) || (count_wire_types(field) > 1 && !is_partly_packed(field))) return false;
    if (field->group && !is_evidence_covered(field->group)) return false;
  }
  return !message->is_incomplete;
}

// Where wire types conflict, the commonest wins. But repeated numbers would read payloads as packed runs, and fail.
static inferred_field infer_field(const pbx_field_evidence *field) {
  const bool is_mixed = is_partly_packed(field);
  pbx_wire_type wire_type = commonest_wire_type(field, is_mixed ? PBX_WIRE_LEN : PBX_WIRE_EGROUP);
  if (!is_mixed && field->payloads && field->is_repeated) wire_type = PBX_WIRE_LEN;
  inferred_field inferred = {.kind = PBX_GROUP, .message = field->group};
  if (wire_type == PBX_WIRE_LEN && field->payloads)
    inferred = infer_payloads(field);
  else if (wire_type != PBX_WIRE_SGROUP)
    inferred = infer_numbers(numbers_seen(field, wire_type), wire_type, is_mixed);
  inferred.is_repeated |= field->is_repeated;
  if (is_mixed) inferred.numbers = NULL;
  return inferred;
}

// ---- Text

static void write_inferred_message(pbx_ctx *ctx, pbx_buffer *out, pbx_message_evidence *message, int indent);

static void write_wire_types(pbx_ctx *ctx, pbx_buffer *out, const pbx_field_evidence *field,
                             const inferred_field *inferred) {
  const char *separator = "; wire types conflict (";
  for (pbx_wire_type wire_type = PBX_WIRE_VARINT; wire_type <= PBX_WIRE_I32; wire_type++) {
    if (field->records[wire_type] == 0) continue;
    pbx_append_format(ctx, out, "%s%" PRIu64 " %s", separator, field->records[wire_type],
                      pbx_wire_type_name(wire_type));
    separator = ", ";
  }
  if (is_partly_packed(field))
    pbx_append_text(ctx, out, "), unless LEN is a packed run");
  else
    pbx_append_format(ctx, out, "), and only %s is covered",
                      pbx_wire_type_name(inferred->is_packed ? PBX_WIRE_LEN : pbx_kind_wire_type(inferred->kind)));
}

static void write_range(pbx_ctx *ctx, pbx_buffer *out, int64_t smallest, int64_t largest, const char *unit) {
  if (smallest == largest)
    pbx_append_format(ctx, out, "; always %" PRId64 "%s", smallest, unit);
  else
    pbx_append_format(ctx, out, "; %" PRId64 " to %" PRId64 "%s", smallest, largest, unit);
}

static void write_field_comment(pbx_ctx *ctx, pbx_buffer *out, const pbx_field_evidence *field,
                                const inferred_field *inferred, uint64_t message_count) {
  pbx_append_format(ctx, out, " // in %" PRIu64 " of %" PRIu64, field->holders, message_count);
  const pbx_number_evidence *numbers = inferred->numbers;
  if (numbers && !pbx_kind_is_real(inferred->kind) && (numbers->smallest >= 0 || !pbx_kind_is_unsigned(inferred->kind)))
    write_range(ctx, out, numbers->smallest, numbers->largest, "");
  if (pbx_kind_is_bytes(inferred->kind))
    write_range(ctx, out, (int64_t)field->payloads->shortest, (int64_t)field->payloads->longest,
                field->payloads->longest == 1 ? " byte" : " bytes");
  if (inferred->remark) pbx_append_format(ctx, out, "; %s", inferred->remark);
  if (count_wire_types(field) > 1) write_wire_types(ctx, out, field, inferred);
  pbx_append_char(ctx, out, '\n');
}

// A sub-message's type is declared right below its field.
static void write_inferred_field(pbx_ctx *ctx, pbx_buffer *out, const pbx_field_evidence *field, uint64_t message_count,
                                 int indent) {
  const uint32_t number = field->number;
  if (is_undeclarable(number)) {
    pbx_append_format(ctx, out, "%*s// Not covered: field %" PRIu32 ", since protobuf reserves its number.\n", indent,
                      "", number);
    return;
  }
  const inferred_field inferred = infer_field(field);
  pbx_append_format(ctx, out, "%*s%s ", indent, "", inferred.is_repeated ? "repeated" : "optional");
  if (inferred.kind == PBX_GROUP)
    pbx_append_format(ctx, out, "group Field%" PRIu32 " = %" PRIu32 " {", number, number);
  else if (inferred.kind == PBX_MESSAGE)
    pbx_append_format(ctx, out, "Field%" PRIu32 " field%" PRIu32 " = %" PRIu32 ";", number, number, number);
  else
    pbx_append_format(ctx, out, "%s field%" PRIu32 " = %" PRIu32 "%s;", pbx_kind_name(inferred.kind), number, number,
                      inferred.is_packed ? " [packed = true]" : "");
  write_field_comment(ctx, out, field, &inferred, message_count);
  if (inferred.kind == PBX_MESSAGE) pbx_append_format(ctx, out, "%*smessage Field%" PRIu32 " {\n", indent, "", number);
  if (inferred.message) write_inferred_message(ctx, out, inferred.message, indent);
}

static int compare_field_evidence(const void *a, const void *b) {
  return PBX_COMPARE((*(pbx_field_evidence *const *)a)->number, (*(pbx_field_evidence *const *)b)->number);
}

// All that follows the opening brace.
static void write_inferred_message(pbx_ctx *ctx, pbx_buffer *out, pbx_message_evidence *message, int indent) {
  pbx_sort(ctx, message->fields.items, message->fields.count, sizeof *message->fields.items, compare_field_evidence);
  for (size_t i = 0; i < message->fields.count; i++) {
    pbx_tick(ctx);
    write_inferred_field(ctx, out, message->fields.items[i], message->count, indent + 2);
  }
  if (message->is_incomplete)
    pbx_append_format(ctx, out, "%*s// Not covered: further fields, since there are too many.\n", indent + 2, "");
  pbx_append_format(ctx, out, "%*s}\n", indent, "");
}

void pbx_check_inferred_name(pbx_ctx *ctx, pbx_str name) {
  bool is_valid = name.size > 0 && name.data[name.size - 1] != '.';
  for (size_t i = 0; i < name.size && is_valid; i++) {
    const char c = name.data[i];
    is_valid = i == 0 || name.data[i - 1] == '.' ? pbx_is_name_start(c) : pbx_is_name_part(c) || c == '.';
  }
  if (!is_valid)
    pbx_fail(ctx, "\"%s\" cannot name a message: use letters, digits and _, as in Event or logs.Event",
             pbx_excerpt(ctx, name).data);
}

void pbx_write_inferred_schema(pbx_ctx *ctx, pbx_buffer *out, pbx_evidence *evidence, pbx_str name) {
  const uint64_t count = evidence->top.count;
  const uint64_t rejected = evidence->rejected;
  pbx_append_format(ctx, out, "// Inferred from %" PRIu64 " %s.\n", count, count == 1 ? "message" : "messages");
  if (rejected)
    pbx_append_format(ctx, out, "// Not covered: %" PRIu64 " %s not protobuf.\n", rejected,
                      rejected == 1 ? "blob that is" : "blobs that are");
  pbx_append_text(ctx, out, "syntax = \"proto2\";\n");
  const pbx_str short_name = pbx_str_after_last(name, '.');
  if (short_name.size < name.size)
    pbx_append_format(ctx, out, "package %.*s;\n", (int)(name.size - short_name.size - 1), name.data);
  pbx_append_format(ctx, out, "message %.*s {\n", PBX_SHOW(short_name));
  write_inferred_message(ctx, out, &evidence->top, 0);
}
