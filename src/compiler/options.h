// Options, first as the text spells them, and then as the bytes of a FileOptions, FieldOptions, ...
//
// The parser cannot tell what an option means, since its name may be an extension from any import. It records the
// option, and the linker has it interpreted once the types are known.
#ifndef PBX_COMPILER_OPTIONS_H
#define PBX_COMPILER_OPTIONS_H

#include "compiler/constant.h"
#include "schema/link.h"

// What stands between the dots of an option's name.
typedef struct pbx_option_part pbx_option_part;
struct pbx_option_part {
  pbx_name_def name;
  bool is_extension; // it is in parentheses
  pbx_option_part *next;
};

typedef struct pbx_written_option pbx_written_option;
struct pbx_written_option {
  pbx_str name; // as it stands in the source
  pbx_option_part first_part;
  pbx_constant value;
  pbx_written_option *next;
};

// Several elements may share one, as the ranges of an `extensions` statement do.
struct pbx_written_options {
  pbx_written_option *first, *last;
  bool has_standard, has_custom; // that are still to be interpreted
};

// name "=" constant
pbx_written_option pbx_parse_option(pbx_proto_lexer *lexer);

// Whether the whole name is this one word.
bool pbx_option_is(const pbx_written_option *option, const char *name);

// Whether any part of the name is an extension.
bool pbx_option_is_custom(const pbx_written_option *option);

void pbx_add_option(pbx_ctx *ctx, pbx_element *element, const pbx_written_option *option);

// NULL if the element has none.
const pbx_written_option *pbx_first_option(const pbx_element *element);

// The first option whose whole name is this one word, or NULL.
const pbx_written_option *pbx_find_option(const pbx_element *element, const char *name);

// The `locate` of a pbx_frontend.
size_t pbx_locate_option(const pbx_written_options *options, pbx_str name);

// The `interpret` of a pbx_frontend; in interpret.c.
void pbx_interpret_options(pbx_ctx *ctx, const pbx_option_site *site);

#endif
