// Parses messages and enums, with the ranges and names that they set aside.
#include "compiler/parser.h"

#include <inttypes.h>

// The end of a message's range that says "max", until the message's options tell what that is.
enum { PROTO_OPEN_END = -1 };

// ---- Ranges and reserved names

// range = integer [ "to" ( integer | "max" ) ]
static pbx_range_def proto_parse_range(pbx_proto_parser *parser, bool is_in_enum) {
  pbx_proto_lexer *lexer = &parser->lexer;
  const char *wanted = is_in_enum ? "an enum number" : "a field number";
  pbx_range_def range = {.element.offset = pbx_proto_offset(lexer)};
  range.start = range.end = pbx_proto_expect_int32(lexer, is_in_enum, wanted);
  if (pbx_proto_accept_word(lexer, "to")) {
    if (pbx_proto_accept_word(lexer, "max")) {
      range.end = is_in_enum ? INT32_MAX : PROTO_OPEN_END;
      return range;
    }
    range.end = pbx_proto_expect_int32(lexer, is_in_enum, wanted);
  }
  if (is_in_enum) return range;
  if (range.end == INT32_MAX)
    pbx_fail_in_proto(parser->ctx, &lexer->source, range.element.offset,
                      "%" PRId32 " is out of range for a field number", range.end);
  range.end++;
  return range;
}

static void proto_parse_ranges(pbx_proto_parser *parser, pbx_proto_stack stack, bool is_in_enum) {
  do {
    const pbx_range_def range = proto_parse_range(parser, is_in_enum);
    PBX_PROTO_PUSH(parser, stack, range);
  } while (pbx_proto_accept(&parser->lexer, ','));
}

// extensions = "extensions" range { "," range } [ option list ] ";"
static void proto_parse_extension_ranges(pbx_proto_parser *parser) {
  pbx_buffer *stack = &parser->stacks[PBX_STACK_EXTENSION_RANGES];
  const size_t start = stack->size;
  proto_parse_ranges(parser, PBX_STACK_EXTENSION_RANGES, false);
  pbx_element statement = {0};
  pbx_proto_parse_option_list(parser, &statement, NULL);
  pbx_proto_end_declaration(parser, ';', NULL);
  pbx_range_def *ranges = (void *)(stack->data + start);
  for (size_t i = 0; i < (stack->size - start) / sizeof *ranges; i++) ranges[i].element.options = statement.options;
}

static void proto_parse_reserved_name(pbx_proto_parser *parser) {
  pbx_proto_lexer *lexer = &parser->lexer;
  const bool is_quoted = parser->edition < PBX_EDITION_2023;
  if (lexer->token.kind == (is_quoted ? PBX_PROTO_NAME : PBX_PROTO_STRING))
    PBX_PROTO_FAIL(lexer, is_quoted ? "a reserved name needs quotes in proto2 and proto3"
                                    : "a reserved name takes no quotes in editions");
  pbx_name_def name = {.offset = pbx_proto_offset(lexer)};
  name.text = (is_quoted ? pbx_proto_expect_string : pbx_proto_expect_name)(lexer, "another reserved name");
  PBX_PROTO_PUSH(parser, PBX_STACK_RESERVED_NAMES, name);
}

// reserved = "reserved" ( range { "," range } | name { "," name } ) ";"
static void proto_parse_reserved(pbx_proto_parser *parser, bool is_in_enum) {
  const pbx_proto_token_kind first = parser->lexer.token.kind;
  if (first == PBX_PROTO_STRING || first == PBX_PROTO_NAME) {
    do proto_parse_reserved_name(parser);
    while (pbx_proto_accept(&parser->lexer, ','));
  } else {
    proto_parse_ranges(parser, PBX_STACK_RESERVED_RANGES, is_in_enum);
  }
  pbx_proto_end_declaration(parser, ';', NULL);
}

static pbx_reserved_def proto_take_reserved(pbx_proto_parser *parser, const pbx_proto_block *block) {
  pbx_reserved_def taken;
  taken.ranges = pbx_proto_take(parser, block, PBX_STACK_RESERVED_RANGES, sizeof *taken.ranges, &taken.range_count);
  taken.names = pbx_proto_take(parser, block, PBX_STACK_RESERVED_NAMES, sizeof *taken.names, &taken.name_count);
  return taken;
}

// ---- Messages

static bool proto_option_says(const pbx_written_option *option, const char *word) {
  return option && option->value.kind == PBX_CONSTANT_NAME && pbx_str_is(option->value.text, word);
}

static void proto_close_open_ranges(const pbx_message_def *message, pbx_range_def *ranges, size_t count) {
  const bool is_message_set = proto_option_says(pbx_find_option(&message->element, "message_set_wire_format"), "true");
  for (size_t i = 0; i < count; i++)
    if (ranges[i].end == PROTO_OPEN_END) ranges[i].end = is_message_set ? INT32_MAX : PBX_MAX_FIELD_NUMBER + 1;
}

static void proto_parse_message_statement(pbx_proto_parser *parser, pbx_element *message,
                                          const pbx_proto_block *block) {
  pbx_proto_lexer *lexer = &parser->lexer;
  if (pbx_proto_accept_definition(parser) || pbx_proto_accept_option(parser, message)) return;
  if (pbx_proto_accept_word(lexer, "oneof"))
    pbx_proto_parse_oneof(parser, block);
  else if (pbx_proto_accept_word(lexer, "reserved"))
    proto_parse_reserved(parser, false);
  else if (pbx_proto_accept_word(lexer, "extensions"))
    proto_parse_extension_ranges(parser);
  else
    pbx_proto_parse_field(parser);
}

static void proto_close_message(pbx_proto_parser *parser, pbx_message_def *message, const pbx_proto_block *block) {
  const pbx_written_option *map_entry = pbx_find_option(&message->element, "map_entry");
  if (map_entry)
    pbx_fail_in_proto(parser->ctx, &parser->lexer.source, map_entry->first_part.name.offset,
                      "option \"map_entry\" cannot be set by hand; declare a field of the type map<Key, Value>");
  message->fields = pbx_proto_take(parser, block, PBX_STACK_FIELDS, sizeof *message->fields, &message->field_count);
  pbx_proto_add_optional_oneofs(parser, message, block);
  message->oneofs = pbx_proto_take(parser, block, PBX_STACK_ONEOFS, sizeof *message->oneofs, &message->oneof_count);
  message->extension_ranges = pbx_proto_take(parser, block, PBX_STACK_EXTENSION_RANGES,
                                             sizeof *message->extension_ranges, &message->extension_range_count);
  message->nested = pbx_proto_take_scope(parser, block);
  message->reserved = proto_take_reserved(parser, block);
  proto_close_open_ranges(message, message->extension_ranges, message->extension_range_count);
  proto_close_open_ranges(message, message->reserved.ranges, message->reserved.range_count);
}

// body = "{" { field | oneof | definition | option | reserved | extensions | ";" } "}"
void pbx_proto_parse_message_body(pbx_proto_parser *parser, pbx_message_def message) {
  if (parser->depth++ > PBX_MAX_DEPTH)
    pbx_fail_in_proto(parser->ctx, &parser->lexer.source, message.element.offset,
                      "messages are nested more than %d levels deep", PBX_MAX_DEPTH);
  const pbx_proto_block block = pbx_proto_open_block(parser);
  pbx_proto_end_declaration(parser, '{', &message.element);
  while (pbx_proto_block_continues(parser, &message.element))
    proto_parse_message_statement(parser, &message.element, &block);
  proto_close_message(parser, &message, &block);
  PBX_PROTO_PUSH(parser, PBX_STACK_MESSAGES, message);
  parser->depth--;
}

// message = "message" name body
void pbx_proto_parse_message(pbx_proto_parser *parser, pbx_visibility visibility) {
  const pbx_element element = pbx_proto_parse_element(parser, "the name of a message");
  pbx_proto_parse_message_body(parser, (pbx_message_def){.element = element, .visibility = visibility});
}

// ---- Enums

// value = name "=" [ "-" ] integer [ option list ] ";"
static void proto_parse_enum_value(pbx_proto_parser *parser) {
  pbx_enum_value_def value = {.element = pbx_proto_parse_element(parser, "the name of an enum value")};
  pbx_proto_expect(&parser->lexer, '=');
  value.number_offset = pbx_proto_offset(&parser->lexer);
  value.number = pbx_proto_expect_int32(&parser->lexer, true, "an enum number");
  pbx_proto_parse_option_list(parser, &value.element, NULL);
  pbx_proto_end_declaration(parser, ';', &value.element);
  PBX_PROTO_PUSH(parser, PBX_STACK_VALUES, value);
}

// enum = "enum" name "{" { value | option | reserved | ";" } "}"
void pbx_proto_parse_enum(pbx_proto_parser *parser, pbx_visibility visibility) {
  pbx_enum_def enumeration = {.element = pbx_proto_parse_element(parser, "the name of an enum"),
                              .visibility = visibility};
  const pbx_proto_block block = pbx_proto_open_block(parser);
  pbx_proto_end_declaration(parser, '{', &enumeration.element);
  while (pbx_proto_block_continues(parser, &enumeration.element)) {
    if (pbx_proto_accept_word(&parser->lexer, "reserved"))
      proto_parse_reserved(parser, true);
    else if (!pbx_proto_accept_option(parser, &enumeration.element))
      proto_parse_enum_value(parser);
  }
  enumeration.values =
      pbx_proto_take(parser, &block, PBX_STACK_VALUES, sizeof *enumeration.values, &enumeration.value_count);
  enumeration.reserved = proto_take_reserved(parser, &block);
  PBX_PROTO_PUSH(parser, PBX_STACK_ENUMS, enumeration);
}
