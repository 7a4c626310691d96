// The flags that vary how JSON is printed and parsed.
#ifndef PBX_JSON_OPTIONS_H
#define PBX_JSON_OPTIONS_H

#include "schema/schema.h"

typedef enum {
  // Printing
  PBX_JSON_DEFAULTS = 1 << 0, // also the fields without presence that are zero or empty
  PBX_JSON_PROTO_NAMES = 1 << 1,
  PBX_JSON_ENUM_NUMBERS = 1 << 2,
  PBX_JSON_INT64_NUMBERS = 1 << 3,
  PBX_JSON_PRETTY = 1 << 4,

  // Parsing
  PBX_JSON_IGNORE_UNKNOWN = 1 << 5, // fields, and values of enums
  PBX_JSON_PARTIAL = 1 << 6,        // required fields may be missing

  // Both
  PBX_JSON_HEX_BYTES = 1 << 7,
  // An Any of an unknown type is its "@type" and a base64 "value". In printing, a string that need not be UTF-8 has
  // U+FFFD for its bad bytes, and a Value that is not finite is a string.
  PBX_JSON_TOLERANT = 1 << 8,

  // Lists and maps as SQL values.
  PBX_JSON_SQL_STYLE = PBX_JSON_INT64_NUMBERS | PBX_JSON_TOLERANT,
} pbx_json_flag;

// Whether a bytes field is written in hex. The option exists for OpenTelemetry's JSON, which has its ids in hex but
// keeps base64 for the values of attributes. A string can be valid as both, so only the field can tell them apart.
static inline bool pbx_json_is_hex(const pbx_field *field, unsigned flags) {
  return (flags & PBX_JSON_HEX_BYTES) &&
         !pbx_str_is(field->full_name, "opentelemetry.proto.common.v1.AnyValue.bytes_value");
}

#endif
