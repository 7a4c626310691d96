// What a new version of a file does to data that was written under the old one.
#ifndef PBX_SCHEMA_COMPARE_H
#define PBX_SCHEMA_COMPARE_H

#include "base/arena.h"
#include "schema/pool.h"

// In rising order of harm.
typedef enum {
  PBX_SAFE,     // every value reads as it did
  PBX_LOSSY,    // the encodings are compatible, but some values may read otherwise, or not at all
  PBX_BREAKING, // old values are misread or refused
} pbx_verdict;

typedef struct {
  pbx_str element; // the full name of a message, field, enum or enum value; its old one if it had one
  pbx_verdict verdict;
  pbx_str detail;
} pbx_schema_change;

typedef PBX_LIST(pbx_schema_change) pbx_schema_changes;

const char *pbx_verdict_name(pbx_verdict verdict);

// The result lies in the arena and borrows nothing. A type that has left the file is sought in the pool of `after`.
pbx_schema_changes pbx_compare_files(pbx_ctx *ctx, const pbx_file *before, const pbx_file *after);

#endif
