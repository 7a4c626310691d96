// What the parts of the JSON parser share.
#ifndef PBX_JSON_PARSER_H
#define PBX_JSON_PARSER_H

#include "json/parse.h"
#include "json/scanner.h"

typedef struct {
  json_scanner in;
  pbx_builder *builder;
  unsigned flags;
  pbx_buffer keys; // of the open objects, to find one that is given twice

  // What the last look ahead for an Any's "@type" found (see json/skip.h).
  pbx_buffer type_keys;
  size_t type_keys_passed;
  const char *looked_until;
} json_parser;

// `depth` is that of the message that is written, or that holds the field.

// Writes one value, which may not be null unless its type has a use for that. Returns false if it is ignored.
bool pbx_json_read_value(json_parser *parser, const pbx_field *field, unsigned depth);
void pbx_json_read_repeated(json_parser *parser, const pbx_field *field, unsigned depth);

// Writes the fields of a message from an object. `type_key` is NULL, or the place of an Any's "@type" among its
// members.
void pbx_json_read_object(json_parser *parser, const pbx_type *type, const char *type_key, unsigned depth);
void pbx_json_read_well_known(json_parser *parser, const pbx_type *type, unsigned depth);

// ---- Scalars. Each returns the bits of a pbx_value.

uint64_t pbx_json_read_integer(json_scanner *in, pbx_kind kind);
uint64_t pbx_json_read_real(json_scanner *in, pbx_kind kind);
uint64_t pbx_json_read_bool(json_scanner *in);
// False for a value that the enum lacks, if such values are to be ignored.
bool pbx_json_read_enum(json_parser *parser, const pbx_enum *enumeration, uint64_t *bits);
// `key` is the content of the string that was just scanned, which starts at `start`.
uint64_t pbx_json_convert_key(json_scanner *in, const char *start, pbx_str key, pbx_kind kind);

// Writes the record.
void pbx_json_read_bytes(json_parser *parser, const pbx_field *field);

#endif
