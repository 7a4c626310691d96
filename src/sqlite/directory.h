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

typedef struct {
  pbx_str name;
  bool is_gone; // its entries stay, and are passed over
} pbx_listed_file;

typedef struct pbx_directory_entry pbx_directory_entry;
struct pbx_directory_entry {
  pbx_str name;
  const pbx_listed_file *file;
  const pbx_directory_entry *next;
};

typedef struct {
  pbx_arena arena;
  PBX_LIST(pbx_listed_file *) files;                                             // with those that are gone
  pbx_hash_table by_file;                                                        // without them
  pbx_hash_table by_package, by_import, by_full_name, by_last_part, by_extendee; // each leads to a chain of entries
} pbx_directory;

void pbx_directory_add(pbx_ctx *ctx, pbx_directory *directory, const pbx_file_summary *summary);
void pbx_directory_remove(pbx_directory *directory, pbx_str name);

// What a pbx_provider's `search` does. It passes over the files that are keys of `hidden`.
void pbx_directory_search(pbx_ctx *ctx, const pbx_directory *directory, pbx_query query, const pbx_hash_table *hidden,
                          pbx_file_names *names);

// Whether a file declares this full name, or a name with this suffix.
bool pbx_directory_has_name(const pbx_directory *directory, pbx_str name);

#endif
