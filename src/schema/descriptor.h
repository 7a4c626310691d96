// A .proto file as it was declared: plain structs that mirror FileDescriptorProto and its parts.
//
// This is the one schema format. The .proto parser and the reader of descriptor sets both produce it, in the arena of
// the file, and the linker checks it and builds the types of schema.h from it. The linker also completes it in place,
// as protoc does, where a member says so. Zero is "absent" for every member, and an absent string has a NULL pointer.
// Offsets count bytes of the file's text, and mean nothing in a file that came from a descriptor set.
#ifndef PBX_SCHEMA_DESCRIPTOR_H
#define PBX_SCHEMA_DESCRIPTOR_H

#include "base/bytes.h"

// The numbers are those of google.protobuf.Edition.
typedef enum {
  PBX_EDITION_PROTO2 = 998,
  PBX_EDITION_PROTO3 = 999,
  PBX_EDITION_2023 = 1000,
  PBX_EDITION_2024 = 1001,
} pbx_edition;

// As a file's first statement spells it.
static inline const char *pbx_edition_name(pbx_edition edition) {
  static const char *const names[] = {"proto2", "proto3", "2023", "2024"};
  return names[edition - PBX_EDITION_PROTO2];
}

// What can carry options. The numbers are those of FieldOptions.OptionTargetType.
typedef enum {
  PBX_ELEMENT_FILE = 1,
  PBX_ELEMENT_EXTENSION_RANGE,
  PBX_ELEMENT_MESSAGE,
  PBX_ELEMENT_FIELD,
  PBX_ELEMENT_ONEOF,
  PBX_ELEMENT_ENUM,
  PBX_ELEMENT_ENUM_VALUE,
  PBX_ELEMENT_SERVICE,
  PBX_ELEMENT_METHOD,
} pbx_element_kind;

typedef enum { PBX_LABEL_OPTIONAL = 1, PBX_LABEL_REQUIRED, PBX_LABEL_REPEATED } pbx_label;
typedef enum { PBX_VISIBILITY_UNSET, PBX_VISIBILITY_LOCAL, PBX_VISIBILITY_EXPORT } pbx_visibility;
typedef enum { PBX_IMPORT_PLAIN, PBX_IMPORT_PUBLIC, PBX_IMPORT_WEAK, PBX_IMPORT_OPTION } pbx_import_kind;

// As in SourceCodeInfo.Location: without the comment markers.
typedef struct {
  pbx_str leading, trailing;
  pbx_str *detached;
  size_t detached_count;
} pbx_comments;

// Options as the text spells them. Only the compiler knows what is inside.
typedef struct pbx_written_options pbx_written_options;

typedef struct {
  pbx_bytes bytes;              // a serialized FileOptions, FieldOptions, ..., with the options of source retention
  pbx_written_options *written; // what the frontend's `interpret` has to add to `bytes`
  pbx_bytes runtime;            // set by the linker: `bytes` merged and sorted, without the options of source retention
} pbx_options_def;

// What every declaration starts with.
typedef struct {
  pbx_str name;
  pbx_options_def *options; // present and empty for `rpc Get(A) returns (B) {}`
  pbx_comments *comments;
  uint32_t offset; // of the name
} pbx_element;

// The name of a type or a reserved name.
typedef struct {
  pbx_str text;
  uint32_t offset;
} pbx_name_def;

// Reserved numbers or extension numbers. `end` is exclusive in a message and inclusive in an enum.
typedef struct {
  pbx_element element; // has no name; `offset` is that of the first number
  int32_t start, end;
} pbx_range_def;

typedef struct {
  pbx_range_def *ranges;
  pbx_name_def *names;
  size_t range_count, name_count;
} pbx_reserved_def;

typedef struct {
  pbx_element element;
  pbx_name_def type_name; // the linker makes it absolute: ".shop.Item". A scalar has only the offset of its type
  pbx_name_def extendee;  // the linker makes it absolute
  pbx_str default_value;  // spelled as in FieldDescriptorProto: bytes C-escaped, strings not, enums by name
  pbx_str json_name;      // only if it was given
  int32_t number;
  int32_t oneof_index; // if `in_oneof`
  uint32_t number_offset, default_offset, json_name_offset;
  pbx_label label;
  uint8_t type; // a FieldDescriptorProto.Type; 0 where only `type_name` is known, until the linker sets it
  bool in_oneof;
  bool proto3_optional;
} pbx_field_def;

typedef struct {
  pbx_element element;
} pbx_oneof_def;

typedef struct {
  pbx_element element;
  int32_t number;
  uint32_t number_offset;
} pbx_enum_value_def;

typedef struct {
  pbx_element element;
  pbx_enum_value_def *values;
  size_t value_count;
  pbx_reserved_def reserved;
  pbx_visibility visibility;
} pbx_enum_def;

typedef struct pbx_message_def pbx_message_def;

// What both a file and a message can hold.
typedef struct {
  pbx_message_def *messages; // with map entries and the types of groups, in the order of the text
  pbx_enum_def *enums;
  pbx_field_def *extensions;
  size_t message_count, enum_count, extension_count;
} pbx_scope_def;

struct pbx_message_def {
  pbx_element element;
  pbx_field_def *fields;
  pbx_oneof_def *oneofs; // those made for proto3's `optional` come last
  pbx_range_def *extension_ranges;
  size_t field_count, oneof_count, extension_range_count;
  pbx_scope_def nested;
  pbx_reserved_def reserved;
  pbx_visibility visibility;
};

typedef struct {
  pbx_element element;
  pbx_name_def input, output; // the linker makes them absolute
  bool client_streaming, server_streaming;
} pbx_method_def;

typedef struct {
  pbx_element element;
  pbx_str full_name; // set by the linker
  pbx_method_def *methods;
  size_t method_count;
} pbx_service_def;

typedef struct {
  pbx_element element; // `name` is the imported file; has no options
  pbx_import_kind kind;
} pbx_import_def;

typedef struct {
  pbx_element element; // `name` is the file's; the comments and the offset are those of the syntax statement
  pbx_element package; // has no options
  pbx_str text;        // what the offsets count in; absent for a file from a descriptor set
  pbx_edition edition;
  pbx_import_def *imports;
  pbx_service_def *services;
  size_t import_count, service_count;
  pbx_scope_def top;
} pbx_file_def;

// The values of the standard features, numbered as in google.protobuf.FeatureSet.
enum { PBX_PRESENCE_EXPLICIT = 1, PBX_PRESENCE_IMPLICIT, PBX_PRESENCE_LEGACY_REQUIRED };
enum { PBX_ENUM_TYPE_OPEN = 1, PBX_ENUM_TYPE_CLOSED };
enum { PBX_REPEATED_PACKED = 1, PBX_REPEATED_EXPANDED };
enum { PBX_UTF8_VERIFY = 2, PBX_UTF8_NONE };
enum { PBX_ENCODING_LENGTH_PREFIXED = 1, PBX_ENCODING_DELIMITED };
enum { PBX_JSON_FORMAT_ALLOW = 1, PBX_JSON_FORMAT_BEST_EFFORT };
enum { PBX_STYLE_2024 = 1, PBX_STYLE_LEGACY, PBX_STYLE_2026 };
enum { PBX_EXPORT_ALL = 1, PBX_EXPORT_TOP_LEVEL, PBX_LOCAL_ALL, PBX_LOCAL_STRICT };

// The field numbers of google.protobuf.FeatureSet.
typedef enum {
  PBX_FEATURE_PRESENCE = 1,
  PBX_FEATURE_ENUM_TYPE,
  PBX_FEATURE_REPEATED_ENCODING,
  PBX_FEATURE_UTF8,
  PBX_FEATURE_MESSAGE_ENCODING,
  PBX_FEATURE_JSON_FORMAT,
  PBX_FEATURE_STYLE,
  PBX_FEATURE_VISIBILITY,
  PBX_FEATURE_END,
} pbx_feature;

typedef struct {
  uint8_t of[PBX_FEATURE_END]; // 0 for one that is not set
} pbx_features;

#endif
