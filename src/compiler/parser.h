// The state of the .proto parser, and the rules of the grammar that its files share.
//
// The parser makes the checks that need the text. Those that a descriptor set needs too are the linker's.
#ifndef PBX_COMPILER_PARSER_H
#define PBX_COMPILER_PARSER_H

#include "compiler/options.h"

// The declarations of all the blocks that are open, innermost last. When a block closes, its own move to the arena,
// into arrays of exactly their size.
typedef enum {
  PBX_STACK_IMPORTS,
  PBX_STACK_SERVICES,
  PBX_STACK_METHODS,
  PBX_STACK_MESSAGES,
  PBX_STACK_ENUMS,
  PBX_STACK_EXTENSIONS,
  PBX_STACK_FIELDS,
  PBX_STACK_ONEOFS,
  PBX_STACK_EXTENSION_RANGES,
  PBX_STACK_VALUES,
  PBX_STACK_RESERVED_RANGES,
  PBX_STACK_RESERVED_NAMES,
  PBX_STACK_COUNT,
} pbx_proto_stack;

// Where the declarations of one block start.
typedef struct {
  size_t starts[PBX_STACK_COUNT];
} pbx_proto_block;

typedef struct {
  pbx_proto_lexer lexer;
  pbx_ctx *ctx;
  pbx_edition edition;
  size_t depth;          // how many messages are open
  pbx_comments upcoming; // before the declaration that is being read
  pbx_buffer stacks[PBX_STACK_COUNT];
} pbx_proto_parser;

// The result is in the current arena, and points into the source.
pbx_file_def *pbx_parse_proto(pbx_ctx *ctx, pbx_source source);

// ---- In parser.c

#define PBX_PROTO_PUSH(parser, stack, item) pbx_append((parser)->ctx, &(parser)->stacks[stack], &(item), sizeof(item))

pbx_proto_block pbx_proto_open_block(const pbx_proto_parser *parser);

// Moves the block's part of a stack to the arena. NULL if it is empty.
void *pbx_proto_take(pbx_proto_parser *parser, const pbx_proto_block *block, pbx_proto_stack stack, size_t item_size,
                     size_t *count);
pbx_scope_def pbx_proto_take_scope(pbx_proto_parser *parser, const pbx_proto_block *block);

// Reads the ";" or "{" after which comments may trail, and gives the comments to `element` unless that is NULL.
void pbx_proto_end_declaration(pbx_proto_parser *parser, char symbol, pbx_element *element);

// Whether another statement comes before the "}" of `owner`'s block, which is read otherwise. Skips empty statements.
bool pbx_proto_block_continues(pbx_proto_parser *parser, const pbx_element *owner);

// The same for a block that allows no empty statements.
bool pbx_proto_strict_block_continues(pbx_proto_parser *parser, const pbx_element *owner);

pbx_element pbx_proto_parse_element(pbx_proto_parser *parser, const char *wanted);
pbx_name_def pbx_proto_parse_message_name(pbx_proto_parser *parser);

// Each reads its statement if it comes next.
bool pbx_proto_accept_option(pbx_proto_parser *parser, pbx_element *element);
bool pbx_proto_accept_definition(pbx_proto_parser *parser); // a message, an enum or an `extend`

// [ "[" option { "," option } "]" ]. `field` is NULL unless the element is a field's.
void pbx_proto_parse_option_list(pbx_proto_parser *parser, pbx_element *element, pbx_field_def *field);

// ---- In parse_message.c. Each starts after its keyword.

void pbx_proto_parse_message(pbx_proto_parser *parser, pbx_visibility visibility);
void pbx_proto_parse_enum(pbx_proto_parser *parser, pbx_visibility visibility);
void pbx_proto_parse_message_body(pbx_proto_parser *parser, pbx_message_def message);

// ---- In parse_field.c

void pbx_proto_parse_field(pbx_proto_parser *parser);
void pbx_proto_parse_oneof(pbx_proto_parser *parser, const pbx_proto_block *message);
void pbx_proto_parse_extend(pbx_proto_parser *parser);

// Gives each `optional` field of a proto3 message a oneof of its own.
void pbx_proto_add_optional_oneofs(pbx_proto_parser *parser, pbx_message_def *message, const pbx_proto_block *block);

// Whether `option` is "default" or "json_name", which are written as options but belong to the field itself.
bool pbx_proto_apply_pseudo_option(pbx_proto_parser *parser, pbx_field_def *field, const pbx_written_option *option);

#endif
