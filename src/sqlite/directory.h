// Which stored file declares, extends or imports which name, known without compiling any. All zeros is an empty one.
#ifndef PBX_SQLITE_DIRECTORY_H
#define PBX_SQLITE_DIRECTORY_H

#include "base/arena.h"
#include "schema/pool.h"

// What a row of pb_schemas_data says of its file. The lists have a line for each name.
typedef struct {
  pbx_str name, package, imports, symbols, extendees;
} pbx_file_summary;

// Its lists lie in the arena.
pbx_file_summary pbx_summarize_file(pbx_ctx *ctx, const pbx_file *file);

typedef struct pbx_directory_entry pbx_directory_entry;
struct pbx_directory_entry {
  pbx_str name, file;
  const pbx_directory_entry *next;
};

// Each table leads to a chain of entries.
typedef struct {
  pbx_arena arena;
  pbx_hash_table by_file, by_package, by_import, by_full_name, by_last_part, by_extendee;
  PBX_LIST(pbx_str) files;
} pbx_directory;

void pbx_directory_add(pbx_ctx *ctx, pbx_directory *directory, const pbx_file_summary *file);

// What a pbx_provider's `search` does. It passes over the files that are keys of `hidden`.
void pbx_directory_search(pbx_ctx *ctx, const pbx_directory *directory, pbx_query query, const pbx_hash_table *hidden,
                          pbx_file_names *names);

// Whether a file declares this full name, or a name with this suffix.
bool pbx_directory_has_name(const pbx_directory *directory, pbx_str name);

#endif
