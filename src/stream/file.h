// Files, pipes and folders, the same on POSIX and Windows. Paths are UTF-8, and results lie in the arena.
//
// A failure reads `cannot open "logs/a.pb": no such file or folder`.
#ifndef PBX_STREAM_FILE_H
#define PBX_STREAM_FILE_H

#include "base/arena.h"

// All zeros is closed. Its owner closes it, also after a failure.
typedef struct {
  bool is_open;
  bool may_block; // a pipe or a terminal
  int descriptor;
  pbx_str path; // borrowed
} pbx_file_handle;

void pbx_file_open(pbx_ctx *ctx, pbx_file_handle *file, pbx_str path);
void pbx_file_close(pbx_file_handle *file);

// Waits for the first byte only, and returns how many came: 0 at the end.
size_t pbx_file_read(pbx_ctx *ctx, pbx_file_handle *file, uint8_t *to, size_t size);

// The whole file, followed by a zero byte. Fails if it has more than `limit` bytes.
pbx_bytes pbx_read_file(pbx_ctx *ctx, pbx_str path, size_t limit);

// Links are followed. Pipes and devices count as files.
typedef enum { PBX_IS_MISSING, PBX_IS_FILE, PBX_IS_FOLDER } pbx_file_kind;
pbx_file_kind pbx_file_kind_of(pbx_ctx *ctx, pbx_str path);

typedef struct {
  pbx_str name;
  pbx_file_kind kind; // missing for a link that leads nowhere
  bool is_link;
} pbx_folder_entry;

typedef PBX_LIST(pbx_folder_entry) pbx_folder;

// In name order, without . and .. The empty path is the current folder.
pbx_folder pbx_list_folder(pbx_ctx *ctx, pbx_str path);

// The absolute path, with links resolved and / between its parts, so that two names of one file give the same text.
// Empty if there is none, as for a missing file or a pipe.
pbx_str pbx_real_path(pbx_ctx *ctx, pbx_str path);

// "folder/name", or `name` when `folder` is empty.
pbx_str pbx_join_path(pbx_ctx *ctx, pbx_str folder, pbx_str name);

#ifdef _WIN32
#define PBX_PATH_LIST_SEPARATOR ';'
static inline bool pbx_is_path_separator(char c) { return c == '/' || c == '\\'; }
#else
#define PBX_PATH_LIST_SEPARATOR ':'
static inline bool pbx_is_path_separator(char c) { return c == '/'; }
#endif

#endif
