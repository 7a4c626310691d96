#include "schema/names.h"

#include "base/arena.h"

pbx_str pbx_name_in_scope(pbx_ctx *ctx, pbx_str scope, pbx_str name) {
  return pbx_format(ctx, "%.*s%s%.*s", PBX_SHOW(scope), scope.size ? "." : "", PBX_SHOW(name));
}

pbx_str pbx_name_tail_like(pbx_str name, pbx_str model) {
  pbx_str scope = pbx_scope_of(name);
  for (size_t i = 0; i < model.size && scope.size; i++)
    if (model.data[i] == '.') scope = pbx_scope_of(scope);
  return scope.size ? pbx_str_from(name, scope.size + 1) : name;
}

bool pbx_is_simple_name(pbx_str name) {
  for (size_t i = 0; i < name.size; i++)
    if (!pbx_is_name_part(name.data[i])) return false;
  return name.size > 0;
}

bool pbx_is_qualified_name(pbx_str name) {
  bool needs_part = true;
  for (size_t i = 0; i < name.size; i++) {
    if (name.data[i] == '.' ? needs_part : !pbx_is_name_part(name.data[i])) return false;
    needs_part = name.data[i] == '.';
  }
  return !needs_part;
}

static pbx_str camel_case(pbx_ctx *ctx, pbx_str name, bool starts_upper, pbx_str suffix) {
  char *const result = pbx_alloc(ctx, name.size + suffix.size + 1);
  char *to = result;
  bool is_word_start = starts_upper;
  for (size_t i = 0; i < name.size; i++) {
    const char c = name.data[i];
    if (c != '_') *to++ = (char)(is_word_start ? pbx_to_upper(c) : c);
    is_word_start = c == '_';
  }
  memcpy(to, suffix.data, suffix.size + 1);
  return pbx_str_between(result, to + suffix.size);
}

pbx_str pbx_default_json_name(pbx_ctx *ctx, pbx_str field_name) {
  return memchr(field_name.data, '_', field_name.size) ? camel_case(ctx, field_name, false, PBX_STR("")) : field_name;
}

pbx_str pbx_map_entry_name(pbx_ctx *ctx, pbx_str field_name) {
  return camel_case(ctx, field_name, true, PBX_STR("Entry"));
}
