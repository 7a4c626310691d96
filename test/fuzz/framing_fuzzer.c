// Framed, compressed and wrapped bytes. What is read can be written and read again, compression changes nothing, and
// damage is an error exactly when keep_errors shows it.
#include "fuzz/fuzz.h"

#include "stream/compression.h"
#include "stream/crc32c.h"

#include <stdlib.h>

const char fuzz_seeds[] =
    "CREATE TEMP TABLE framings(name);"
    "INSERT INTO framings VALUES ('varint'), ('u32be'), ('u32le'), ('grpc'), ('tfrecord'), ('field=1'), ('base64'), "
    "('hex');"
    "CREATE TEMP TABLE layers(name);"
    "INSERT INTO layers VALUES ('base64'), ('hex'), ('gzip'), ('zlib'), ('zstd'), ('grpc');"
    "CREATE TEMP TABLE few(data); INSERT INTO few VALUES (x'0801'), (x''), (x'0a03616263');"
    "CREATE TEMP TABLE joined AS SELECT pb_join(data, name) AS data FROM framings, few GROUP BY name;"
    "SELECT data FROM joined UNION ALL SELECT pb_wrap(data, name) FROM joined, layers"
    " UNION ALL VALUES (x'000000002a040200089601'), (x'fffe30003800300031000d000a00')";

// The input's size picks one framing and one layer, so that each run is short.
#define FRAMING "(SELECT name FROM framings WHERE rowid = length(?1) % 8 + 1)"
#define LAYER "(SELECT name FROM layers WHERE rowid = length(?1) % 6 + 1)"

static void check_framings(fuzz_input input) {
  const bool is_clean = fuzz_holds(input, "SELECT count(error) = 0 FROM pb_split(?1, " FRAMING ", 'keep_errors')");
  if (fuzz_try(input, "SELECT * FROM pb_split(?1, " FRAMING ")") != is_clean) abort();
  fuzz_require(input, "SELECT count(*) = coalesce(max(record) + 1, 0) AND count(*) = count(data) + count(error)"
                      " FROM pb_split(?1, 'auto', 'keep_errors')");
  // The empty record in front keeps the stream from starting like a compressed one.
  fuzz_require(input, "WITH found AS (SELECT x'' AS data UNION ALL"
                      "  SELECT data FROM pb_split(?1, " FRAMING ", 'keep_errors') WHERE error IS NULL)"
                      " SELECT (SELECT pb_join(data) FROM found) = (SELECT pb_join(data) FROM"
                      "  pb_split((SELECT pb_join(data, " FRAMING ") FROM found), " FRAMING "))");
  // A stream that comes out of a decompressor arrives in pieces, as a file does.
  if (input.size >= 2 && pbx_may_be_compressed(input.data[0], input.data[1])) return;
  fuzz_require(input, "SELECT (SELECT pb_join(coalesce(data, x'ff')) FROM pb_split(?1, " FRAMING ", 'keep_errors')) ="
                      " (SELECT pb_join(coalesce(data, x'ff')) FROM pb_split(pb_wrap(?1, 'zstd'), " FRAMING
                      ", 'keep_errors'))");
}

static void check_layers(fuzz_input input) {
  fuzz_require(input, "SELECT pb_unwrap(pb_wrap(?1, " LAYER "), " LAYER ") = ?1");
  const bool is_clean = fuzz_holds(input, "SELECT pb_unwrap(?1, " LAYER ", 'null_on_error') IS NOT NULL");
  if (fuzz_try(input, "SELECT pb_unwrap(?1, " LAYER ")") != is_clean) abort();
  if (fuzz_try(input, "SELECT pb_unwrap(?1, 'confluent')")) fuzz_require(input, "SELECT json_valid(pb_confluent(?1))");
}

void fuzz_one(fuzz_input input) {
  const pbx_bytes bytes = {input.data, input.size};
  if (pbx_crc32c(bytes) != pbx_crc32c_portable(bytes)) abort();
  check_framings(input);
  check_layers(input);
}
