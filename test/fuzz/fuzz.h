// What the fuzz targets share. A target is a file NAME_fuzzer.c, and perhaps a dictionary NAME.dict, in this folder:
//
//   #include "fuzz/fuzz.h"
//
//   const char fuzz_seeds[] = "SELECT data FROM samples";
//
//   void fuzz_one(fuzz_input input) {
//     if (!fuzz_holds(input, "SELECT pb_valid(?1, 'Kinds')")) return;
//     fuzz_require(input, "SELECT pb_valid(pb_canonical(?1, 'Kinds'), 'Kinds')");
//   }
//
// SQL runs on one connection, which has the schemas and the table of test/samples. In it, ?1 is the input as a BLOB and
// ?2 is the input as TEXT. A target may also call pbext's internal functions. tools/fuzz builds and runs the targets.
#ifndef PBX_TEST_FUZZ_FUZZ_H
#define PBX_TEST_FUZZ_FUZZ_H

#include <stdint.h>

#include "base/context.h"
#include "drivers/host.h"

typedef struct {
  const uint8_t *data;
  size_t size;
} fuzz_input;

// ---- Each target defines these

// SQL that runs once, at the start. It may set up what the target needs. Each value that it selects is a seed.
extern const char fuzz_seeds[];

void fuzz_one(fuzz_input input);

// ---- In these, `sql` is one statement. It is prepared once and known by its address, so it must be a constant.

// Runs to the end, and returns false if it gives an error.
bool fuzz_try(fuzz_input input, const char *sql);

// Whether it runs without an error, gives a row, and has a true first column in each row.
bool fuzz_holds(fuzz_input input, const char *sql);

// Ends the run, as a finding, unless fuzz_holds.
void fuzz_require(fuzz_input input, const char *sql);

// ---- For the targets that need more

// Runs internal functions in a new context that takes its memory from malloc. Returns false if they fail.
bool fuzz_attempt(pbx_job *job, void *state);

// The connection, for SQL that is built from the input.
sqlite3 *fuzz_db(void);

// Replaces the connection with a new one, after an input has changed it.
void fuzz_reconnect(void);

#endif
