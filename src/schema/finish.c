// Works out, once for each type, what the codecs would otherwise work out for each message.
#include "base/arena.h"
#include "base/sort.h"
#include "schema/schema.h"

// ---- Enums

static int compare_enum_numbers(const void *a, const void *b) {
  return PBX_COMPARE((*(const pbx_enum_value *const *)a)->number, (*(const pbx_enum_value *const *)b)->number);
}

void pbx_finish_enum(pbx_ctx *ctx, pbx_enum *enumeration) {
  const pbx_enum_value **sorted = PBX_NEW_ARRAY(ctx, const pbx_enum_value *, enumeration->value_count);
  pbx_hash_reserve(ctx, &enumeration->by_name, enumeration->value_count);
  for (size_t i = 0; i < enumeration->value_count; i++) {
    sorted[i] = &enumeration->values[i];
    pbx_hash_add(ctx, &enumeration->by_name, sorted[i]->name, sorted[i]);
  }
  pbx_sort(ctx, sorted, enumeration->value_count, sizeof(const pbx_enum_value *), compare_enum_numbers);
  size_t count = 0;
  for (size_t i = 0; i < enumeration->value_count; i++)
    if (count == 0 || sorted[count - 1]->number != sorted[i]->number) sorted[count++] = sorted[i];
  enumeration->by_number = sorted;
  enumeration->number_count = count;
  enumeration->is_null_value = pbx_str_is(enumeration->full_name, "google.protobuf.NullValue");
}

// ---- Fields

static char *alloc_padded_name(pbx_ctx *ctx, size_t size) {
  return pbx_alloc_zeroed(ctx, 1, pbx_max(size + 1, PBX_NAME_PADDING));
}

static bool is_escaped_in_key(char c) { return (uint8_t)c < 0x20 || c == '"' || c == '\\'; }

// A json_name may hold any character.
static pbx_str make_json_key(pbx_ctx *ctx, pbx_str name, bool is_extension) {
  size_t size = name.size + sizeof "\"[]\":";
  for (size_t i = 0; i < name.size; i++) size += is_escaped_in_key(name.data[i]) ? sizeof "u0000" : 0;
  char *const key = alloc_padded_name(ctx, size);
  char *to = key;
  *to++ = '"';
  if (is_extension) *to++ = '[';
  for (size_t i = 0; i < name.size; i++) {
    const char c = name.data[i];
    if (is_escaped_in_key(c)) *to++ = '\\';
    if ((uint8_t)c >= 0x20) {
      *to++ = c;
      continue;
    }
    const char escape[] = {'u', '0', '0', (char)('0' + c / 16), "0123456789abcdef"[c % 16]};
    memcpy(to, escape, sizeof escape);
    to += sizeof escape;
  }
  if (is_extension) *to++ = ']';
  *to++ = '"';
  *to++ = ':';
  return pbx_str_between(key, to);
}

void pbx_finish_field(pbx_ctx *ctx, pbx_field *field) {
  field->tag = pbx_tag(field->number, pbx_kind_wire_type(field->kind));
  field->can_be_packed = field->is_repeated && pbx_kind_is_numeric(field->kind);
  field->is_closed_enum = field->kind == PBX_ENUM && field->enumeration->is_closed;
  const pbx_enum *values = (field->is_map ? pbx_map_value(field) : field)->enumeration;
  field->plain_tag = values && values->is_closed ? 0 : field->tag;
  field->oneof_bit = field->oneof ? UINT64_C(1) << field->oneof->index % 64 : 0;
  field->rival_buckets = UINT64_C(1) << field->number % 64;
  if (field->default_bytes.size == 0) field->default_bytes = PBX_NO_BYTES;

  const pbx_str text_name = field->text_name;
  field->text_name.data = memcpy(alloc_padded_name(ctx, text_name.size), text_name.data, text_name.size);
  field->proto_key = make_json_key(ctx, field->is_extension ? field->full_name : field->name, field->is_extension);
  const bool has_one_key = field->is_extension || pbx_str_equal(field->name, field->json_name);
  field->json_key = has_one_key ? field->proto_key : make_json_key(ctx, field->json_name, false);
}

// ---- Types

enum { MOST_WELL_KNOWN_FIELDS = 6 };

static const struct well_known_shape {
  const char *name;
  pbx_well_known well_known;
  pbx_kind kinds[MOST_WELL_KNOWN_FIELDS + 1]; // of fields 1, 2 and so on
} well_known_shapes[] = {
    {"Any", PBX_ANY, {PBX_STRING, PBX_BYTES}},
    {"Timestamp", PBX_TIMESTAMP, {PBX_INT64, PBX_INT32}},
    {"Duration", PBX_DURATION, {PBX_INT64, PBX_INT32}},
    {"FieldMask", PBX_FIELD_MASK, {PBX_STRING}},
    {"Struct", PBX_STRUCT, {PBX_MESSAGE}},
    {"ListValue", PBX_LIST_VALUE, {PBX_MESSAGE}},
    {"Value", PBX_VALUE, {PBX_ENUM, PBX_DOUBLE, PBX_STRING, PBX_BOOL, PBX_MESSAGE, PBX_MESSAGE}},
    {"DoubleValue", PBX_WRAPPER, {PBX_DOUBLE}},
    {"FloatValue", PBX_WRAPPER, {PBX_FLOAT}},
    {"Int64Value", PBX_WRAPPER, {PBX_INT64}},
    {"UInt64Value", PBX_WRAPPER, {PBX_UINT64}},
    {"Int32Value", PBX_WRAPPER, {PBX_INT32}},
    {"UInt32Value", PBX_WRAPPER, {PBX_UINT32}},
    {"BoolValue", PBX_WRAPPER, {PBX_BOOL}},
    {"StringValue", PBX_WRAPPER, {PBX_STRING}},
    {"BytesValue", PBX_WRAPPER, {PBX_BYTES}},
};

static bool has_well_known_shape(const pbx_type *type, const struct well_known_shape *shape) {
  const pbx_well_known which = shape->well_known;
  const bool is_repeated = which == PBX_FIELD_MASK || which == PBX_STRUCT || which == PBX_LIST_VALUE;
  if (type->field_count > MOST_WELL_KNOWN_FIELDS || shape->kinds[type->field_count]) return false;
  if (type->is_extendable || type->oneof_count != (which == PBX_VALUE)) return false;
  for (size_t i = 0; i < type->field_count; i++) {
    const pbx_field *field = &type->fields[i];
    if (field->number != i + 1 || field->kind != shape->kinds[i] || field->is_repeated != is_repeated) return false;
    if (field->is_map != (which == PBX_STRUCT) || (field->oneof != NULL) != (which == PBX_VALUE)) return false;
  }
  return true;
}

static pbx_well_known recognize_well_known(const pbx_type *type) {
  const pbx_str package = PBX_STR("google.protobuf.");
  if (!pbx_str_starts_with(type->full_name, package)) return PBX_ORDINARY;
  for (size_t i = 0; i < PBX_COUNT(well_known_shapes); i++) {
    const struct well_known_shape *shape = &well_known_shapes[i];
    if (pbx_str_is(pbx_str_from(type->full_name, package.size), shape->name) && has_well_known_shape(type, shape))
      return shape->well_known;
  }
  return PBX_ORDINARY;
}

// Dense numbers get a place each. Sparse ones may collide, and then the lowest wins and the others are searched for.
static void index_field_numbers(pbx_ctx *ctx, pbx_type *type) {
  static const pbx_field no_field = {.number = UINT32_MAX};
  const size_t highest = type->field_count ? type->fields[type->field_count - 1].number : 0;
  size_t size = 1;
  while (size <= pbx_min(highest, type->field_count * 16)) size *= 2;
  type->number_mask = (uint32_t)(size - 1);
  type->by_low_bits = PBX_NEW_ARRAY(ctx, const pbx_field *, size);
  for (size_t i = 0; i < size; i++) type->by_low_bits[i] = &no_field;
  for (size_t i = type->field_count; i-- > 0;)
    type->by_low_bits[type->fields[i].number & type->number_mask] = &type->fields[i];
}

static void list_oneof_members(pbx_ctx *ctx, pbx_type *type) {
  for (size_t i = 0; i < type->oneof_count; i++) type->oneofs[i].field_count = 0;
  for (size_t i = 0; i < type->field_count; i++)
    if (type->fields[i].oneof) type->oneofs[type->fields[i].oneof->index].field_count++;
  for (size_t i = 0; i < type->oneof_count; i++) {
    type->oneofs[i].fields = PBX_NEW_ARRAY(ctx, const pbx_field *, type->oneofs[i].field_count);
    type->oneofs[i].field_count = 0;
  }
  for (size_t i = 0; i < type->field_count; i++) {
    if (!type->fields[i].oneof) continue;
    pbx_oneof *oneof = &type->oneofs[type->fields[i].oneof->index];
    oneof->fields[oneof->field_count++] = &type->fields[i];
  }
}

static void join_rival_buckets(const pbx_type *type, const pbx_oneof *oneof) {
  uint64_t buckets = 0;
  for (size_t i = 0; i < oneof->field_count; i++) buckets |= oneof->fields[i]->rival_buckets;
  for (size_t i = 0; i < oneof->field_count; i++) type->fields[oneof->fields[i]->index].rival_buckets = buckets;
}

void pbx_finish_type(pbx_ctx *ctx, pbx_type *type) {
  type->required_count = 0;
  pbx_hash_reserve(ctx, &type->by_name, type->field_count);
  pbx_hash_reserve(ctx, &type->by_json_name, type->field_count);
  for (size_t i = 0; i < type->field_count; i++) {
    pbx_field *field = &type->fields[i];
    pbx_finish_field(ctx, field);
    field->index = (uint32_t)i;
    type->required_count += field->is_required;
    pbx_hash_add(ctx, &type->by_name, field->name, field);
    pbx_hash_add(ctx, &type->by_json_name, field->json_name, field);
  }
  index_field_numbers(ctx, type);
  list_oneof_members(ctx, type);
  for (size_t i = 0; i < type->oneof_count; i++) join_rival_buckets(type, &type->oneofs[i]);
  type->well_known = recognize_well_known(type);
}
