// Parses fields, and declares what the text only implies: the types of groups and map entries, and the oneofs of
// proto3's optional fields.
#include "compiler/parser.h"

#include "base/arena.h"
#include "base/suggest.h"
#include "schema/names.h"

// ---- The parts of a field

// Leaves the label 0 if there is none.
static void proto_parse_label(pbx_proto_parser *parser, pbx_field_def *field) {
  pbx_proto_lexer *lexer = &parser->lexer;
  if (pbx_proto_at_word(lexer, "optional")) field->label = PBX_LABEL_OPTIONAL;
  if (pbx_proto_at_word(lexer, "required")) field->label = PBX_LABEL_REQUIRED;
  if (pbx_proto_at_word(lexer, "repeated")) field->label = PBX_LABEL_REPEATED;
  if (!field->label) return;
  if (field->in_oneof) PBX_PROTO_FAIL(lexer, "a field of a oneof cannot be \"%.*s\"", PBX_SHOW(lexer->token.text));
  if (parser->edition >= PBX_EDITION_2023 && field->label == PBX_LABEL_OPTIONAL)
    PBX_PROTO_FAIL(lexer, "editions have no \"optional\"; a field has presence unless features.field_presence says no");
  if (parser->edition >= PBX_EDITION_2023 && field->label == PBX_LABEL_REQUIRED)
    PBX_PROTO_FAIL(lexer, "editions have no \"required\"; use [features.field_presence = LEGACY_REQUIRED]");
  field->proto3_optional = parser->edition == PBX_EDITION_PROTO3 && field->label == PBX_LABEL_OPTIONAL;
  pbx_proto_advance(lexer);
}

// type = scalar | "group" | full name
static void proto_parse_type(pbx_proto_parser *parser, pbx_field_def *field, const char *wanted) {
  pbx_proto_lexer *lexer = &parser->lexer;
  field->type_name.offset = pbx_proto_offset(lexer);
  field->type = (uint8_t)(pbx_proto_at_word(lexer, "group") ? PBX_GROUP : pbx_scalar_kind_named(lexer->token.text));
  if (field->type)
    pbx_proto_advance(lexer);
  else
    field->type_name.text = pbx_proto_expect_full_name(lexer, wanted);
}

#define PROTO_FAIL_ON_TYPE(parser, field, ...)                                                                         \
  pbx_fail_in_proto((parser)->ctx, &(parser)->lexer.source, (field)->type_name.offset, __VA_ARGS__)

// A statement whose first word is misplaced reads as a field up to the "=".
static void proto_check_misplaced_word(const pbx_proto_parser *parser, const pbx_field_def *field) {
  static const char top_level[] = "belongs at the top level of the file; is a \"}\" missing?";
  static const struct {
    const char *word, *fault;
  } words[] = {
      {"syntax", top_level},
      {"edition", top_level},
      {"import", top_level},
      {"package", top_level},
      {"service", top_level},
      {"rpc", "belongs in a service"},
      {"export", "needs edition 2024"},
      {"local", "needs edition 2024"},
  };
  for (size_t i = 0; i < PBX_COUNT(words); i++)
    if (pbx_str_is(field->type_name.text, words[i].word))
      PROTO_FAIL_ON_TYPE(parser, field, "\"%s\" %s", words[i].word, words[i].fault);
}

// So does one whose first word is misspelt. But after a type and a name, a number or ";" means that the "=" is missing.
static void proto_check_misspelt_word(const pbx_proto_parser *parser, const pbx_field_def *field) {
  static const char *const keywords[] = {"optional", "required", "repeated",   "message",  "enum",
                                         "oneof",    "extend",   "extensions", "reserved", "option"};
  const pbx_str word = field->type_name.text;
  const pbx_proto_lexer *lexer = &parser->lexer;
  if (field->type || pbx_proto_at(lexer, ';') || pbx_proto_at(lexer, '=')) return;
  if (field->element.name.data && lexer->token.kind == PBX_PROTO_NUMBER) return;
  pbx_suggestion nearest = {.wanted = word};
  for (size_t i = 0; i < PBX_COUNT(keywords); i++) pbx_suggest(&nearest, pbx_str_of(keywords[i]));
  if (pbx_str_equal(nearest.best, word))
    PROTO_FAIL_ON_TYPE(parser, field, "\"%.*s\" is not allowed here", PBX_SHOW(word));
  if (nearest.best.size)
    PROTO_FAIL_ON_TYPE(parser, field, "unknown keyword \"%.*s\"%s", PBX_SHOW(word),
                       pbx_did_you_mean(parser->ctx, &nearest));
}

static PBX_COLD _Noreturn void proto_fail_on_field(const pbx_proto_parser *parser, const pbx_field_def *field,
                                                   const char *wanted) {
  proto_check_misplaced_word(parser, field);
  proto_check_misspelt_word(parser, field);
  pbx_proto_fail_expecting(&parser->lexer, wanted, "");
}

// name "=" integer [ option list ]
static void proto_parse_field_tail(pbx_proto_parser *parser, pbx_field_def *field) {
  pbx_proto_lexer *lexer = &parser->lexer;
  if (lexer->token.kind != PBX_PROTO_NAME) proto_fail_on_field(parser, field, "the name of a field after its type");
  field->element = pbx_proto_parse_element(parser, "the name of a field");
  if (!pbx_proto_accept(lexer, '=')) proto_fail_on_field(parser, field, "\"=\" and a field number");
  if (!field->label && parser->edition == PBX_EDITION_PROTO2 && !field->in_oneof)
    PROTO_FAIL_ON_TYPE(parser, field,
                       "a proto2 field needs \"optional\", \"required\" or \"repeated\"; for proto3, start the file "
                       "with syntax = \"proto3\";");
  if (!field->label) field->label = PBX_LABEL_OPTIONAL;
  field->number_offset = pbx_proto_offset(lexer);
  field->number = pbx_proto_expect_int32(lexer, false, "a field number");
  pbx_proto_parse_option_list(parser, &field->element, field);
}

bool pbx_proto_apply_pseudo_option(pbx_proto_parser *parser, pbx_field_def *field, const pbx_written_option *option) {
  const bool is_default = pbx_option_is(option, "default");
  if (!is_default && !pbx_option_is(option, "json_name")) return false;
  const pbx_source *source = &parser->lexer.source;
  const uint32_t offset = option->first_part.name.offset;
  if (is_default ? field->default_value.data : field->json_name.data)
    pbx_fail_in_proto(parser->ctx, source, offset, "option \"%.*s\" is set twice", PBX_SHOW(option->name));
  pbx_constant_use use = {source, &option->value, PBX_STRING, option->name};
  if (is_default) {
    if (field->type == PBX_GROUP) pbx_fail_in_proto(parser->ctx, source, offset, "a group cannot have a default");
    use.kind = field->type ? (pbx_kind)field->type : PBX_ENUM; // the linker refuses a message's default
    field->default_value = pbx_constant_as_default(parser->ctx, &use);
    field->default_offset = option->value.offset;
  } else {
    field->json_name = pbx_constant_text(parser->ctx, &use, PBX_CONSTANT_STRING);
    field->json_name_offset = option->value.offset;
  }
  return true;
}

// ---- Groups and maps

// group = label "group" Name "=" integer [ option list ] body
static void proto_parse_group(pbx_proto_parser *parser, pbx_field_def *field) {
  if (parser->edition >= PBX_EDITION_2023)
    PROTO_FAIL_ON_TYPE(parser, field,
                       "editions have no groups; use a message with [features.message_encoding = DELIMITED]");
  proto_parse_field_tail(parser, field);
  const pbx_str name = field->element.name;
  if (!pbx_is_upper(name.data[0]))
    pbx_fail_in_proto(parser->ctx, &parser->lexer.source, field->element.offset,
                      "the name of a group must start with a capital letter");
  char *lowered = pbx_alloc(parser->ctx, name.size);
  for (size_t i = 0; i < name.size; i++) lowered[i] = (char)pbx_to_lower(name.data[i]);
  field->element.name.data = lowered;
  field->type_name.text = name;
  pbx_proto_parse_message_body(parser, (pbx_message_def){.element = {.name = name, .offset = field->element.offset}});
}

static pbx_field_def proto_parse_map_part(pbx_proto_parser *parser, pbx_str name, int32_t number) {
  const uint32_t offset = pbx_proto_offset(&parser->lexer);
  pbx_field_def part = {.element = {.name = name, .offset = offset},
                        .number = number,
                        .number_offset = offset,
                        .label = PBX_LABEL_OPTIONAL};
  proto_parse_type(parser, &part, "a type");
  if (part.type == PBX_GROUP) PROTO_FAIL_ON_TYPE(parser, &part, "a map cannot hold a group");
  if (pbx_proto_at(&parser->lexer, '<') && pbx_str_is(part.type_name.text, "map"))
    PROTO_FAIL_ON_TYPE(parser, &part, "a map cannot hold a map; put the inner one in a message");
  return part;
}

// The key and the value get the features of the map.
static void proto_declare_map_entry(pbx_proto_parser *parser, pbx_field_def *map, pbx_field_def *parts) {
  static const uint8_t map_entry_is_true[] = {0x38, 0x01};
  for (const pbx_written_option *option = pbx_first_option(&map->element); option; option = option->next) {
    if (option->first_part.is_extension || !pbx_str_is(option->first_part.name.text, "features")) continue;
    pbx_add_option(parser->ctx, &parts[0].element, option);
    pbx_add_option(parser->ctx, &parts[1].element, option);
  }
  map->type_name.text = pbx_map_entry_name(parser->ctx, map->element.name);
  const pbx_message_def entry = {
      .element = {map->type_name.text, PBX_NEW(parser->ctx, pbx_options_def), NULL, map->element.offset},
      .fields = parts,
      .field_count = 2,
  };
  entry.element.options->bytes = (pbx_bytes){map_entry_is_true, sizeof map_entry_is_true};
  PBX_PROTO_PUSH(parser, PBX_STACK_MESSAGES, entry);
}

// map = "map" "<" type "," type ">" name "=" integer [ option list ] ";"
static void proto_parse_map(pbx_proto_parser *parser, pbx_field_def *field) {
  pbx_proto_lexer *lexer = &parser->lexer;
  if (field->in_oneof) PROTO_FAIL_ON_TYPE(parser, field, "a map cannot be in a oneof");
  if (field->label) PROTO_FAIL_ON_TYPE(parser, field, "a map cannot be optional, required or repeated");
  if (field->extendee.text.data) PROTO_FAIL_ON_TYPE(parser, field, "a map cannot be an extension");
  field->label = PBX_LABEL_REPEATED;
  pbx_field_def *parts = PBX_NEW_ARRAY(parser->ctx, pbx_field_def, 2);
  pbx_proto_expect(lexer, '<');
  parts[0] = proto_parse_map_part(parser, PBX_STR("key"), 1);
  pbx_proto_expect(lexer, ',');
  parts[1] = proto_parse_map_part(parser, PBX_STR("value"), 2);
  pbx_proto_expect(lexer, '>');
  proto_parse_field_tail(parser, field);
  pbx_proto_end_declaration(parser, ';', &field->element);
  proto_declare_map_entry(parser, field, parts);
}

// ---- Fields and their blocks

// field = [ label ] type name "=" integer [ option list ] ";" | group | map
static void proto_complete_field(pbx_proto_parser *parser, pbx_field_def field) {
  proto_parse_label(parser, &field);
  proto_parse_type(parser, &field, field.label ? "a type" : "a field or \"}\"");
  if (field.type == PBX_GROUP) {
    proto_parse_group(parser, &field);
  } else if (pbx_proto_at(&parser->lexer, '<') && pbx_str_is(field.type_name.text, "map")) {
    proto_parse_map(parser, &field);
  } else {
    proto_parse_field_tail(parser, &field);
    pbx_proto_end_declaration(parser, ';', &field.element);
  }
  PBX_PROTO_PUSH(parser, field.extendee.text.data ? PBX_STACK_EXTENSIONS : PBX_STACK_FIELDS, field);
}

void pbx_proto_parse_field(pbx_proto_parser *parser) { proto_complete_field(parser, (pbx_field_def){0}); }

static size_t proto_oneof_count(const pbx_proto_parser *parser, const pbx_proto_block *message) {
  return (parser->stacks[PBX_STACK_ONEOFS].size - message->starts[PBX_STACK_ONEOFS]) / sizeof(pbx_oneof_def);
}

// oneof = "oneof" name "{" { option | field } "}"
void pbx_proto_parse_oneof(pbx_proto_parser *parser, const pbx_proto_block *message) {
  pbx_oneof_def oneof = {pbx_proto_parse_element(parser, "the name of a oneof")};
  const pbx_field_def member = {.in_oneof = true, .oneof_index = (int32_t)proto_oneof_count(parser, message)};
  pbx_proto_end_declaration(parser, '{', &oneof.element);
  while (pbx_proto_strict_block_continues(parser, &oneof.element))
    if (!pbx_proto_accept_option(parser, &oneof.element)) proto_complete_field(parser, member);
  PBX_PROTO_PUSH(parser, PBX_STACK_ONEOFS, oneof);
}

// extend = "extend" message name "{" { field } "}"
void pbx_proto_parse_extend(pbx_proto_parser *parser) {
  const pbx_field_def extension = {.extendee = pbx_proto_parse_message_name(parser)};
  const pbx_element block = {.name = extension.extendee.text, .offset = extension.extendee.offset};
  pbx_proto_end_declaration(parser, '{', NULL);
  while (pbx_proto_strict_block_continues(parser, &block)) proto_complete_field(parser, extension);
}

// ---- The oneofs of optional fields

// "_" and the field's name, after as many X as make it unique.
static pbx_str proto_optional_oneof_name(pbx_ctx *ctx, pbx_hash_table *taken, pbx_str field) {
  pbx_str name = field.data[0] == '_' ? field : pbx_format(ctx, "_%.*s", PBX_SHOW(field));
  while (pbx_hash_add(ctx, taken, name, name.data)) name = pbx_format(ctx, "X%.*s", PBX_SHOW(name));
  return name;
}

static bool proto_has_optional_field(const pbx_message_def *message) {
  for (size_t i = 0; i < message->field_count; i++)
    if (message->fields[i].proto3_optional) return true;
  return false;
}

void pbx_proto_add_optional_oneofs(pbx_proto_parser *parser, pbx_message_def *message, const pbx_proto_block *block) {
  if (!proto_has_optional_field(message)) return;
  pbx_ctx *ctx = parser->ctx;
  pbx_hash_table taken = {0};
  pbx_arena *lasting = pbx_use_arena(ctx, &ctx->scratch);
  const size_t oneof_count = proto_oneof_count(parser, block);
  pbx_hash_reserve(ctx, &taken, 2 * message->field_count + oneof_count);
  pbx_use_arena(ctx, lasting);

  for (size_t i = 0; i < message->field_count; i++) {
    pbx_field_def *field = &message->fields[i];
    // The linker refuses a second field of one name, which would only make the names here ever longer.
    if (pbx_hash_add(ctx, &taken, field->element.name, field)) field->proto3_optional = false;
  }
  for (size_t i = 0; i < oneof_count; i++) {
    const pbx_oneof_def *oneofs = (void *)(parser->stacks[PBX_STACK_ONEOFS].data + block->starts[PBX_STACK_ONEOFS]);
    pbx_hash_add(ctx, &taken, oneofs[i].element.name, message);
  }
  for (size_t i = 0; i < message->field_count; i++) {
    pbx_field_def *field = &message->fields[i];
    if (!field->proto3_optional) continue;
    const pbx_oneof_def oneof = {
        {.name = proto_optional_oneof_name(ctx, &taken, field->element.name), .offset = field->element.offset}};
    field->in_oneof = true;
    field->oneof_index = (int32_t)proto_oneof_count(parser, block);
    PBX_PROTO_PUSH(parser, PBX_STACK_ONEOFS, oneof);
  }
}
