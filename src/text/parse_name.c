// Finds what a name in the text stands for: a field, a group, an extension, or the type in an Any.
#include "base/suggest.h"
#include "schema/any.h"
#include "schema/pool.h"
#include "text/parser.h"

// A group goes by its type's name, which is its field's but for the letter case.
static const pbx_field *text_group_named(const pbx_type *type, pbx_str name) {
  for (size_t i = 0; i < type->field_count; i++)
    if (type->fields[i].kind == PBX_GROUP && pbx_str_equal(type->fields[i].text_name, name)) return &type->fields[i];
  return NULL;
}

static const pbx_field *text_extension_named(const pbx_text_parser *parser, const char *at, const pbx_type *type,
                                             pbx_str name) {
  const pbx_text_names *names = parser->options->names;
  if (!type->is_extendable) return NULL;
  if (!names) return pbx_find_extension_named(parser->ctx, type, name);
  return names->find_extension(parser->ctx, names->self, type, name, (size_t)(at - parser->source->text.data));
}

const char *pbx_text_read_field_name(pbx_text_parser *parser, const char *at, const pbx_type *type,
                                     const pbx_field **field, pbx_str *name) {
  if (*at == '[') {
    const char *next = pbx_text_read_bracketed(parser, at, name);
    *field = text_extension_named(parser, at, type, *name);
    return next;
  }
  *name = pbx_text_word(parser, at);
  *field = pbx_field_named(type, *name);
  if (!*field) *field = text_group_named(type, *name);
  return pbx_text_skip_space(parser, at + name->size);
}

static bool text_is_reserved(const pbx_type *type, pbx_str name) {
  const pbx_reserved_def *reserved = &type->def->reserved;
  for (size_t i = 0; i < reserved->name_count; i++)
    if (pbx_str_equal(reserved->names[i].text, name)) return true;
  return false;
}

static const char *text_nearest_field(pbx_ctx *ctx, const pbx_type *type, pbx_str name) {
  pbx_suggestion nearest = {.wanted = name};
  for (size_t i = 0; i < type->field_count; i++) pbx_suggest(&nearest, type->fields[i].text_name);
  return pbx_did_you_mean(ctx, &nearest);
}

void pbx_text_check_unknown(const pbx_text_parser *parser, const char *at, pbx_str name) {
  pbx_ctx *ctx = parser->ctx;
  const pbx_type *type = parser->level->type;
  if (parser->options->ignore_unknown || (pbx_is_name_start(*at) && text_is_reserved(type, name))) return;
  const char *owner = type->full_name.data;
  const char *shown = pbx_excerpt(ctx, name).data;
  if (pbx_is_digit(*at))
    pbx_text_fail(parser, at,
                  "expected a field name, but found \"%s\"; the text format cannot set a field by its number", shown);
  if (*at != '[')
    pbx_text_fail(parser, at, "%s has no field \"%s\"%s", owner, shown, text_nearest_field(ctx, type, name));
  if (memchr(name.data, '/', name.size))
    pbx_text_fail(parser, at, "%s is not google.protobuf.Any, so it takes no type URL", owner);
  const char *advice = type->is_extendable ? pbx_nearest_extension(ctx, type, name) : "";
  pbx_text_fail(parser, at, "%s has no extension \"%s\"%s", owner, shown, advice);
}

const pbx_type *pbx_text_any_type(const pbx_text_parser *parser, const char *at, pbx_str url) {
  pbx_ctx *ctx = parser->ctx;
  const pbx_text_names *names = parser->options->names;
  const pbx_type *any = parser->level->type;
  const pbx_str name = pbx_str_after_last(url, '/');
  const pbx_type *type = names ? names->find_message(ctx, names->self, name) : pbx_find_any_type(ctx, any, url);
  if (type) return type;
  if (names) pbx_text_fail(parser, at, "no message type \"%s\" is visible here", pbx_excerpt(ctx, name).data);
  pbx_text_fail(parser, at, "%s", pbx_why_no_any_type(ctx, any, url));
}
