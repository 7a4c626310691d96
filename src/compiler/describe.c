// The .proto printer: a function for each kind of declaration.
//
// A descriptor lists the types of groups and maps among the nested messages, in the order of the text. To give the same
// order again, the nested messages that come before such a type are printed before the field that declares it.
#include "compiler/describe.h"

#include "base/arena.h"
#include "compiler/layout.h"
#include "compiler/option_text.h"
#include "schema/names.h"
#include "text/literal.h"

typedef struct {
  pbx_layout layout;
  const pbx_file *file;
  pbx_spelling spelling;
  pbx_hash_table linked; // by the address of a definition: its pbx_type, or an extension's pbx_field
} describer;

// A file or a message, while its members are being printed.
typedef struct {
  pbx_str name;
  const pbx_scope_def *def;
  const pbx_field **declarers; // for each nested message, the group or map field that declares it, or NULL
  size_t next_message, next_extension;
} described_scope;

static void describe_message_body(describer *d, const pbx_type *type);

#define DESCRIBE(d, ...) pbx_append_format((d)->layout.ctx, (d)->layout.out, __VA_ARGS__)

static const void *linked_form_of(const describer *d, const void *def) {
  return pbx_hash_get(&d->linked, (pbx_str){(const char *)&def, sizeof def});
}

static void describe_quoted(describer *d, pbx_str text) {
  DESCRIBE(d, "\"");
  pbx_append_escaped(d->layout.ctx, d->layout.out, pbx_as_bytes(text), PBX_KEEP_UTF8);
  DESCRIBE(d, "\"");
}

static void describe_type_name(describer *d, pbx_str scope, pbx_str full_name) {
  pbx_append_str(d->layout.ctx, d->layout.out, pbx_spell_type(d->layout.ctx, &d->spelling, scope, full_name));
}

// ---- Options

static pbx_option_texts options_of(describer *d, pbx_str scope, pbx_element_kind kind, const pbx_element *element) {
  return pbx_spell_options(d->layout.ctx, &d->spelling, scope, kind, element->options);
}

static void describe_option_statements(describer *d, pbx_str scope, pbx_element_kind kind, const pbx_element *element) {
  const pbx_option_texts options = options_of(d, scope, kind, element);
  for (size_t i = 0; i < options.count; i++) {
    pbx_begin_statement(&d->layout, NULL);
    DESCRIBE(d, "option %.*s", PBX_SHOW(options.items[i]));
    pbx_end_statement(&d->layout, NULL);
  }
  if (options.count) pbx_leave_gap(&d->layout);
}

// Closes the brackets, which may be open already.
static void describe_bracketed_options(describer *d, pbx_option_texts options, bool is_open) {
  for (size_t i = 0; i < options.count; i++)
    DESCRIBE(d, "%s%.*s", i || is_open ? ", " : " [", PBX_SHOW(options.items[i]));
  if (is_open || options.count) DESCRIBE(d, "]");
}

// ---- Ranges

static void describe_range(describer *d, int32_t first, int64_t last, int32_t max) {
  DESCRIBE(d, "%d", (int)first);
  if (last != first && last == max)
    DESCRIBE(d, " to max");
  else if (last != first)
    DESCRIBE(d, " to %d", (int)last);
}

static int32_t max_field_number_of(const pbx_type *type) {
  return type->is_message_set ? INT32_MAX - 1 : PBX_MAX_FIELD_NUMBER;
}

// `max` is INT32_MAX for an enum, whose ranges include their end.
static void describe_reserved(describer *d, const pbx_reserved_def *reserved, int32_t max) {
  for (size_t i = 0; i < reserved->range_count; i++) {
    const pbx_range_def *range = &reserved->ranges[i];
    if (i == 0 || range->element.comments) {
      if (i) pbx_end_statement(&d->layout, NULL);
      pbx_begin_statement(&d->layout, range->element.comments);
      DESCRIBE(d, "reserved ");
    } else {
      DESCRIBE(d, ", ");
    }
    describe_range(d, range->start, (int64_t)range->end - (max != INT32_MAX), max);
  }
  if (reserved->range_count) pbx_end_statement(&d->layout, NULL);
  if (reserved->name_count == 0) return;
  pbx_begin_statement(&d->layout, NULL);
  for (size_t i = 0; i < reserved->name_count; i++) {
    DESCRIBE(d, "%s", i ? ", " : "reserved ");
    if (d->file->def->edition >= PBX_EDITION_2023)
      DESCRIBE(d, "%.*s", PBX_SHOW(reserved->names[i].text));
    else
      describe_quoted(d, reserved->names[i].text);
  }
  pbx_end_statement(&d->layout, NULL);
}

static void describe_extension_range(describer *d, const pbx_type *type, const pbx_range_def *range) {
  pbx_begin_statement(&d->layout, range->element.comments);
  DESCRIBE(d, "extensions ");
  describe_range(d, range->start, (int64_t)range->end - 1, max_field_number_of(type));
  describe_bracketed_options(d, options_of(d, type->full_name, PBX_ELEMENT_EXTENSION_RANGE, &range->element), false);
  pbx_end_statement(&d->layout, range->element.comments);
}

// ---- Enums

static void open_type_block(describer *d, const pbx_element *element, pbx_visibility visibility, const char *keyword) {
  static const char *const modifiers[] = {"", "local ", "export "};
  pbx_leave_gap(&d->layout);
  pbx_begin_statement(&d->layout, element->comments);
  DESCRIBE(d, "%s%s %.*s", modifiers[visibility], keyword, PBX_SHOW(element->name));
  pbx_open_block(&d->layout, element->comments);
}

static void describe_enum(describer *d, pbx_str scope, const pbx_enum_def *def) {
  open_type_block(d, &def->element, def->visibility, "enum");
  describe_option_statements(d, scope, PBX_ELEMENT_ENUM, &def->element);
  for (size_t i = 0; i < def->value_count; i++) {
    const pbx_element *value = &def->values[i].element;
    pbx_begin_statement(&d->layout, value->comments);
    DESCRIBE(d, "%.*s = %d", PBX_SHOW(value->name), (int)def->values[i].number);
    describe_bracketed_options(d, options_of(d, scope, PBX_ELEMENT_ENUM_VALUE, value), false);
    pbx_end_statement(&d->layout, value->comments);
  }
  describe_reserved(d, &def->reserved, INT32_MAX);
  pbx_close_block(&d->layout);
}

// ---- Fields

static bool is_written_as_group(const pbx_field *field) { return field->def->type == PBX_GROUP; }
static bool declares_its_type(const pbx_field *field) { return field->is_map || is_written_as_group(field); }

const pbx_comments *pbx_field_comments(const pbx_field *field) {
  const pbx_comments *own = field->def->element.comments;
  return own || !is_written_as_group(field) ? own : field->message->def->element.comments;
}

static const char *written_label(const describer *d, const pbx_field *field) {
  if (field->is_map || field->oneof) return "";
  if (field->is_repeated) return "repeated ";
  if (d->file->def->edition == PBX_EDITION_PROTO2) return field->is_required ? "required " : "optional ";
  return field->def->proto3_optional ? "optional " : "";
}

static void describe_field_type(describer *d, pbx_str scope, const pbx_field *field) {
  if (field->is_map) {
    DESCRIBE(d, "map<%s, ", pbx_kind_name(pbx_map_key(field)->kind));
    describe_field_type(d, field->message->full_name, pbx_map_value(field));
    DESCRIBE(d, ">");
  } else if (field->message || field->enumeration) {
    describe_type_name(d, scope, field->message ? field->message->full_name : field->enumeration->full_name);
  } else {
    DESCRIBE(d, "%s", pbx_kind_name(field->kind));
  }
}

static void describe_field_options(describer *d, pbx_str scope, const pbx_field *field) {
  const pbx_str value = field->def->default_value;
  if (value.data) {
    DESCRIBE(d, " [default = ");
    if (pbx_kind_is_bytes(field->kind))
      describe_quoted(d, pbx_as_str(field->default_bytes));
    else
      DESCRIBE(d, "%.*s", PBX_SHOW(value));
  }
  const bool has_json_name =
      !field->is_extension && !pbx_str_equal(field->json_name, pbx_default_json_name(d->layout.ctx, field->name));
  if (has_json_name) {
    DESCRIBE(d, "%sjson_name = ", value.data ? ", " : " [");
    describe_quoted(d, field->json_name);
  }
  describe_bracketed_options(d, options_of(d, scope, PBX_ELEMENT_FIELD, &field->def->element),
                             value.data || has_json_name);
}

static void describe_field(describer *d, pbx_str scope, const pbx_field *field) {
  const bool is_group = is_written_as_group(field);
  const pbx_comments *comments = pbx_field_comments(field);
  pbx_begin_statement(&d->layout, comments);
  DESCRIBE(d, "%s", written_label(d, field));
  if (is_group)
    DESCRIBE(d, "group");
  else
    describe_field_type(d, scope, field);
  DESCRIBE(d, " %s = %u", is_group ? field->message->name.data : field->name.data, (unsigned)field->number);
  describe_field_options(d, scope, field);
  if (is_group) {
    pbx_open_block(&d->layout, comments);
    describe_message_body(d, field->message);
  } else {
    pbx_end_statement(&d->layout, comments);
  }
}

// ---- The members of a file or a message

static void describe_message(describer *d, const pbx_type *type) {
  open_type_block(d, &type->def->element, type->def->visibility, "message");
  describe_message_body(d, type);
}

static size_t nested_index_of(const described_scope *scope, const pbx_field *declarer) {
  return (size_t)(declarer->message->def - scope->def->messages);
}

// Only a descriptor set can give a group a type that is declared elsewhere, or that another group has too.
static void note_declarer(describer *d, described_scope *scope, const pbx_field *field) {
  if (!declares_its_type(field)) return;
  if (field->message->file != d->file || field->message->parent != field->parent ||
      scope->declarers[nested_index_of(scope, field)])
    pbx_fail(d->layout.ctx, "%s cannot be written as .proto text: its type %s is not its own", field->full_name.data,
             field->message->full_name.data);
  scope->declarers[nested_index_of(scope, field)] = field;
}

static described_scope enter_described_scope(describer *d, pbx_str name, const pbx_scope_def *def) {
  described_scope scope = {name, def, PBX_NEW_ARRAY(d->layout.ctx, const pbx_field *, def->message_count), 0, 0};
  for (size_t i = 0; i < def->extension_count; i++) note_declarer(d, &scope, linked_form_of(d, &def->extensions[i]));
  return scope;
}

// Prints the extensions up to `end`, in one block for each run that has one extendee.
static void describe_extensions_before(describer *d, described_scope *scope, size_t end) {
  while (scope->next_extension < end) {
    const pbx_field *first = linked_form_of(d, &scope->def->extensions[scope->next_extension]);
    pbx_leave_gap(&d->layout);
    pbx_begin_statement(&d->layout, NULL);
    DESCRIBE(d, "extend ");
    describe_type_name(d, scope->name, first->owner->full_name);
    pbx_open_block(&d->layout, NULL);
    for (; scope->next_extension < end; scope->next_extension++) {
      const pbx_field *extension = linked_form_of(d, &scope->def->extensions[scope->next_extension]);
      if (extension->owner != first->owner) break;
      describe_field(d, scope->name, extension);
    }
    pbx_close_block(&d->layout);
  }
}

static void describe_messages_before(describer *d, described_scope *scope, size_t end) {
  for (; scope->next_message < end; scope->next_message++) {
    const pbx_field *declarer = scope->declarers[scope->next_message];
    if (!declarer)
      describe_message(d, linked_form_of(d, &scope->def->messages[scope->next_message]));
    else if (declarer->is_extension)
      describe_extensions_before(d, scope, (size_t)(declarer->def - scope->def->extensions) + 1);
  }
}

static void describe_rest_of_scope(describer *d, described_scope *scope) {
  describe_messages_before(d, scope, scope->def->message_count);
  for (size_t i = 0; i < scope->def->enum_count; i++) describe_enum(d, scope->name, &scope->def->enums[i]);
  describe_extensions_before(d, scope, scope->def->extension_count);
}

// Prints the field at `first`, or the whole oneof that starts with it. Returns the index of the next field.
static size_t describe_field_or_oneof(describer *d, described_scope *scope, const pbx_type *type, size_t first) {
  const pbx_oneof *oneof = type->declared[first]->oneof;
  const size_t end = first + (oneof ? oneof->field_count : 1);
  for (size_t i = first; i < end; i++)
    if (declares_its_type(type->declared[i]))
      describe_messages_before(d, scope, nested_index_of(scope, type->declared[i]));
  if (oneof) {
    const pbx_element *element = &type->def->oneofs[oneof->index].element;
    open_type_block(d, element, PBX_VISIBILITY_UNSET, "oneof");
    describe_option_statements(d, scope->name, PBX_ELEMENT_ONEOF, element);
  }
  for (size_t i = first; i < end; i++) describe_field(d, scope->name, type->declared[i]);
  if (oneof) pbx_close_block(&d->layout);
  return end;
}

// Closes the block that its caller opened.
static void describe_message_body(describer *d, const pbx_type *type) {
  const pbx_message_def *def = type->def;
  described_scope scope = enter_described_scope(d, type->full_name, &def->nested);
  for (size_t i = 0; i < type->field_count; i++) note_declarer(d, &scope, type->declared[i]);
  describe_option_statements(d, scope.name, PBX_ELEMENT_MESSAGE, &def->element);
  for (size_t i = 0; i < type->field_count;) i = describe_field_or_oneof(d, &scope, type, i);
  for (size_t i = 0; i < def->extension_range_count; i++) describe_extension_range(d, type, &def->extension_ranges[i]);
  describe_reserved(d, &def->reserved, max_field_number_of(type));
  describe_rest_of_scope(d, &scope);
  pbx_close_block(&d->layout);
}

// ---- Services

static void describe_method(describer *d, pbx_str scope, const pbx_method_def *method) {
  const pbx_element *element = &method->element;
  pbx_begin_statement(&d->layout, element->comments);
  DESCRIBE(d, "rpc %.*s(%s", PBX_SHOW(element->name), method->client_streaming ? "stream " : "");
  describe_type_name(d, scope, pbx_str_from(method->input.text, 1));
  DESCRIBE(d, ") returns (%s", method->server_streaming ? "stream " : "");
  describe_type_name(d, scope, pbx_str_from(method->output.text, 1));
  DESCRIBE(d, ")");
  if (!element->options) {
    pbx_end_statement(&d->layout, element->comments);
    return;
  }
  pbx_open_block(&d->layout, element->comments);
  describe_option_statements(d, scope, PBX_ELEMENT_METHOD, element);
  pbx_close_block(&d->layout);
}

static void describe_service(describer *d, const pbx_service_def *service) {
  const pbx_str name = service->full_name;
  open_type_block(d, &service->element, PBX_VISIBILITY_UNSET, "service");
  describe_option_statements(d, name, PBX_ELEMENT_SERVICE, &service->element);
  for (size_t i = 0; i < service->method_count; i++) describe_method(d, name, &service->methods[i]);
  pbx_close_block(&d->layout);
}

// ---- Files

static void describe_heading(describer *d) {
  static const char *const import_modifiers[] = {"", "public ", "weak ", "option "};
  const pbx_file_def *def = d->file->def;
  pbx_begin_statement(&d->layout, def->element.comments);
  DESCRIBE(d, "%s = \"%s\"", def->edition >= PBX_EDITION_2023 ? "edition" : "syntax", pbx_edition_name(def->edition));
  pbx_end_statement(&d->layout, def->element.comments);
  pbx_leave_gap(&d->layout);
  if (d->file->package.size) {
    pbx_begin_statement(&d->layout, def->package.comments);
    DESCRIBE(d, "package %s", d->file->package.data);
    pbx_end_statement(&d->layout, def->package.comments);
    pbx_leave_gap(&d->layout);
  }
  for (size_t i = 0; i < def->import_count; i++) {
    const pbx_element *import = &def->imports[i].element;
    pbx_begin_statement(&d->layout, import->comments);
    DESCRIBE(d, "import %s", import_modifiers[def->imports[i].kind]);
    describe_quoted(d, import->name);
    pbx_end_statement(&d->layout, import->comments);
  }
  pbx_leave_gap(&d->layout);
  describe_option_statements(d, d->file->package, PBX_ELEMENT_FILE, &def->element);
}

static describer new_describer(pbx_ctx *ctx, pbx_buffer *out, const pbx_file *file) {
  describer d = {.layout = {.ctx = ctx, .out = out}, .file = file, .spelling = pbx_spelling_of(ctx, file)};
  for (size_t i = 0; i < file->type_count; i++) {
    const pbx_type *type = &file->types[i];
    pbx_hash_put(ctx, &d.linked, (pbx_str){(const char *)&type->def, sizeof(void *)}, type);
  }
  for (size_t i = 0; i < file->extension_count; i++) {
    const pbx_field *field = &file->extensions[i];
    pbx_hash_put(ctx, &d.linked, (pbx_str){(const char *)&field->def, sizeof(void *)}, field);
  }
  return d;
}

void pbx_describe_file(pbx_ctx *ctx, pbx_buffer *out, const pbx_file *file) {
  describer d = new_describer(ctx, out, file);
  describe_heading(&d);
  described_scope scope = enter_described_scope(&d, file->package, &file->def->top);
  describe_rest_of_scope(&d, &scope);
  for (size_t i = 0; i < file->def->service_count; i++) describe_service(&d, &file->def->services[i]);
}

void pbx_describe_type(pbx_ctx *ctx, pbx_buffer *out, pbx_named_type type) {
  describer d = new_describer(ctx, out, pbx_named_type_file(type));
  if (type.message)
    describe_message(&d, type.message);
  else
    describe_enum(&d, type.enumeration->parent ? type.enumeration->parent->full_name : d.file->package,
                  type.enumeration->def);
}
