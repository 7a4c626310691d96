// The phases of linking one file, which link.c runs in this order. Only this folder sees them.
//
// The phases that build run in the file's arena, and those that only check run in the pool's temporary one.
#ifndef PBX_SCHEMA_LINKER_H
#define PBX_SCHEMA_LINKER_H

#include "base/arena.h"
#include "base/buffer.h"
#include "schema/link.h"
#include "schema/pool_state.h"

// A declaration that has options.
typedef struct {
  pbx_element_kind kind;
  pbx_element *element;
  pbx_str full_name; // for a file, its package; for an extension range, its message's
} pbx_optioned;

// Files, and the packages that they are in.
typedef struct {
  pbx_hash_table files, packages;
  PBX_LIST(const pbx_file *) list;
  size_t followed; // how many of the list have had their public imports added
} pbx_import_set;

// Its tables and lists lie in the temporary arena.
struct pbx_linker {
  pbx_unit *unit;
  pbx_file *file;
  pbx_hash_table symbols; // all that the file declares, by full name
  pbx_import_set imports, option_imports;
  PBX_LIST(pbx_optioned) optioned;
  const pbx_type *options_types[PBX_ELEMENT_METHOD + 1];
  const pbx_symbol *repeated, *original; // a name that the file shares with its twin
  uint64_t name_bytes;                   // of the full names made so far
  pbx_buffer name;                       // room to put a name together
};

static inline pbx_arena *pbx_use_temporary_arena(pbx_ctx *ctx, const pbx_linker *linker) {
  return pbx_use_arena(ctx, &linker->file->pool->temporary);
}

static inline bool pbx_has_editions(const pbx_file *file) { return file->def->edition >= PBX_EDITION_2023; }

// " on line 12", or nothing for a file that has no text.
const char *pbx_on_line(pbx_ctx *ctx, const pbx_file *file, size_t offset);

// ---- scope.c: what a name means

void pbx_note_imports(pbx_ctx *ctx, pbx_linker *linker);

// Whether the linker's file may use the types of `other`.
bool pbx_is_imported(pbx_ctx *ctx, pbx_linker *linker, const pbx_file *other, bool for_option);

// A symbol of this file or of one that it imports. NULL if there is none.
const pbx_symbol *pbx_find_visible(pbx_ctx *ctx, pbx_linker *linker, pbx_str full_name, bool for_option);

typedef enum { PBX_USE_FIELD_TYPE, PBX_USE_MESSAGE, PBX_USE_OPTION } pbx_name_use;

// Resolves a name that stands in `scope`, in the declaration `subject`. Fails unless it is a message or an enum that
// may be used here, or only a message; an option's name may be any symbol.
const pbx_symbol *pbx_resolve(pbx_ctx *ctx, pbx_linker *linker, pbx_str scope, pbx_str subject, pbx_name_def name,
                              pbx_name_use use);

// ---- declare.c: makes the types, with their names

void pbx_declare_file(pbx_ctx *ctx, pbx_linker *linker);

// A long name is repeated in the full name of all that is inside it. This fails before that takes up all memory.
void pbx_count_name_bytes(pbx_ctx *ctx, pbx_linker *linker, size_t size, size_t offset);
PBX_COLD _Noreturn void pbx_fail_conflict(pbx_ctx *ctx, const pbx_symbol *symbol, const pbx_symbol *other);

// "a message", "an enum value", ...
const char *pbx_symbol_noun(pbx_symbol_kind kind);

// ---- connect.c: points each field and method at the types that it names

void pbx_connect_file(pbx_ctx *ctx, pbx_linker *linker);

// The extension range of `type` that holds `number`. NULL if there is none.
const pbx_range_def *pbx_extension_range_of(const pbx_type *type, int32_t number);

// ---- derive.c: what options and features make of each type and field

void pbx_derive_file(pbx_ctx *ctx, pbx_file *file);
pbx_features pbx_field_features(const pbx_field *field);
pbx_features pbx_enum_features(const pbx_enum *enumeration);

// ---- default_value.c

void pbx_parse_default(pbx_ctx *ctx, pbx_field *field);

// ---- check_*.c: the rules

void pbx_check_header(pbx_ctx *ctx, const pbx_file *file);
void pbx_check_file(pbx_ctx *ctx, const pbx_file *file);
void pbx_check_type(pbx_ctx *ctx, const pbx_type *type);
void pbx_check_enum(pbx_ctx *ctx, const pbx_enum *enumeration);
void pbx_check_field(pbx_ctx *ctx, const pbx_field *field);
void pbx_check_message_numbers(pbx_ctx *ctx, const pbx_type *type);
void pbx_check_enum_numbers(pbx_ctx *ctx, const pbx_enum *enumeration);
void pbx_check_declarations(pbx_ctx *ctx, const pbx_type *type);
void pbx_check_declared_extensions(pbx_ctx *ctx, const pbx_file *file);
void pbx_check_style(pbx_ctx *ctx, const pbx_file *file);
void pbx_check_features(pbx_ctx *ctx, const pbx_file *file, const pbx_optioned *owner);
void pbx_check_feature_support(pbx_ctx *ctx, const pbx_file *file);
bool pbx_has_custom_json_name(pbx_ctx *ctx, const pbx_field *field);

// Also sets the options' `runtime`, in the file's arena.
void pbx_check_option_values(pbx_ctx *ctx, pbx_linker *linker, const pbx_optioned *owner, const pbx_type *type);

// Where the option with this name is written, or else where the declaration is.
size_t pbx_option_offset(const pbx_file *file, const pbx_element *element, const char *name);

#endif
