// Passes over JSON values without converting them, though it checks their syntax.
#ifndef PBX_JSON_SKIP_H
#define PBX_JSON_SKIP_H

#include "json/parser.h"

// The value of an unknown field, in a message at `depth`.
void pbx_json_skip_value(json_parser *parser, unsigned depth);

// Finds the first key "@type" of the object that the scanner is at, without moving. NULL if it has none.
//
// A look ahead notes the key of every object that it passes, so Any within Any costs one look, not one for each level.
const char *pbx_json_find_type_key(json_parser *parser);

#endif
