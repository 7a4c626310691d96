// Points each field, extension and method at the types that it names.
#include "schema/linker.h"
#include "schema/names.h"

// Replaces the name with the absolute one.
static const pbx_symbol *connect_name(pbx_ctx *ctx, pbx_linker *linker, pbx_str scope, pbx_str subject,
                                      pbx_name_def *name, pbx_name_use use) {
  pbx_tick(ctx);
  const pbx_symbol *symbol = pbx_resolve(ctx, linker, scope, subject, *name, use);
  name->text = (pbx_str){symbol->key.name.data - 1, symbol->key.name.size + 1};
  return symbol;
}

static pbx_str scope_around_field(const pbx_field *field) {
  return field->parent ? field->parent->full_name : field->file->package;
}

static void connect_field_type(pbx_ctx *ctx, pbx_linker *linker, pbx_field *field) {
  pbx_field_def *def = field->def;
  const size_t offset = def->type_name.offset;
  const bool needs_name = !def->type || def->type == PBX_ENUM || pbx_kind_is_message(def->type);
  if (needs_name != (def->type_name.text.data != NULL))
    PBX_REFUSE(ctx, field, offset,
               needs_name ? "the field needs a scalar type or a type_name" : "a scalar field cannot have a type_name");
  if (needs_name) {
    const pbx_symbol *symbol =
        connect_name(ctx, linker, scope_around_field(field), field->full_name, &def->type_name, PBX_USE_FIELD_TYPE);
    const bool is_enum = symbol->kind == PBX_SYMBOL_ENUM;
    if (!def->type) def->type = is_enum ? PBX_ENUM : PBX_MESSAGE;
    if (is_enum != (def->type == PBX_ENUM))
      PBX_REFUSE(ctx, field, offset, "the field's type is %s, but \"%s\" is %s", pbx_kind_name(def->type),
                 symbol->key.name.data, pbx_symbol_noun(symbol->kind));
    if (is_enum)
      field->enumeration = symbol->enumeration;
    else
      field->message = symbol->message;
  }
  field->kind = def->type;
}

const pbx_range_def *pbx_extension_range_of(const pbx_type *type, int32_t number) {
  size_t low = 0; // how many ranges start at or before the number
  for (size_t high = type->def->extension_range_count; low < high;) {
    const size_t middle = low + (high - low) / 2;
    if (type->extension_ranges[middle]->start <= number)
      low = middle + 1;
    else
      high = middle;
  }
  return low > 0 && number < type->extension_ranges[low - 1]->end ? type->extension_ranges[low - 1] : NULL;
}

// Like protoc, this lets two files use one number, but not one file.
static void claim_extension_number(pbx_ctx *ctx, pbx_linker *linker, pbx_hash_table *claims, const pbx_field *field) {
  pbx_arena *previous = pbx_use_temporary_arena(ctx, linker);
  const pbx_str key = pbx_format(ctx, "%ld of %s", (long)field->def->number, field->owner->full_name.data);
  const pbx_field *other = pbx_hash_add(ctx, claims, key, field);
  pbx_use_arena(ctx, previous);
  if (!other) return;
  const bool is_later = field->def->number_offset >= other->def->number_offset;
  const pbx_field *guilty = is_later ? field : other;
  const pbx_field *first = is_later ? other : field;
  PBX_REFUSE(ctx, guilty, guilty->def->number_offset, "extension \"%s\" reuses number %s, which \"%s\" took%s",
             guilty->name.data, key.data, first->name.data, pbx_on_line(ctx, field->file, first->def->number_offset));
}

// The key is a copy, since a dormant unit outlives the files that it imported.
static void publish_extension_number(pbx_ctx *ctx, pbx_linker *linker, const pbx_field *field) {
  pbx_count_name_bytes(ctx, linker, field->owner->full_name.size, field->def->extendee.offset);
  pbx_symbol *symbol = PBX_NEW(ctx, pbx_symbol);
  *symbol = (pbx_symbol){.key = {.name = pbx_copy_str(ctx, field->owner->full_name), .number = field->number},
                         .unit = linker->unit,
                         .extension = field,
                         .offset = field->def->number_offset,
                         .kind = PBX_SYMBOL_EXTENSION};
  pbx_publish(ctx, linker->unit, symbol);
}

static void connect_extension(pbx_ctx *ctx, pbx_linker *linker, pbx_field *field) {
  pbx_field_def *def = field->def;
  if (!def->extendee.text.data) PBX_REFUSE(ctx, field, def->element.offset, "the extension has no extendee");
  field->owner =
      connect_name(ctx, linker, scope_around_field(field), field->full_name, &def->extendee, PBX_USE_MESSAGE)->message;
  if (def->number <= 0) PBX_REFUSE(ctx, field, def->number_offset, "field numbers start at 1");
  connect_field_type(ctx, linker, field);
  publish_extension_number(ctx, linker, field);
}

static void connect_service(pbx_ctx *ctx, pbx_linker *linker, const pbx_service_def *service) {
  for (size_t i = 0; i < service->method_count; i++) {
    pbx_method_def *method = &service->methods[i];
    if (!method->input.text.data || !method->output.text.data)
      pbx_refuse(ctx, linker->file, service->full_name, method->element.offset,
                 "method \"%s\" needs an input type and an output type", method->element.name.data);
    connect_name(ctx, linker, service->full_name, service->full_name, &method->input, PBX_USE_MESSAGE);
    connect_name(ctx, linker, service->full_name, service->full_name, &method->output, PBX_USE_MESSAGE);
  }
}

void pbx_connect_file(pbx_ctx *ctx, pbx_linker *linker) {
  const pbx_file *file = linker->file;
  for (size_t i = 0; i < file->type_count; i++)
    for (size_t j = 0; j < file->types[i].field_count; j++) connect_field_type(ctx, linker, file->types[i].declared[j]);
  pbx_hash_table claims = {0};
  for (size_t i = 0; i < file->extension_count; i++) {
    connect_extension(ctx, linker, &file->extensions[i]);
    claim_extension_number(ctx, linker, &claims, &file->extensions[i]);
  }
  for (size_t i = 0; i < file->def->service_count; i++) connect_service(ctx, linker, &file->def->services[i]);
}
