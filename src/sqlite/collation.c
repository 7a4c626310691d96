// The collation pb_uint64. Unsigned values above 2^63-1 are decimal TEXT, which SQLite already puts after every
// INTEGER.
#include "base/sort.h"
#include "sqlite/registry.h"

static pbx_bytes without_leading_zeros(const void *text, int size) {
  pbx_bytes digits = {text, (size_t)size};
  while (digits.size > 0 && digits.data[0] == '0') digits = (pbx_bytes){digits.data + 1, digits.size - 1};
  return digits;
}

static int collate_uint64(void *state, int a_size, const void *a, int b_size, const void *b) {
  (void)state;
  const pbx_bytes x = without_leading_zeros(a, a_size);
  const pbx_bytes y = without_leading_zeros(b, b_size);
  return x.size == y.size ? pbx_bytes_compare(x, y) : PBX_COMPARE(x.size, y.size);
}

int pbx_create_collation(pbx_connection *connection) {
  return sqlite3_create_collation(connection->db, "pb_uint64", SQLITE_UTF8, NULL, collate_uint64);
}
