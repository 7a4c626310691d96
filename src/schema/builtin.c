// The list of built-in files, and which of them declares a name.
#include "base/arena.h"
#include "schema/builtin_files.h"
#include "schema/names.h"
#include "schema/standard_options.h"
#include "wire/writer.h"

static const pbx_builtin *const builtin_files[PBX_BUILTIN_COUNT] = {
    &pbx_builtin_any,
    &pbx_builtin_duration,
    &pbx_builtin_empty,
    &pbx_builtin_field_mask,
    &pbx_builtin_struct,
    &pbx_builtin_timestamp,
    &pbx_builtin_wrappers,
    &pbx_builtin_source_context,
    &pbx_builtin_type,
    &pbx_builtin_api,
    &pbx_builtin_descriptor,
    &pbx_builtin_plugin,
    &pbx_builtin_c_sharp_features,
    &pbx_builtin_cpp_features,
    &pbx_builtin_go_features,
    &pbx_builtin_java_features,
};

const pbx_builtin *pbx_builtin_at(size_t index) { return builtin_files[index]; }

const pbx_builtin *pbx_builtin_named(pbx_str file_name) {
  for (size_t i = 0; i < PBX_BUILTIN_COUNT; i++)
    if (pbx_str_is(file_name, builtin_files[i]->name)) return builtin_files[i];
  return NULL;
}

static bool names_builtin_type(pbx_str name, pbx_str package, pbx_str type) {
  if (name.size <= type.size) return pbx_name_ends_in(type, name);
  return pbx_name_ends_in(name, type) && pbx_name_ends_in(package, (pbx_str){name.data, name.size - type.size - 1});
}

bool pbx_builtin_declares(const pbx_builtin *file, pbx_str name) {
  const pbx_str package = pbx_str_of(file->package);
  for (const char *at = file->types; *at;) {
    const pbx_str type = {at, strcspn(at, " ")};
    if (names_builtin_type(name, package, type)) return true;
    at += type.size + (at[type.size] == ' ');
  }
  return false;
}

pbx_options_def *pbx_builtin_options(pbx_ctx *ctx, const pbx_builtin *file) {
  if (!file->generated.java_class) return NULL;
  const pbx_str go_package = pbx_format(ctx, "google.golang.org/protobuf/types/known/%s", file->generated.go_package);
  pbx_buffer out = {0};
  pbx_write_len(ctx, &out, PBX_FILE_JAVA_PACKAGE, pbx_as_bytes(PBX_STR("com.google.protobuf")));
  pbx_write_len(ctx, &out, PBX_FILE_JAVA_OUTER_CLASSNAME, pbx_as_bytes(pbx_str_of(file->generated.java_class)));
  pbx_write_number(ctx, &out, pbx_tag(PBX_FILE_JAVA_MULTIPLE_FILES, PBX_WIRE_VARINT), true);
  pbx_write_len(ctx, &out, PBX_FILE_GO_PACKAGE, pbx_as_bytes(go_package));
  if (file->generated.enables_arenas)
    pbx_write_number(ctx, &out, pbx_tag(PBX_FILE_CC_ENABLE_ARENAS, PBX_WIRE_VARINT), true);
  pbx_write_len(ctx, &out, PBX_FILE_OBJC_CLASS_PREFIX, pbx_as_bytes(PBX_STR("GPB")));
  pbx_write_len(ctx, &out, PBX_FILE_CSHARP_NAMESPACE, pbx_as_bytes(PBX_STR("Google.Protobuf.WellKnownTypes")));
  pbx_options_def *options = PBX_NEW(ctx, pbx_options_def);
  options->bytes = options->runtime = pbx_as_bytes(pbx_buffer_to_arena(ctx, &out));
  return options;
}
