// The rules for a file as a whole: its name, package and imports, and the lite runtime.
#include "base/source.h"
#include "schema/linker.h"
#include "schema/names.h"
#include "schema/standard_options.h"

enum { LONGEST_PACKAGE = 511, MOST_PACKAGE_DOTS = 100, OPTIMIZE_FOR_LITE_RUNTIME = 3 };

static void check_package_name(pbx_ctx *ctx, const pbx_file *file) {
  const pbx_element *package = &file->def->package;
  if (package->name.size == 0) return;
  if (package->name.size > LONGEST_PACKAGE)
    PBX_REFUSE_FILE(ctx, file, package->offset, "a package name is limited to %d characters", LONGEST_PACKAGE);
  if (!pbx_is_qualified_name(package->name))
    PBX_REFUSE_FILE(ctx, file, package->offset, "\"%.*s\" is not a valid package name", PBX_SHOW(package->name));
  size_t dots = 0;
  for (size_t i = 0; i < package->name.size; i++) dots += package->name.data[i] == '.';
  if (dots > MOST_PACKAGE_DOTS)
    PBX_REFUSE_FILE(ctx, file, package->offset, "packages nest more than %d levels deep", MOST_PACKAGE_DOTS);
}

static void check_import_list(pbx_ctx *ctx, const pbx_file *file) {
  const bool is_2024 = file->def->edition >= PBX_EDITION_2024;
  pbx_hash_table seen = {0};
  for (size_t i = 0; i < file->def->import_count; i++) {
    const pbx_import_def *import = &file->def->imports[i];
    const size_t offset = import->element.offset;
    if (pbx_hash_add(ctx, &seen, import->element.name, import))
      PBX_REFUSE_FILE(ctx, file, offset, "\"%.*s\" is imported twice", PBX_SHOW(import->element.name));
    if (import->kind == PBX_IMPORT_OPTION && !is_2024)
      PBX_REFUSE_FILE(ctx, file, offset, "\"import option\" needs edition 2024");
    if (import->kind == PBX_IMPORT_WEAK && is_2024)
      PBX_REFUSE_FILE(ctx, file, offset, "edition 2024 has no weak imports; use \"import option\"");
    if (i > 0 && import[-1].kind == PBX_IMPORT_OPTION && import->kind != PBX_IMPORT_OPTION)
      PBX_REFUSE_FILE(ctx, file, offset, "this import must come before every \"import option\"");
  }
}

void pbx_check_header(pbx_ctx *ctx, const pbx_file *file) {
  if (file->name.size == 0) pbx_fail(ctx, "a file needs a name");
  if (strlen(file->name.data) != file->name.size) pbx_fail(ctx, "a file's name cannot hold a zero byte");
  check_package_name(ctx, file);
  check_import_list(ctx, file);
}

static bool is_lite_file(const pbx_file *file) {
  return pbx_option_number(pbx_options_of(&file->def->element), PBX_FILE_OPTIMIZE_FOR) == OPTIMIZE_FOR_LITE_RUNTIME;
}

static void check_full_file(pbx_ctx *ctx, const pbx_file *file) {
  for (size_t i = 0; i < file->def->import_count; i++)
    if (file->def->imports[i].kind != PBX_IMPORT_OPTION && is_lite_file(file->imports[i]))
      PBX_REFUSE_FILE(ctx, file, file->def->imports[i].element.offset,
                      "\"%s\" has optimize_for = LITE_RUNTIME, so only a file that has too can import it",
                      file->imports[i]->name.data);
}

static void check_lite_file(pbx_ctx *ctx, const pbx_file *file) {
  const pbx_file_def *def = file->def;
  if (def->service_count && (pbx_option_is_on(&def->element, PBX_FILE_CC_GENERIC_SERVICES) ||
                             pbx_option_is_on(&def->element, PBX_FILE_JAVA_GENERIC_SERVICES)))
    PBX_REFUSE_FILE(ctx, file, def->services[0].element.offset,
                    "with LITE_RUNTIME, a service needs cc_generic_services and java_generic_services to be false");
  for (size_t i = 0; i < file->extension_count; i++) {
    const pbx_field *extension = &file->extensions[i];
    if (!is_lite_file(extension->owner->file))
      PBX_REFUSE(ctx, extension, extension->def->extendee.offset,
                 "a file with LITE_RUNTIME cannot extend %s, whose file lacks it", extension->owner->full_name.data);
  }
}

void pbx_check_file(pbx_ctx *ctx, const pbx_file *file) {
  const pbx_element *element = &file->def->element;
  if (is_lite_file(file))
    check_lite_file(ctx, file);
  else
    check_full_file(ctx, file);
  if (!pbx_has_editions(file)) return;
  if (file->features.of[PBX_FEATURE_PRESENCE] == PBX_PRESENCE_LEGACY_REQUIRED)
    PBX_REFUSE_FILE(ctx, file, pbx_option_offset(file, element, "features"),
                    "LEGACY_REQUIRED cannot be the default of a file; set it on each field");
  if (pbx_option_is_on(element, PBX_FILE_JAVA_STRING_CHECK_UTF8))
    PBX_REFUSE_FILE(ctx, file, pbx_option_offset(file, element, "java_string_check_utf8"),
                    "editions have no java_string_check_utf8; use features.(pb.java).utf8_validation");
}
