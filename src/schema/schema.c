// Look-up in linked types.
#include "schema/schema.h"

#include "base/suggest.h"

static const struct {
  const char *name;
  pbx_wire_type wire_type;
} kind_facts[] = {
    [PBX_DOUBLE] = {"double", PBX_WIRE_I64},     [PBX_FLOAT] = {"float", PBX_WIRE_I32},
    [PBX_INT64] = {"int64", PBX_WIRE_VARINT},    [PBX_UINT64] = {"uint64", PBX_WIRE_VARINT},
    [PBX_INT32] = {"int32", PBX_WIRE_VARINT},    [PBX_FIXED64] = {"fixed64", PBX_WIRE_I64},
    [PBX_FIXED32] = {"fixed32", PBX_WIRE_I32},   [PBX_BOOL] = {"bool", PBX_WIRE_VARINT},
    [PBX_STRING] = {"string", PBX_WIRE_LEN},     [PBX_GROUP] = {"group", PBX_WIRE_SGROUP},
    [PBX_MESSAGE] = {"message", PBX_WIRE_LEN},   [PBX_BYTES] = {"bytes", PBX_WIRE_LEN},
    [PBX_UINT32] = {"uint32", PBX_WIRE_VARINT},  [PBX_ENUM] = {"enum", PBX_WIRE_VARINT},
    [PBX_SFIXED32] = {"sfixed32", PBX_WIRE_I32}, [PBX_SFIXED64] = {"sfixed64", PBX_WIRE_I64},
    [PBX_SINT32] = {"sint32", PBX_WIRE_VARINT},  [PBX_SINT64] = {"sint64", PBX_WIRE_VARINT},
};

const char *pbx_kind_name(pbx_kind kind) { return kind_facts[kind].name; }
pbx_wire_type pbx_kind_wire_type(pbx_kind kind) { return kind_facts[kind].wire_type; }

pbx_kind pbx_scalar_kind_named(pbx_str name) {
  if (name.size == 0) return 0;
  for (pbx_kind kind = PBX_DOUBLE; kind <= PBX_SINT64; kind++) {
    if (name.data[0] != kind_facts[kind].name[0] || kind == PBX_ENUM || pbx_kind_is_message(kind)) continue;
    if (pbx_str_is(name, kind_facts[kind].name)) return kind;
  }
  return 0;
}

bool pbx_kind_holds(pbx_kind kind, bool is_negative, uint64_t magnitude) {
  const uint64_t all_ones = pbx_kind_is_64_bit_integer(kind) ? UINT64_MAX : UINT32_MAX;
  if (pbx_kind_is_unsigned(kind)) return magnitude <= (is_negative ? 0 : all_ones);
  return magnitude <= all_ones / 2 + is_negative;
}

const pbx_field *pbx_search_fields(const pbx_type *type, uint32_t number) {
  for (size_t low = 0, high = type->field_count; low < high;) {
    const size_t middle = low + (high - low) / 2;
    const pbx_field *field = &type->fields[middle];
    if (field->number == number) return field;
    if (field->number < number)
      low = middle + 1;
    else
      high = middle;
  }
  return NULL;
}

const pbx_enum_value *pbx_search_enum(const pbx_enum *enumeration, int32_t number) {
  for (size_t low = 0, high = enumeration->number_count; low < high;) {
    const size_t middle = low + (high - low) / 2;
    const pbx_enum_value *value = enumeration->by_number[middle];
    if (value->number == number) return value;
    if (value->number < number)
      low = middle + 1;
    else
      high = middle;
  }
  return NULL;
}

const pbx_oneof *pbx_oneof_named(const pbx_type *type, pbx_str name) {
  for (size_t i = 0; i < type->oneof_count; i++)
    if (pbx_str_equal(type->oneofs[i].name, name)) return &type->oneofs[i];
  return NULL;
}

const char *pbx_nearest_field(pbx_ctx *ctx, const pbx_type *type, pbx_str name) {
  pbx_suggestion nearest = {.wanted = name};
  for (size_t i = 0; i < type->field_count; i++) {
    pbx_suggest(&nearest, type->fields[i].name);
    pbx_suggest(&nearest, type->fields[i].json_name);
  }
  return pbx_did_you_mean(ctx, &nearest);
}

const char *pbx_nearest_enum_value(pbx_ctx *ctx, const pbx_enum *enumeration, pbx_str name) {
  pbx_suggestion nearest = {.wanted = name};
  for (size_t i = 0; i < enumeration->value_count; i++) pbx_suggest(&nearest, enumeration->values[i].name);
  return pbx_did_you_mean(ctx, &nearest);
}
