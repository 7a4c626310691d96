// Messages, fields and enums as the codecs read them: linked, with features resolved and look-up tables built.
//
// The linker makes them in their file's arena, and they never change afterwards. Every name is followed by a zero
// byte, so its `data` is also a C string.
#ifndef PBX_SCHEMA_SCHEMA_H
#define PBX_SCHEMA_SCHEMA_H

#include "base/hash.h"
#include "schema/descriptor.h"
#include "wire/wire.h"

typedef struct pbx_file pbx_file; // in schema/pool.h
typedef struct pbx_type pbx_type;
typedef struct pbx_field pbx_field;

// Numbered as in FieldDescriptorProto.Type. A message field with DELIMITED encoding is a group.
typedef enum {
  PBX_DOUBLE = 1,
  PBX_FLOAT,
  PBX_INT64,
  PBX_UINT64,
  PBX_INT32,
  PBX_FIXED64,
  PBX_FIXED32,
  PBX_BOOL,
  PBX_STRING,
  PBX_GROUP,
  PBX_MESSAGE,
  PBX_BYTES,
  PBX_UINT32,
  PBX_ENUM,
  PBX_SFIXED32,
  PBX_SFIXED64,
  PBX_SINT32,
  PBX_SINT64,
} pbx_kind;

// Set only when a type has the standard fields as well as the name, so a codec may rely on its own fields' kinds.
typedef enum {
  PBX_ORDINARY,
  PBX_ANY,
  PBX_TIMESTAMP,
  PBX_DURATION,
  PBX_FIELD_MASK,
  PBX_WRAPPER,
  PBX_STRUCT,
  PBX_LIST_VALUE,
  PBX_VALUE,
} pbx_well_known;

// How many bytes may be read from the start of a text_name or a JSON key, however short it is.
enum { PBX_NAME_PADDING = 32 };

typedef struct {
  pbx_str name;
  int32_t number;
} pbx_enum_value;

typedef struct {
  pbx_str name, full_name;
  const pbx_file *file;
  const pbx_type *parent; // NULL at the top of the file
  pbx_enum_def *def;
  pbx_enum_value *values; // as declared, so in step with def->values; at least one
  size_t value_count;
  bool is_closed;

  // Set by pbx_finish_enum.
  bool is_null_value;               // google.protobuf.NullValue
  const pbx_enum_value **by_number; // sorted, without later aliases
  size_t number_count;
  pbx_hash_table by_name;
} pbx_enum;

// A proto3 `optional` field's synthetic oneof is not one of these.
typedef struct {
  pbx_str name;
  uint32_t index; // in its type's oneofs

  // Set by pbx_finish_type.
  const pbx_field **fields; // in number order
  size_t field_count;
} pbx_oneof;

struct pbx_field {
  uint32_t number;
  pbx_kind kind;
  bool is_repeated;
  bool is_required;
  bool is_packed;     // how it is written; both forms are read
  bool has_presence;  // false for a repeated field
  bool verifies_utf8; // only for a string
  bool is_extension;
  bool has_default; // it declares one
  bool is_map;
  const pbx_oneof *oneof;
  const pbx_type *message; // for a message, group or map
  const pbx_enum *enumeration;

  // Set by pbx_finish_field.
  uint32_t tag;           // of one value, not packed
  uint32_t plain_tag;     // the same, or 0 if a closed enum can make a record with that tag an unknown field
  uint64_t oneof_bit;     // its oneof's index, modulo 64, as a bit; or 0
  uint64_t rival_buckets; // a bit for its number modulo 64, and for those of the others in its oneof
  bool can_be_packed;     // repeated and numeric
  bool is_closed_enum;
  uint32_t index;    // in its type's fields; 0 for an extension
  pbx_str json_key;  // ready to copy: "jsonName": or "[pkg.extension]":
  pbx_str proto_key; // the same with the proto name

  pbx_str name, full_name, json_name;
  pbx_str text_name;      // name, GroupName or [pkg.extension]; pbx_finish_field pads it
  const pbx_type *owner;  // for an extension, the type that it extends
  const pbx_type *parent; // the message that declares it; NULL for an extension at the top of the file
  const pbx_file *file;
  pbx_field_def *def;
  uint64_t default_bits;   // as in pbx_value; an enum without a default has its first value
  pbx_bytes default_bytes; // for a string or bytes
};

struct pbx_type {
  // Set by pbx_finish_type.
  const pbx_field **by_low_bits; // indexed by number & number_mask; never NULL, but may be another field
  uint32_t number_mask;
  pbx_well_known well_known;
  size_t required_count;
  pbx_hash_table by_name, by_json_name;

  pbx_field *fields; // in number order; a map entry has its key and then its value
  size_t field_count;
  pbx_field **declared; // the same fields, in step with def->fields
  pbx_oneof *oneofs;    // in step with def->oneofs
  size_t oneof_count;
  pbx_field *extensions;                  // those declared inside it, in step with def->nested.extensions
  const pbx_range_def **extension_ranges; // those of `def`, sorted
  bool is_map_entry;
  bool is_message_set;
  bool is_extendable;
  pbx_features features; // resolved
  pbx_str name, full_name;
  const pbx_type *parent; // NULL at the top of the file
  const pbx_file *file;
  pbx_message_def *def;
};

// ---- For the linker, once the other members are set, in the file's arena

void pbx_finish_enum(pbx_ctx *ctx, pbx_enum *enumeration);

// For an extension. Its enum's `is_closed` must be set.
void pbx_finish_field(pbx_ctx *ctx, pbx_field *field);

// Finishes the fields too. The types that they refer to must be linked, but need not be finished.
void pbx_finish_type(pbx_ctx *ctx, pbx_type *type);

// ---- Kinds

// "int32", "enum", "message", "group".
const char *pbx_kind_name(pbx_kind kind);

// The scalar type of that name, or 0.
pbx_kind pbx_scalar_kind_named(pbx_str name);
pbx_wire_type pbx_kind_wire_type(pbx_kind kind);

static inline bool pbx_kind_is_message(pbx_kind kind) { return kind == PBX_MESSAGE || kind == PBX_GROUP; }
static inline bool pbx_kind_is_bytes(pbx_kind kind) { return kind == PBX_STRING || kind == PBX_BYTES; }
static inline bool pbx_kind_is_numeric(pbx_kind kind) { return kind < PBX_STRING || kind > PBX_BYTES; }
static inline bool pbx_kind_is_real(pbx_kind kind) { return kind == PBX_DOUBLE || kind == PBX_FLOAT; }
static inline bool pbx_kind_is_uint64(pbx_kind kind) { return kind == PBX_UINT64 || kind == PBX_FIXED64; }

static inline bool pbx_kind_is_unsigned(pbx_kind kind) {
  return pbx_kind_is_uint64(kind) || kind == PBX_UINT32 || kind == PBX_FIXED32;
}

static inline bool pbx_kind_is_64_bit_integer(pbx_kind kind) {
  return pbx_kind_is_uint64(kind) || kind == PBX_INT64 || kind == PBX_SINT64 || kind == PBX_SFIXED64;
}

// Whether an integer or enum kind can hold the number with this sign and magnitude.
bool pbx_kind_holds(pbx_kind kind, bool is_negative, uint64_t magnitude);

// ---- Look-up. Each gives NULL for what is absent. Extensions are found through the pool.

const pbx_field *pbx_search_fields(const pbx_type *type, uint32_t number);

static inline const pbx_field *pbx_field_numbered(const pbx_type *type, uint32_t number) {
  const pbx_field *field = type->by_low_bits[number & type->number_mask];
  return PBX_LIKELY(field->number == number) ? field : pbx_search_fields(type, number);
}

static inline const pbx_field *pbx_field_named(const pbx_type *type, pbx_str name) {
  return pbx_hash_get(&type->by_name, name);
}

static inline const pbx_field *pbx_field_json_named(const pbx_type *type, pbx_str name) {
  return pbx_hash_get(&type->by_json_name, name);
}

const pbx_oneof *pbx_oneof_named(const pbx_type *type, pbx_str name);

// NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a step that has a key has its map
static inline const pbx_field *pbx_map_key(const pbx_field *map) { return &map->message->fields[0]; }
static inline const pbx_field *pbx_map_value(const pbx_field *map) { return &map->message->fields[1]; }

const pbx_enum_value *pbx_search_enum(const pbx_enum *enumeration, int32_t number);

// The first, among aliases.
static inline const pbx_enum_value *pbx_enum_numbered(const pbx_enum *enumeration, int32_t number) {
  const size_t guess = (uint32_t)number - (uint32_t)enumeration->by_number[0]->number;
  if (guess < enumeration->number_count && enumeration->by_number[guess]->number == number)
    return enumeration->by_number[guess];
  return pbx_search_enum(enumeration, number);
}

static inline const pbx_enum_value *pbx_enum_named(const pbx_enum *enumeration, pbx_str name) {
  return pbx_hash_get(&enumeration->by_name, name);
}

// ---- For errors: `; did you mean "name"?`, or nothing

const char *pbx_nearest_field(pbx_ctx *ctx, const pbx_type *type, pbx_str name);
const char *pbx_nearest_enum_value(pbx_ctx *ctx, const pbx_enum *enumeration, pbx_str name);

#endif
