#include "stream/file.h"

#include "base/buffer.h"
#include "base/sort.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { FILE_LARGEST_READ = 1 << 30, FILE_READ_STEP = 64 << 10 };

// strerror depends on the locale, and need not be safe in threads.
static _Noreturn void fail_on_file(pbx_ctx *ctx, const char *action, pbx_str path, int code) {
  static const struct {
    int code;
    const char *text;
  } reasons[] = {
      {ENOENT, "no such file or folder"},  {ENOTDIR, "a part of the path is not a folder"},
      {EISDIR, "it is a folder"},          {EACCES, "permission denied"},
      {EPERM, "permission denied"},        {EMFILE, "too many files are open"},
      {ENFILE, "too many files are open"}, {ENAMETOOLONG, "the name is too long"},
      {ELOOP, "too many levels of links"}, {EIO, "input/output error"},
      {EILSEQ, "the name is not valid"},
  };
  if (code == ENOMEM) pbx_fail_no_memory(ctx);
  for (size_t i = 0; i < PBX_COUNT(reasons); i++)
    if (reasons[i].code == code) pbx_fail(ctx, "cannot %s \"%.*s\": %s", action, PBX_SHOW(path), reasons[i].text);
  pbx_fail(ctx, "cannot %s \"%.*s\": system error %d", action, PBX_SHOW(path), code);
}

// The system would stop at a zero byte, and so open some other file.
static const char *terminated_path(pbx_ctx *ctx, pbx_str path) {
  if (path.size && memchr(path.data, 0, path.size)) fail_on_file(ctx, "open", path, EILSEQ);
  return pbx_copy_str(ctx, path).data;
}

typedef struct {
  pbx_str path;
  void *handle; // the system's; NULL until it is open
  pbx_folder entries;
} folder_listing;

static bool is_dot_entry(pbx_str name) { return pbx_str_is(name, ".") || pbx_str_is(name, ".."); }

#ifdef _WIN32

#define WIN32_LEAN_AND_MEAN
#define NOGDI
#include <io.h>
#include <windows.h>

static const wchar_t *wide_path(pbx_ctx *ctx, pbx_str path) {
  const char *narrow = terminated_path(ctx, path);
  const int count = MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, narrow, -1, NULL, 0);
  if (count <= 0) fail_on_file(ctx, "open", path, EILSEQ);
  wchar_t *wide = PBX_NEW_ARRAY(ctx, wchar_t, (size_t)count);
  MultiByteToWideChar(CP_UTF8, 0, narrow, -1, wide, count);
  return wide;
}

static char *narrow_path(pbx_ctx *ctx, const wchar_t *wide) {
  const int size = WideCharToMultiByte(CP_UTF8, 0, wide, -1, NULL, 0, NULL, NULL);
  char *narrow = PBX_NEW_ARRAY(ctx, char, (size_t)size + 1);
  WideCharToMultiByte(CP_UTF8, 0, wide, -1, narrow, size, NULL, NULL);
  return narrow;
}

static bool is_standard_input(pbx_str path) { return pbx_str_is(path, "/dev/stdin"); }

static void open_descriptor(pbx_ctx *ctx, pbx_file_handle *file) {
  if (pbx_file_kind_of(ctx, file->path) == PBX_IS_FOLDER) fail_on_file(ctx, "read", file->path, EISDIR);
  file->descriptor =
      is_standard_input(file->path) ? _dup(0) : _wopen(wide_path(ctx, file->path), _O_RDONLY | _O_NOINHERIT);
  if (file->descriptor < 0) fail_on_file(ctx, "open", file->path, errno);
  file->is_open = true;
  _setmode(file->descriptor, _O_BINARY);
}

static ptrdiff_t read_descriptor(const pbx_file_handle *file, uint8_t *to, size_t size) {
  return _read(file->descriptor, to, (unsigned)size);
}

static void close_descriptor(int descriptor) { _close(descriptor); }

static pbx_file_kind kind_of_attributes(DWORD attributes) {
  if (attributes == INVALID_FILE_ATTRIBUTES) return PBX_IS_MISSING;
  return attributes & FILE_ATTRIBUTE_DIRECTORY ? PBX_IS_FOLDER : PBX_IS_FILE;
}

pbx_file_kind pbx_file_kind_of(pbx_ctx *ctx, pbx_str path) {
  return is_standard_input(path) ? PBX_IS_FILE : kind_of_attributes(GetFileAttributesW(wide_path(ctx, path)));
}

static void read_folder(pbx_ctx *ctx, void *state) {
  folder_listing *listing = state;
  WIN32_FIND_DATAW found;
  const HANDLE search = FindFirstFileW(wide_path(ctx, pbx_join_path(ctx, listing->path, PBX_STR("*"))), &found);
  if (search == INVALID_HANDLE_VALUE) {
    const DWORD code = GetLastError();
    if (code == ERROR_FILE_NOT_FOUND) return;
    fail_on_file(ctx, "list", listing->path, code == ERROR_ACCESS_DENIED ? EACCES : ENOENT);
  }
  listing->handle = search;
  do {
    pbx_tick(ctx);
    const pbx_folder_entry entry = {pbx_str_of(narrow_path(ctx, found.cFileName)),
                                    kind_of_attributes(found.dwFileAttributes),
                                    (found.dwFileAttributes & FILE_ATTRIBUTE_REPARSE_POINT) != 0};
    if (!is_dot_entry(entry.name)) PBX_PUSH(ctx, listing->entries, entry);
  } while (FindNextFileW(search, &found));
  if (GetLastError() != ERROR_NO_MORE_FILES) fail_on_file(ctx, "list", listing->path, EIO);
}

static void close_folder(void *handle) { FindClose(handle); }

pbx_str pbx_real_path(pbx_ctx *ctx, pbx_str path) {
  enum { LONGEST = 4096 };
  wchar_t wide[LONGEST];
  const HANDLE handle = CreateFileW(wide_path(ctx, path), 0, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                                    NULL, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS, NULL);
  if (handle == INVALID_HANDLE_VALUE) return PBX_STR("");
  const DWORD count = GetFinalPathNameByHandleW(handle, wide, LONGEST, 0);
  CloseHandle(handle);
  if (count == 0 || count >= LONGEST) return PBX_STR("");
  char *narrow = narrow_path(ctx, wide);
  for (char *at = narrow; *at; at++)
    if (*at == '\\') *at = '/';
  // The result is //?/C:/folder or //?/UNC/server/share.
  const pbx_str real = pbx_str_of(narrow);
  if (pbx_str_starts_with(real, PBX_STR("//?/UNC/"))) return pbx_format(ctx, "//%s", narrow + 8);
  return pbx_str_starts_with(real, PBX_STR("//?/")) ? pbx_str_from(real, 4) : real;
}

#else

#include <dirent.h>
#include <poll.h>
#include <unistd.h>

static void open_descriptor(pbx_ctx *ctx, pbx_file_handle *file) {
  file->descriptor = open(terminated_path(ctx, file->path), O_RDONLY | O_CLOEXEC | O_NOCTTY);
  if (file->descriptor < 0) fail_on_file(ctx, "open", file->path, errno);
  file->is_open = true;
  struct stat status;
  file->may_block = fstat(file->descriptor, &status) != 0 || !S_ISREG(status.st_mode);
}

// Gives up with EINTR now and then, so that a query on a silent pipe can be interrupted.
static ptrdiff_t read_descriptor(const pbx_file_handle *file, uint8_t *to, size_t size) {
  enum { PATIENCE_MILLISECONDS = 100 };
  struct pollfd waiting = {.fd = file->descriptor, .events = POLLIN};
  if (file->may_block && poll(&waiting, 1, PATIENCE_MILLISECONDS) <= 0) {
    errno = EINTR;
    return -1;
  }
  return read(file->descriptor, to, size);
}

static void close_descriptor(int descriptor) { close(descriptor); }

pbx_file_kind pbx_file_kind_of(pbx_ctx *ctx, pbx_str path) {
  struct stat status;
  if (stat(terminated_path(ctx, path), &status) != 0) return PBX_IS_MISSING;
  return S_ISDIR(status.st_mode) ? PBX_IS_FOLDER : PBX_IS_FILE;
}

static pbx_folder_entry examine_entry(pbx_ctx *ctx, pbx_str folder, pbx_str name) {
  pbx_folder_entry entry = {.name = pbx_copy_str(ctx, name)};
  const pbx_mark mark = pbx_mark_arena(ctx);
  const pbx_str path = pbx_join_path(ctx, folder, name);
  struct stat status;
  entry.is_link = lstat(path.data, &status) == 0 && S_ISLNK(status.st_mode);
  entry.kind = pbx_file_kind_of(ctx, path);
  pbx_rewind(ctx, mark);
  return entry;
}

static void read_folder(pbx_ctx *ctx, void *state) {
  folder_listing *listing = state;
  listing->handle = opendir(terminated_path(ctx, listing->path));
  if (!listing->handle) fail_on_file(ctx, "list", listing->path, errno);
  for (;;) {
    pbx_tick(ctx);
    errno = 0;
    const struct dirent *found = readdir(listing->handle);
    if (!found) break;
    const pbx_str name = pbx_str_of(found->d_name);
    if (!is_dot_entry(name)) PBX_PUSH(ctx, listing->entries, examine_entry(ctx, listing->path, name));
  }
  if (errno) fail_on_file(ctx, "list", listing->path, errno);
}

static void close_folder(void *handle) { closedir(handle); }

pbx_str pbx_real_path(pbx_ctx *ctx, pbx_str path) {
  char real[PATH_MAX];
  return realpath(terminated_path(ctx, path), real) ? pbx_copy_str(ctx, pbx_str_of(real)) : PBX_STR("");
}

#endif

void pbx_file_open(pbx_ctx *ctx, pbx_file_handle *file, pbx_str path) {
  const pbx_mark mark = pbx_mark_arena(ctx);
  *file = (pbx_file_handle){.path = path};
  open_descriptor(ctx, file);
  pbx_rewind(ctx, mark);
}

void pbx_file_close(pbx_file_handle *file) {
  if (file->is_open) close_descriptor(file->descriptor);
  file->is_open = false;
}

size_t pbx_file_read(pbx_ctx *ctx, pbx_file_handle *file, uint8_t *to, size_t size) {
  for (;;) {
    pbx_check_interrupt(ctx);
    const ptrdiff_t count = read_descriptor(file, to, pbx_min(size, FILE_LARGEST_READ));
    if (count >= 0) return (size_t)count;
    if (errno != EINTR && errno != EAGAIN) fail_on_file(ctx, "read", file->path, errno);
  }
}

typedef struct {
  pbx_str path;
  size_t limit;
  pbx_file_handle file;
  pbx_buffer content;
} whole_file;

static void read_whole_file(pbx_ctx *ctx, void *state) {
  whole_file *whole = state;
  pbx_file_open(ctx, &whole->file, whole->path);
  for (size_t count = 1; count > 0;) {
    count = pbx_file_read(ctx, &whole->file, pbx_reserve(ctx, &whole->content, FILE_READ_STEP), FILE_READ_STEP);
    whole->content.size += count;
    if (whole->content.size > whole->limit)
      pbx_fail(ctx, "cannot read \"%.*s\": it is larger than the limit of %zu MB", PBX_SHOW(whole->path),
               whole->limit >> 20);
  }
}

pbx_bytes pbx_read_file(pbx_ctx *ctx, pbx_str path, size_t limit) {
  whole_file whole = {.path = path, .limit = limit};
  const pbx_status status = pbx_try(ctx, read_whole_file, &whole);
  pbx_file_close(&whole.file);
  if (status != PBX_OK) pbx_fail_again(ctx);
  return pbx_as_bytes(pbx_buffer_to_arena(ctx, &whole.content));
}

static int compare_folder_entries(const void *a, const void *b) {
  return pbx_str_compare(((const pbx_folder_entry *)a)->name, ((const pbx_folder_entry *)b)->name);
}

pbx_folder pbx_list_folder(pbx_ctx *ctx, pbx_str path) {
  folder_listing listing = {.path = path.size ? path : PBX_STR(".")};
  const pbx_status status = pbx_try(ctx, read_folder, &listing);
  if (listing.handle) close_folder(listing.handle);
  if (status != PBX_OK) pbx_fail_again(ctx);
  pbx_sort(ctx, listing.entries.items, listing.entries.count, sizeof(pbx_folder_entry), compare_folder_entries);
  return listing.entries;
}

pbx_str pbx_join_path(pbx_ctx *ctx, pbx_str folder, pbx_str name) {
  const bool needs_separator = folder.size && !pbx_is_path_separator(folder.data[folder.size - 1]);
  return pbx_format(ctx, "%.*s%s%.*s", PBX_SHOW(folder), needs_separator ? "/" : "", PBX_SHOW(name));
}
