// Turns written options into the bytes of their options message. `(a).b.c = 1` becomes the record a { b { c: 1 } },
// and a reader merges the records of all the options.
#include "compiler/options.h"

#include "base/arena.h"
#include "message/builder.h"
#include "schema/names.h"
#include "text/parse.h"

// A singular field that an earlier option has set, or has set something in.
typedef struct option_claim {
  const struct option_claim *parent;
  uintptr_t number;    // with `parent`, the key in `claims`
  pbx_bytes unclaimed; // the rest of a value in braces, whose fields are claimed once an option reaches into it
} option_claim;

typedef struct {
  pbx_ctx *ctx;
  const pbx_option_site *site;
  pbx_source source;
  const pbx_written_option *option;
  pbx_builder builder;
  pbx_hash_table claims; // in the scratch arena
} option_interpreter;

#define OPTION_FAIL(interpreter, offset, ...)                                                                          \
  pbx_fail_in_proto((interpreter)->ctx, &(interpreter)->source, offset, __VA_ARGS__)

// ---- Fields that are set twice

static pbx_str option_claim_key(const option_claim *claim) {
  return (pbx_str){(const char *)claim, offsetof(option_claim, unclaimed)};
}

static option_claim *option_find_claim(const option_interpreter *interpreter, const option_claim *parent,
                                       uint32_t number) {
  const option_claim wanted = {.parent = parent, .number = number};
  return pbx_hash_get(&interpreter->claims, option_claim_key(&wanted));
}

static option_claim *option_add_claim(option_interpreter *interpreter, const option_claim *parent, uint32_t number,
                                      pbx_bytes content) {
  pbx_ctx *ctx = interpreter->ctx;
  pbx_arena *lasting = pbx_use_arena(ctx, &ctx->scratch);
  option_claim *claim = PBX_NEW(ctx, option_claim);
  *claim = (option_claim){parent, number, content};
  pbx_hash_put(ctx, &interpreter->claims, option_claim_key(claim), claim);
  pbx_use_arena(ctx, lasting);
  return claim;
}

static pbx_bytes option_keep(pbx_ctx *ctx, pbx_bytes content) {
  pbx_arena *lasting = pbx_use_arena(ctx, &ctx->scratch);
  const pbx_bytes copy = pbx_copy_bytes(ctx, content);
  pbx_use_arena(ctx, lasting);
  return copy;
}

// The claim on a message that an option's name passes through.
static const option_claim *option_enter(option_interpreter *interpreter, const option_claim *parent, uint32_t number) {
  option_claim *claim = option_find_claim(interpreter, parent, number);
  if (!claim) return option_add_claim(interpreter, parent, number, PBX_NO_BYTES);
  for (pbx_reader in = pbx_reader_of(claim->unclaimed); in.at < in.end;) {
    const pbx_record record = pbx_read_record(interpreter->ctx, &in, 0);
    option_add_claim(interpreter, claim, pbx_tag_number(record.tag), record.body);
  }
  claim->unclaimed.size = 0;
  return claim;
}

// ---- Names

static PBX_COLD _Noreturn void option_fail_on_name(const option_interpreter *interpreter, const pbx_type *type,
                                                   pbx_name_def name) {
  pbx_ctx *ctx = interpreter->ctx;
  const char *nearest = pbx_nearest_field(ctx, type, name.text);
  const char *shown = pbx_excerpt(ctx, name.text).data;
  if (type != interpreter->site->type)
    OPTION_FAIL(interpreter, name.offset, "%s has no field \"%s\"%s", type->full_name.data, shown, nearest);
  if (!*nearest) nearest = pbx_format(ctx, "; a custom option is written (%s)", shown).data;
  OPTION_FAIL(interpreter, name.offset, "%s has no option \"%s\"%s", type->full_name.data, shown, nearest);
}

static const pbx_field *option_resolve(const option_interpreter *interpreter, const pbx_type *type,
                                       const pbx_option_part *part) {
  const pbx_name_def name = part->name;
  if (part->is_extension) return pbx_link_extension(interpreter->ctx, interpreter->site, type, name.text, name.offset);
  const pbx_field *field = pbx_field_named(type, name.text);
  if (!field) option_fail_on_name(interpreter, type, name);
  if (type == interpreter->site->type && pbx_str_is(name.text, "uninterpreted_option"))
    OPTION_FAIL(interpreter, name.offset, "\"uninterpreted_option\" is not an option that can be set");
  return field;
}

static const pbx_field *option_find_extension(pbx_ctx *ctx, void *self, const pbx_type *extended, pbx_str name,
                                              size_t offset) {
  pbx_option_site site = *((const option_interpreter *)self)->site;
  site.is_in_braces = true;
  site.scope = pbx_scope_of(extended->full_name); // in braces, the search starts beside the extended type
  return pbx_link_extension(ctx, &site, extended, name, offset);
}

static const pbx_type *option_find_message(pbx_ctx *ctx, void *self, pbx_str name) {
  return pbx_link_any_type(ctx, ((const option_interpreter *)self)->site, name);
}

// ---- Values

static uint64_t option_enum_bits(const option_interpreter *interpreter, const pbx_enum *enumeration,
                                 const pbx_constant_use *use) {
  pbx_ctx *ctx = interpreter->ctx;
  const pbx_str name = pbx_constant_text(ctx, use, PBX_CONSTANT_NAME);
  const pbx_enum_value *value = pbx_enum_named(enumeration, name);
  if (!value)
    OPTION_FAIL(interpreter, use->value->offset, "%s has no value \"%s\"%s", enumeration->full_name.data,
                pbx_excerpt(ctx, name).data, pbx_nearest_enum_value(ctx, enumeration, name));
  return (uint64_t)(int64_t)value->number;
}

// A message's bytes lie in `message`.
static pbx_value option_value(option_interpreter *interpreter, const pbx_field *field, pbx_buffer *message) {
  pbx_ctx *ctx = interpreter->ctx;
  const pbx_constant_use use = {&interpreter->source, &interpreter->option->value, field->kind,
                                interpreter->option->name};
  if (field->kind == PBX_ENUM) return pbx_number_value(option_enum_bits(interpreter, field->enumeration, &use));
  if (pbx_kind_is_numeric(field->kind)) return pbx_number_value(pbx_constant_bits(ctx, &use));
  if (pbx_kind_is_bytes(field->kind)) {
    const pbx_bytes bytes = pbx_as_bytes(pbx_constant_text(ctx, &use, PBX_CONSTANT_STRING));
    if (field->verifies_utf8 && !pbx_utf8_is_valid(bytes))
      OPTION_FAIL(interpreter, use.value->offset, "option \"%.*s\" takes only UTF-8", PBX_SHOW(use.option));
    return pbx_bytes_value(bytes);
  }
  const pbx_text_names names = {option_find_extension, option_find_message, interpreter};
  pbx_parse_text(ctx, message, &interpreter->source, pbx_constant_text(ctx, &use, PBX_CONSTANT_MESSAGE), field->message,
                 &(pbx_text_parse_options){.is_in_proto_file = true, .names = &names});
  return pbx_bytes_value(pbx_buffer_bytes(message));
}

static void option_write_value(option_interpreter *interpreter, const pbx_field *field, const option_claim *parent) {
  const pbx_written_option *option = interpreter->option;
  if (!field->is_repeated && option_find_claim(interpreter, parent, field->number))
    OPTION_FAIL(interpreter, option->first_part.name.offset, "option \"%.*s\" is set twice", PBX_SHOW(option->name));
  pbx_buffer message = {0};
  pbx_build_value(interpreter->ctx, &interpreter->builder, field, option_value(interpreter, field, &message));
  if (!field->is_repeated && option->next)
    option_add_claim(interpreter, parent, field->number, option_keep(interpreter->ctx, pbx_buffer_bytes(&message)));
  pbx_buffer_free(interpreter->ctx, &message);
}

// The parser has limited the number of parts.
static void option_write(option_interpreter *interpreter, const pbx_type *type, const pbx_option_part *part,
                         const option_claim *parent) {
  const pbx_field *field = option_resolve(interpreter, type, part);
  if (!part->next) {
    option_write_value(interpreter, field, parent);
    return;
  }
  if (!pbx_kind_is_message(field->kind))
    OPTION_FAIL(interpreter, part->next->name.offset, "%s is not a message, so it has no fields",
                field->full_name.data);
  if (field->is_repeated)
    OPTION_FAIL(interpreter, part->next->name.offset, "%s is repeated; give each element whole, in braces",
                field->full_name.data);
  const pbx_open open = pbx_open_message(interpreter->ctx, &interpreter->builder, field);
  option_write(interpreter, field->message, part->next, option_enter(interpreter, parent, field->number));
  pbx_close_message(interpreter->ctx, &interpreter->builder, field, open);
}

void pbx_interpret_options(pbx_ctx *ctx, const pbx_option_site *site) {
  pbx_options_def *options = site->options;
  bool *is_pending = site->custom ? &options->written->has_custom : &options->written->has_standard;
  if (!*is_pending) return;
  *is_pending = false;

  option_interpreter interpreter = {.ctx = ctx, .site = site, .source = {site->file->element.name, site->file->text}};
  pbx_append_bytes(ctx, &interpreter.builder.out, options->bytes);
  const option_claim *root = NULL;
  if (options->bytes.size) { // what the first pass has set
    option_add_claim(&interpreter, NULL, 0, options->bytes);
    root = option_enter(&interpreter, NULL, 0);
  }
  for (const pbx_written_option *option = options->written->first; option; option = option->next) {
    const pbx_option_part *first = &option->first_part;
    interpreter.option = option;
    if (pbx_option_is_custom(option) == site->custom)
      option_write(&interpreter, site->type, first, root);
    else if (!site->custom && !first->is_extension) // features.(a).b rules out a later features = { ... }
      option_enter(&interpreter, root, option_resolve(&interpreter, site->type, first)->number);
    pbx_tick(ctx);
  }
  options->bytes = pbx_as_bytes(pbx_buffer_to_arena(ctx, pbx_builder_finish(ctx, &interpreter.builder)));
  pbx_buffer_free(ctx, &interpreter.builder.late_lengths);
}
