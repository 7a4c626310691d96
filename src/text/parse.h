// Reads the text format and writes the message's bytes, with its fields in the order of the text.
//
// A failure says "LINE:COLUMN: field path: reason", after the name of the source if it has one.
#ifndef PBX_TEXT_PARSE_H
#define PBX_TEXT_PARSE_H

#include "base/buffer.h"
#include "base/source.h"
#include "schema/schema.h"

// Resolves the names between square brackets, for text whose names are not simply full names in the type's pool.
typedef struct {
  // Fails, at `offset` in the source, unless the name is that of an extension of `extended`.
  const pbx_field *(*find_extension)(pbx_ctx *ctx, void *self, const pbx_type *extended, pbx_str name, size_t offset);
  // The type that an Any holds, or NULL.
  const pbx_type *(*find_message)(pbx_ctx *ctx, void *self, pbx_str name);
  void *self;
} pbx_text_names;

typedef struct {
  bool ignore_unknown;
  bool partial;                // required fields may be missing
  bool is_in_proto_file;       // comments are // and /* */, not #
  const pbx_text_names *names; // may be NULL
} pbx_text_parse_options;

// Appends the message that `text` spells. `text` is a part of `source->text`: all of it, or what lies between the
// braces of an option's value.
void pbx_parse_text(pbx_ctx *ctx, pbx_buffer *out, const pbx_source *source, pbx_str text, const pbx_type *type,
                    const pbx_text_parse_options *options);

// The type in a "# proto-message:" line among the comments that open `text`. Empty if there is none.
pbx_str pbx_text_header_type(pbx_str text);

#endif
