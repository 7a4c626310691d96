// The google/protobuf/ files that ship with protoc, as .proto text. A pool compiles one when it is first needed.
#ifndef PBX_SCHEMA_BUILTIN_H
#define PBX_SCHEMA_BUILTIN_H

#include "base/context.h"
#include "schema/descriptor.h"

typedef struct {
  const char *name; // as it is imported
  const char *package;
  const char *types; // every message and enum, named from the package down, with a space between two

  // What differs among the file options of the well-known types. Those are kept out of `source`, since reading them
  // there would need all of descriptor.proto, which takes twenty times as long to compile.
  struct {
    const char *java_class, *go_package;
    bool enables_arenas;
  } generated;
  const char *source;
} pbx_builtin;

enum { PBX_BUILTIN_COUNT = 16 };

// A file comes after those that it imports.
const pbx_builtin *pbx_builtin_at(size_t index);

// NULL if there is none.
const pbx_builtin *pbx_builtin_named(pbx_str file_name);

// Whether `name`, which has no leading dot, is the full name of one of the file's types or a suffix of it.
bool pbx_builtin_declares(const pbx_builtin *file, pbx_str name);

// The file options that `source` leaves out. NULL if there are none.
pbx_options_def *pbx_builtin_options(pbx_ctx *ctx, const pbx_builtin *file);

#endif
