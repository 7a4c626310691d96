//   path = [ "$" ] { "." step }        the first dot may be left out
//   step = [ "#" ] number [ "[" [ "-" | "#-" ] number "]" ]
//
// A step without an index reads as a singular field does: the last value wins, and messages merge.
#include "message/raw_path.h"

#include "base/number.h"
#include "base/source.h"

typedef struct {
  pbx_ctx *ctx;
  pbx_str text;
  size_t at;
} raw_path_parser;

typedef struct {
  uint32_t number;
  bool has_index;
  int64_t index; // a negative one counts from the end
} numbered_step;

// ---- Parsing

static bool raw_path_accept(raw_path_parser *p, const char *word) {
  if (!pbx_str_starts_with(pbx_str_from(p->text, p->at), pbx_str_of(word))) return false;
  p->at += strlen(word);
  return true;
}

static _Noreturn void raw_path_fail_expected(const raw_path_parser *p, const char *what) {
  if (p->at == p->text.size) pbx_fail_path(p->ctx, p->text, "expected %s at the end", what);
  pbx_fail_path(p->ctx, p->text, "expected %s at character %zu", what, pbx_locate(p->text, p->at).column);
}

// One too large for 63 bits is out of range anyway.
static int64_t parse_raw_path_number(raw_path_parser *p, const char *what) {
  const size_t start = p->at;
  while (p->at < p->text.size && pbx_is_digit(p->text.data[p->at])) p->at++;
  if (p->at == start) raw_path_fail_expected(p, what);
  uint64_t value;
  const bool fits = pbx_parse_uint64(p->text.data + start, p->at - start, 10, &value) == PBX_INTEGER_OK;
  return fits && value < INT64_MAX ? (int64_t)value : INT64_MAX;
}

static numbered_step parse_numbered_step(raw_path_parser *p) {
  raw_path_accept(p, "#");
  const int64_t number = parse_raw_path_number(p, "a field number");
  if (number < 1 || number > PBX_MAX_FIELD_NUMBER)
    pbx_fail_path(p->ctx, p->text, "field numbers go from 1 to %d", PBX_MAX_FIELD_NUMBER);
  if (!raw_path_accept(p, "[")) return (numbered_step){(uint32_t)number, false, -1};
  const bool is_from_end = raw_path_accept(p, "-") || raw_path_accept(p, "#-");
  const int64_t index = parse_raw_path_number(p, "an index");
  if (!raw_path_accept(p, "]")) raw_path_fail_expected(p, "\"]\"");
  return (numbered_step){(uint32_t)number, true, !is_from_end ? index : index ? -index : INT64_MAX};
}

// ---- Following. Each function takes a node that is a value.

static void follow_to_record(pbx_ctx *ctx, pbx_node *node, numbered_step step) {
  pbx_follow(ctx, node, &(pbx_step){.kind = PBX_STEP_RAW, .number = step.number, .index = step.index}, NULL);
}

static void follow_to_merged_message(pbx_ctx *ctx, pbx_node *node, uint32_t number) {
  pbx_node merged = {PBX_NODE_NOTHING, node->depth + 1, NULL, NULL, pbx_bytes_value(PBX_NO_BYTES)};
  pbx_record record;
  for (pbx_records in = pbx_records_of(ctx, node->value, node->depth); pbx_next_record(ctx, &in, &record);) {
    if (pbx_tag_number(record.tag) != number || !pbx_record_has_body(&record)) continue;
    merged.state = PBX_NODE_VALUE;
    merged.value = pbx_add_piece(ctx, merged.value, record.body);
  }
  *node = merged;
}

// Records of another wire type are passed over, as they would be under a schema.
static void follow_to_scalar(pbx_ctx *ctx, pbx_node *node, numbered_step step, pbx_kind kind) {
  pbx_field *field = PBX_NEW(ctx, pbx_field);
  field->number = step.number;
  field->kind = kind;
  field->tag = pbx_tag(step.number, pbx_kind_wire_type(kind));
  field->can_be_packed = step.has_index && pbx_kind_is_numeric(kind);
  field->verifies_utf8 = kind == PBX_STRING;
  pbx_value value;
  const bool is_found = pbx_find_element(ctx, field, step.index, node->value, node->depth, &value);
  *node = is_found ? pbx_value_node(field, value, node->depth) : (pbx_node){0};
}

pbx_node pbx_follow_raw_path(pbx_ctx *ctx, pbx_bytes message, pbx_str path, pbx_kind kind) {
  raw_path_parser p = {ctx, pbx_str_trim(path), 0};
  const pbx_record whole = {.tag = pbx_tag(1, PBX_WIRE_LEN), .body = message};
  pbx_node node = pbx_raw_node(&whole, 0);
  node.depth = 0;
  const bool has_root = raw_path_accept(&p, "$");
  if (kind && p.at == p.text.size)
    pbx_fail_path(ctx, p.text, "the whole message cannot be read as %s", pbx_kind_name(kind));
  for (unsigned count = 0; p.at < p.text.size; count++) {
    if (!raw_path_accept(&p, ".") && (has_root || count > 0)) raw_path_fail_expected(&p, "\".\"");
    if (count > PBX_MAX_DEPTH) pbx_fail_path(ctx, p.text, "it is more than %d levels deep", PBX_MAX_DEPTH);
    const numbered_step step = parse_numbered_step(&p);
    const bool is_last = p.at == p.text.size;
    if (node.state != PBX_NODE_VALUE || (node.field && node.field->kind != PBX_BYTES))
      node.state = PBX_NODE_NOTHING;
    else if (is_last && kind)
      follow_to_scalar(ctx, &node, step, kind);
    else if (is_last || step.has_index)
      follow_to_record(ctx, &node, step);
    else
      follow_to_merged_message(ctx, &node, step.number);
  }
  return node;
}
