// The google/protobuf/ files that ship with protoc, as .proto text. A pool compiles one when it is first needed.
#ifndef PBX_SCHEMA_BUILTIN_H
#define PBX_SCHEMA_BUILTIN_H

#include "base/bytes.h"

typedef struct {
  const char *name; // as it is imported
  const char *package;
  const char *types; // every message and enum, named from the package down, with a space between two
  const char *source;
} pbx_builtin;

enum { PBX_BUILTIN_COUNT = 16 };

// A file comes after those that it imports.
const pbx_builtin *pbx_builtin_at(size_t index);

// NULL if there is none.
const pbx_builtin *pbx_builtin_named(pbx_str file_name);

// Whether `name`, which has no leading dot, is the full name of one of the file's types or a suffix of it.
bool pbx_builtin_declares(const pbx_builtin *file, pbx_str name);

#endif
