// Dotted names, and the names that protobuf derives from others.
#ifndef PBX_SCHEMA_NAMES_H
#define PBX_SCHEMA_NAMES_H

#include "base/context.h"

// All but the last part: "a.b" for "a.b.C", and empty for "C".
static inline pbx_str pbx_scope_of(pbx_str name) {
  const size_t last = pbx_str_after_last(name, '.').size;
  return (pbx_str){name.data, last < name.size ? name.size - last - 1 : 0};
}

// Whether `tail` is the last part of `name`, or several of the last, or all.
static inline bool pbx_name_ends_in(pbx_str name, pbx_str tail) {
  return pbx_str_ends_with(name, tail) && (name.size == tail.size || name.data[name.size - tail.size - 1] == '.');
}

// A type's name as a user gives it, without a URL's prefix or a leading dot.
static inline pbx_str pbx_bare_type_name(pbx_str given) {
  const pbx_str name = pbx_str_after_last(given, '/');
  return pbx_str_from(name, pbx_str_starts_with(name, PBX_STR(".")));
}

// "scope.name", or the name alone in the empty scope.
pbx_str pbx_name_in_scope(pbx_ctx *ctx, pbx_str scope, pbx_str name);

// As many of the last parts of `name` as `model` has.
pbx_str pbx_name_tail_like(pbx_str name, pbx_str model);

// Letters, digits and underscores, and at least one. A descriptor may start a name with a digit.
bool pbx_is_simple_name(pbx_str name);
bool pbx_is_qualified_name(pbx_str name);

// "fooBar" for "foo_bar". It is `field_name` itself if that has no underscore.
pbx_str pbx_default_json_name(pbx_ctx *ctx, pbx_str field_name);

// "FooBarEntry" for "foo_bar".
pbx_str pbx_map_entry_name(pbx_ctx *ctx, pbx_str field_name);

#endif
