// Parses a .proto file's own statements, and what all its blocks have in common.
#include "compiler/parser.h"

#include "base/arena.h"
#include "base/suggest.h"
#include "compiler/comments.h"

// ---- Blocks

pbx_proto_block pbx_proto_open_block(const pbx_proto_parser *parser) {
  pbx_proto_block block;
  for (size_t i = 0; i < PBX_STACK_COUNT; i++) block.starts[i] = parser->stacks[i].size;
  return block;
}

void *pbx_proto_take(pbx_proto_parser *parser, const pbx_proto_block *block, pbx_proto_stack stack, size_t item_size,
                     size_t *count) {
  pbx_buffer *items = &parser->stacks[stack];
  const size_t size = items->size - block->starts[stack];
  *count = size / item_size;
  if (size == 0) return NULL;
  items->size -= size;
  return memcpy(pbx_alloc(parser->ctx, size), items->data + items->size, size);
}

pbx_scope_def pbx_proto_take_scope(pbx_proto_parser *parser, const pbx_proto_block *block) {
  pbx_scope_def scope;
  scope.messages = pbx_proto_take(parser, block, PBX_STACK_MESSAGES, sizeof *scope.messages, &scope.message_count);
  scope.enums = pbx_proto_take(parser, block, PBX_STACK_ENUMS, sizeof *scope.enums, &scope.enum_count);
  scope.extensions =
      pbx_proto_take(parser, block, PBX_STACK_EXTENSIONS, sizeof *scope.extensions, &scope.extension_count);
  return scope;
}

void pbx_proto_end_declaration(pbx_proto_parser *parser, char symbol, pbx_element *element) {
  pbx_proto_expect(&parser->lexer, symbol);
  pbx_comments own = parser->upcoming;
  parser->upcoming = pbx_sort_comments(&parser->lexer);
  own.trailing = parser->upcoming.trailing;
  if (!element || (own.leading.size == 0 && own.trailing.size == 0 && own.detached_count == 0)) return;
  if (own.leading.size == 0) own.leading.data = NULL;
  if (own.trailing.size == 0) own.trailing.data = NULL;
  element->comments = pbx_alloc(parser->ctx, sizeof own);
  *element->comments = own;
}

// The detached comments before them are kept for the next declaration.
static void proto_skip_empty_statements(pbx_proto_parser *parser) {
  pbx_comments *upcoming = &parser->upcoming;
  PBX_LIST(pbx_str) detached = {upcoming->detached, upcoming->detached_count, upcoming->detached_count};
  while (pbx_proto_accept(&parser->lexer, ';')) {
    *upcoming = pbx_sort_comments(&parser->lexer);
    for (size_t i = 0; i < upcoming->detached_count; i++) PBX_PUSH(parser->ctx, detached, upcoming->detached[i]);
  }
  upcoming->detached = detached.items;
  upcoming->detached_count = detached.count;
}

bool pbx_proto_strict_block_continues(pbx_proto_parser *parser, const pbx_element *owner) {
  const pbx_proto_lexer *lexer = &parser->lexer;
  if (lexer->token.kind == PBX_PROTO_END) {
    const size_t line = pbx_locate(lexer->source.text, owner->offset).line;
    const char *name = pbx_excerpt(parser->ctx, owner->name).data;
    pbx_proto_fail_expecting(lexer, pbx_format(parser->ctx, "the \"}\" of \"%s\" from line %zu", name, line).data, "");
  }
  if (!pbx_proto_at(lexer, '}')) return true;
  pbx_proto_end_declaration(parser, '}', NULL);
  return false;
}

bool pbx_proto_block_continues(pbx_proto_parser *parser, const pbx_element *owner) {
  proto_skip_empty_statements(parser);
  return pbx_proto_strict_block_continues(parser, owner);
}

// ---- Names and options

pbx_element pbx_proto_parse_element(pbx_proto_parser *parser, const char *wanted) {
  const uint32_t offset = pbx_proto_offset(&parser->lexer);
  return (pbx_element){.name = pbx_proto_expect_name(&parser->lexer, wanted), .offset = offset};
}

pbx_name_def pbx_proto_parse_message_name(pbx_proto_parser *parser) {
  pbx_proto_lexer *lexer = &parser->lexer;
  if (pbx_scalar_kind_named(lexer->token.text) || pbx_proto_at_word(lexer, "group"))
    pbx_proto_fail_expecting(lexer, "a message type", "");
  const uint32_t offset = pbx_proto_offset(lexer);
  return (pbx_name_def){pbx_proto_expect_full_name(lexer, "a message type"), offset};
}

// "option" option ";"
bool pbx_proto_accept_option(pbx_proto_parser *parser, pbx_element *element) {
  if (!pbx_proto_accept_word(&parser->lexer, "option")) return false;
  const pbx_written_option option = pbx_parse_option(&parser->lexer);
  pbx_add_option(parser->ctx, element, &option);
  pbx_proto_end_declaration(parser, ';', NULL);
  return true;
}

void pbx_proto_parse_option_list(pbx_proto_parser *parser, pbx_element *element, pbx_field_def *field) {
  pbx_proto_lexer *lexer = &parser->lexer;
  if (!pbx_proto_accept(lexer, '[')) return;
  do {
    const pbx_written_option option = pbx_parse_option(lexer);
    if (!field || !pbx_proto_apply_pseudo_option(parser, field, &option)) pbx_add_option(parser->ctx, element, &option);
  } while (pbx_proto_accept(lexer, ','));
  if (!pbx_proto_accept(lexer, ']')) pbx_proto_fail_expecting(lexer, "\",\" or \"]\"", "");
}

// ---- Definitions

static pbx_visibility proto_parse_visibility(pbx_proto_parser *parser) {
  if (parser->edition < PBX_EDITION_2024) return PBX_VISIBILITY_UNSET;
  if (pbx_proto_accept_word(&parser->lexer, "export")) return PBX_VISIBILITY_EXPORT;
  return pbx_proto_accept_word(&parser->lexer, "local") ? PBX_VISIBILITY_LOCAL : PBX_VISIBILITY_UNSET;
}

// definition = [ "export" | "local" ] ( message | enum ) | extend
bool pbx_proto_accept_definition(pbx_proto_parser *parser) {
  pbx_proto_lexer *lexer = &parser->lexer;
  const pbx_visibility visibility = proto_parse_visibility(parser);
  if (pbx_proto_accept_word(lexer, "message"))
    pbx_proto_parse_message(parser, visibility);
  else if (pbx_proto_accept_word(lexer, "enum"))
    pbx_proto_parse_enum(parser, visibility);
  else if (visibility != PBX_VISIBILITY_UNSET)
    pbx_proto_fail_expecting(lexer, "\"message\" or \"enum\"", "; only they can be exported or local");
  else if (pbx_proto_accept_word(lexer, "extend"))
    pbx_proto_parse_extend(parser);
  else
    return false;
  return true;
}

// ---- Services

// "(" [ "stream" ] message name ")"
static pbx_name_def proto_parse_method_type(pbx_proto_parser *parser, bool *is_stream) {
  pbx_proto_expect(&parser->lexer, '(');
  *is_stream = pbx_proto_accept_word(&parser->lexer, "stream");
  const pbx_name_def type = pbx_proto_parse_message_name(parser);
  pbx_proto_expect(&parser->lexer, ')');
  return type;
}

// method = "rpc" name type "returns" type ( ";" | "{" { option } "}" )
static void proto_parse_method(pbx_proto_parser *parser) {
  pbx_proto_lexer *lexer = &parser->lexer;
  if (!pbx_proto_accept_word(lexer, "rpc")) pbx_proto_fail_expecting(lexer, "\"rpc\" or \"option\"", "");
  pbx_method_def method = {.element = pbx_proto_parse_element(parser, "the name of a method")};
  method.input = proto_parse_method_type(parser, &method.client_streaming);
  if (!pbx_proto_accept_word(lexer, "returns")) pbx_proto_fail_expecting(lexer, "\"returns\"", "");
  method.output = proto_parse_method_type(parser, &method.server_streaming);
  const bool has_body = pbx_proto_at(lexer, '{');
  pbx_proto_end_declaration(parser, has_body ? '{' : ';', &method.element);
  if (has_body) method.element.options = PBX_NEW(parser->ctx, pbx_options_def);
  while (has_body && pbx_proto_block_continues(parser, &method.element))
    if (!pbx_proto_accept_option(parser, &method.element)) pbx_proto_fail_expecting(lexer, "\"option\" or \"}\"", "");
  PBX_PROTO_PUSH(parser, PBX_STACK_METHODS, method);
}

// service = "service" name "{" { option | method } "}"
static void proto_parse_service(pbx_proto_parser *parser) {
  pbx_service_def service = {.element = pbx_proto_parse_element(parser, "the name of a service")};
  const pbx_proto_block block = pbx_proto_open_block(parser);
  pbx_proto_end_declaration(parser, '{', &service.element);
  while (pbx_proto_block_continues(parser, &service.element))
    if (!pbx_proto_accept_option(parser, &service.element)) proto_parse_method(parser);
  service.methods = pbx_proto_take(parser, &block, PBX_STACK_METHODS, sizeof *service.methods, &service.method_count);
  PBX_PROTO_PUSH(parser, PBX_STACK_SERVICES, service);
}

// ---- The file

// [ ( "syntax" | "edition" ) "=" string ";" ]
static pbx_edition proto_parse_syntax(pbx_proto_parser *parser, pbx_element *file) {
  pbx_proto_lexer *lexer = &parser->lexer;
  file->offset = pbx_proto_offset(lexer);
  const bool is_edition = pbx_proto_accept_word(lexer, "edition");
  if (!is_edition && !pbx_proto_accept_word(lexer, "syntax")) return PBX_EDITION_PROTO2;
  pbx_proto_expect(lexer, '=');
  const uint32_t offset = pbx_proto_offset(lexer);
  const char *known = is_edition ? "\"2023\" or \"2024\"" : "\"proto2\" or \"proto3\"";
  const pbx_str name = pbx_proto_expect_string(lexer, pbx_format(parser->ctx, "%s in quotes", known).data);
  pbx_proto_end_declaration(parser, ';', file);
  if (pbx_str_is(name, is_edition ? "2023" : "proto2")) return is_edition ? PBX_EDITION_2023 : PBX_EDITION_PROTO2;
  if (pbx_str_is(name, is_edition ? "2024" : "proto3")) return is_edition ? PBX_EDITION_2024 : PBX_EDITION_PROTO3;
  pbx_fail_in_proto(parser->ctx, &lexer->source, offset, "unknown %s \"%s\"; use %s", is_edition ? "edition" : "syntax",
                    pbx_excerpt(parser->ctx, name).data, known);
}

// package = "package" name { "." name } ";"
static void proto_parse_package(pbx_proto_parser *parser, pbx_element *package) {
  pbx_proto_lexer *lexer = &parser->lexer;
  if (package->name.data)
    PBX_PROTO_FAIL(lexer, "the file has a package already, on line %zu",
                   pbx_locate(lexer->source.text, package->offset).line);
  if (pbx_proto_at(lexer, '.')) pbx_proto_fail_expecting(lexer, "the name of a package", "");
  package->offset = pbx_proto_offset(lexer);
  package->name = pbx_proto_expect_full_name(lexer, "the name of a package");
  pbx_proto_end_declaration(parser, ';', package);
}

static pbx_import_kind proto_parse_import_kind(pbx_proto_parser *parser) {
  pbx_proto_lexer *lexer = &parser->lexer;
  if (pbx_proto_accept_word(lexer, "option")) return PBX_IMPORT_OPTION;
  if (pbx_proto_accept_word(lexer, "public")) return PBX_IMPORT_PUBLIC;
  return pbx_proto_accept_word(lexer, "weak") ? PBX_IMPORT_WEAK : PBX_IMPORT_PLAIN;
}

// import = "import" [ "public" | "weak" | "option" ] string ";"
static void proto_parse_import(pbx_proto_parser *parser) {
  pbx_import_def import = {.kind = proto_parse_import_kind(parser)};
  import.element.offset = pbx_proto_offset(&parser->lexer);
  import.element.name = pbx_proto_expect_string(&parser->lexer, "the name of a file in quotes");
  pbx_proto_end_declaration(parser, ';', &import.element);
  PBX_PROTO_PUSH(parser, PBX_STACK_IMPORTS, import);
}

static PBX_COLD _Noreturn void proto_fail_on_statement(const pbx_proto_lexer *lexer) {
  static const char *const keywords[] = {"message", "enum",   "service", "extend", "import",
                                         "package", "option", "syntax",  "edition"};
  const pbx_str word = lexer->token.text;
  if (pbx_proto_at(lexer, '}')) PBX_PROTO_FAIL(lexer, "this \"}\" closes nothing");
  if (pbx_proto_at_word(lexer, "syntax") || pbx_proto_at_word(lexer, "edition"))
    PBX_PROTO_FAIL(lexer, "\"%.*s\" must be the first statement of the file", PBX_SHOW(word));
  if (pbx_proto_at_word(lexer, "export") || pbx_proto_at_word(lexer, "local"))
    PBX_PROTO_FAIL(lexer, "\"%.*s\" needs edition 2024", PBX_SHOW(word));
  pbx_suggestion nearest = {.wanted = word};
  for (size_t i = 0; i < PBX_COUNT(keywords); i++) pbx_suggest(&nearest, pbx_str_of(keywords[i]));
  pbx_proto_fail_expecting(lexer, "a statement such as \"message\"", pbx_did_you_mean(lexer->ctx, &nearest));
}

static void proto_parse_file_statement(pbx_proto_parser *parser, pbx_file_def *file) {
  pbx_proto_lexer *lexer = &parser->lexer;
  if (pbx_proto_accept_definition(parser) || pbx_proto_accept_option(parser, &file->element)) return;
  if (pbx_proto_accept_word(lexer, "import"))
    proto_parse_import(parser);
  else if (pbx_proto_accept_word(lexer, "package"))
    proto_parse_package(parser, &file->package);
  else if (pbx_proto_accept_word(lexer, "service"))
    proto_parse_service(parser);
  else
    proto_fail_on_statement(lexer);
}

// file = [ syntax ] { import | package | option | definition | service | ";" }
pbx_file_def *pbx_parse_proto(pbx_ctx *ctx, pbx_source source) {
  pbx_file_def *file = PBX_NEW(ctx, pbx_file_def);
  file->element.name = source.name;
  file->text = source.text;

  pbx_proto_parser parser = {.ctx = ctx};
  const pbx_proto_block block = pbx_proto_open_block(&parser);
  pbx_proto_start(&parser.lexer, ctx, source);
  parser.upcoming = pbx_sort_comments(&parser.lexer);
  file->edition = parser.edition = proto_parse_syntax(&parser, &file->element);
  for (;;) {
    proto_skip_empty_statements(&parser);
    if (parser.lexer.token.kind == PBX_PROTO_END) break;
    proto_parse_file_statement(&parser, file);
  }

  file->imports = pbx_proto_take(&parser, &block, PBX_STACK_IMPORTS, sizeof *file->imports, &file->import_count);
  file->services = pbx_proto_take(&parser, &block, PBX_STACK_SERVICES, sizeof *file->services, &file->service_count);
  file->top = pbx_proto_take_scope(&parser, &block);
  for (size_t i = 0; i < PBX_STACK_COUNT; i++) pbx_buffer_free(ctx, &parser.stacks[i]);
  pbx_buffer_free(ctx, &parser.lexer.string);
  return file;
}
