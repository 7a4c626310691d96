#include "stream/glob.h"

#include "base/sort.h"
#include "base/utf8.h"
#include "stream/file.h"

// Takes a character from the front. A byte that is not UTF-8 stands for itself.
static uint32_t glob_take(pbx_str *text) {
  const pbx_bytes bytes = pbx_as_bytes(*text);
  uint32_t character = 0;
  const size_t size = pbx_utf8_decode(bytes.data, bytes.data + bytes.size, &character);
  *text = pbx_str_from(*text, size ? size : 1);
  return size ? character : bytes.data[0];
}

// `set` is what stands between the brackets, after any negation.
static bool glob_set_holds(pbx_str set, uint32_t character) {
  while (set.size) {
    const uint32_t first = glob_take(&set);
    uint32_t last = first;
    if (set.size > 1 && set.data[0] == '-') {
      set = pbx_str_from(set, 1);
      last = glob_take(&set);
    }
    if (character >= first && character <= last) return true;
  }
  return false;
}

// Takes an item other than * from `pattern`. A [ that is never closed is an ordinary character.
static bool glob_item_matches(pbx_str *pattern, uint32_t character) {
  const uint32_t item = glob_take(pattern);
  if (item == '[' && pattern->size > 1) {
    const bool is_negated = pattern->data[0] == '!' || pattern->data[0] == '^';
    const pbx_str rest = pbx_str_from(*pattern, is_negated);
    const char *close = memchr(rest.data + 1, ']', rest.size - 1);
    if (close) {
      *pattern = pbx_str_between(close + 1, rest.data + rest.size);
      return glob_set_holds(pbx_str_between(rest.data, close), character) != is_negated;
    }
  }
  return item == '?' || item == character;
}

// Only the latest * ever needs to take more, so this never backtracks further.
static bool glob_matches(pbx_str pattern, pbx_str name) {
  if (name.data[0] == '.' && pattern.data[0] != '.') return false;
  pbx_str after_star = {0}, retry = {0};
  while (name.size) {
    if (pattern.size && pattern.data[0] == '*') {
      after_star = pattern = pbx_str_from(pattern, 1);
      retry = name;
    } else if (!pattern.size || !glob_item_matches(&pattern, glob_take(&name))) {
      if (!after_star.data) return false;
      glob_take(&retry);
      pattern = after_star;
      name = retry;
    }
  }
  while (pattern.size && pattern.data[0] == '*') pattern = pbx_str_from(pattern, 1);
  return pattern.size == 0;
}

static bool is_glob_wildcard(char c) { return c == '*' || c == '?' || c == '['; }

// `pattern` around its first part that has a wildcard.
typedef struct {
  pbx_str before, part, after;
} glob_parts;

static glob_parts split_glob(pbx_str pattern) {
  size_t start = 0, end = 0;
  for (; end < pattern.size && !is_glob_wildcard(pattern.data[end]); end++)
    if (pbx_is_path_separator(pattern.data[end])) start = end + 1;
  if (end == pattern.size) start = end;
  while (end < pattern.size && !pbx_is_path_separator(pattern.data[end])) end++;
  size_t next = end;
  while (next < pattern.size && pbx_is_path_separator(pattern.data[next])) next++;
  return (glob_parts){{pattern.data, start}, {pattern.data + start, end - start}, pbx_str_from(pattern, next)};
}

static void expand_glob(pbx_ctx *ctx, pbx_disk_paths *found, pbx_str base, pbx_str pattern, unsigned depth) {
  if (depth > PBX_MAX_DEPTH) pbx_fail(ctx, "\"%.*s\" is more than 100 folders deep", PBX_SHOW(base));
  const glob_parts parts = split_glob(pattern);
  const pbx_str path = parts.before.size ? pbx_join_path(ctx, base, parts.before) : base;
  if (parts.part.size == 0) {
    if (pbx_file_kind_of(ctx, path) == PBX_IS_FILE) PBX_PUSH(ctx, *found, path);
    return;
  }
  if (path.size && pbx_file_kind_of(ctx, path) != PBX_IS_FOLDER) return;
  const bool is_recursive = pbx_str_is(parts.part, "**");
  if (is_recursive) expand_glob(ctx, found, path, parts.after.size ? parts.after : PBX_STR("*"), depth + 1);
  const pbx_str rest = is_recursive ? pbx_str_from(pattern, parts.before.size) : parts.after;
  const pbx_folder folder = pbx_list_folder(ctx, path);
  for (size_t i = 0; i < folder.count; i++) {
    const pbx_folder_entry *entry = &folder.items[i];
    if (is_recursive && entry->is_link) continue; // it could lead in a circle
    if (glob_matches(parts.part, entry->name))
      expand_glob(ctx, found, pbx_join_path(ctx, path, entry->name), rest, depth + 1);
  }
}

static int compare_file_names(const void *a, const void *b) {
  return pbx_str_compare(*(const pbx_str *)a, *(const pbx_str *)b);
}

pbx_disk_paths pbx_glob(pbx_ctx *ctx, pbx_str pattern) {
  pbx_disk_paths found = {0};
  const pbx_file_kind kind = pbx_file_kind_of(ctx, pattern);
  if (kind == PBX_IS_FOLDER)
    pbx_fail(ctx, "\"%.*s\" is a folder; its files are \"%s\"", PBX_SHOW(pattern),
             pbx_join_path(ctx, pattern, PBX_STR("*")).data);
  if (kind == PBX_IS_FILE) {
    PBX_PUSH(ctx, found, pbx_copy_str(ctx, pattern));
    return found;
  }
  expand_glob(ctx, &found, PBX_STR(""), pattern, 0);
  if (found.count == 0) pbx_fail(ctx, "no file matches \"%.*s\"", PBX_SHOW(pattern));
  pbx_sort(ctx, found.items, found.count, sizeof(pbx_str), compare_file_names);
  size_t kept = 1; // two ** can reach one file in several ways
  for (size_t i = 1; i < found.count; i++)
    if (!pbx_str_equal(found.items[i], found.items[kept - 1])) found.items[kept++] = found.items[i];
  found.count = kept;
  return found;
}
