// What the linker offers to the interpreter of options while a file is being linked.
#ifndef PBX_SCHEMA_LINK_H
#define PBX_SCHEMA_LINK_H

#include "schema/pool.h"

typedef struct pbx_linker pbx_linker;

// The options of one element, in one of the two passes. In the first, types are linked but features are not resolved.
struct pbx_option_site {
  pbx_linker *linker;
  const pbx_file_def *file;
  pbx_options_def *options; // the interpreter adds to its `bytes`
  const pbx_type *type;     // google.protobuf.FileOptions, FieldOptions, ...
  pbx_str scope;            // the full name of the message, service or package where the search for a name starts
  pbx_element_kind kind;
  bool custom;       // the second pass: options with an extension in their name, such as (a).b and features.(pb.cpp).c
  bool is_in_braces; // the name stands in a value, which is text format
};

// "google.protobuf.FileOptions", and so on.
pbx_str pbx_options_type_name(pbx_element_kind kind);
bool pbx_is_options_type(const pbx_type *type);

// Resolves `name`, which stands at `offset`, by protobuf's scoping rules among the files that this one imports, `import
// option` included. Fails unless it is a field or an extension of `extendee`, or in braces the type of a
// MessageSet's item.
const pbx_field *pbx_link_extension(pbx_ctx *ctx, const pbx_option_site *site, const pbx_type *extendee, pbx_str name,
                                    size_t offset);

// The message with this full name, for an Any. NULL if it is unknown or not imported.
const pbx_type *pbx_link_any_type(pbx_ctx *ctx, const pbx_option_site *site, pbx_str full_name);

#endif
