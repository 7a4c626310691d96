// Ranks the known message types by how well they explain some bytes.
#ifndef PBX_MESSAGE_GUESS_H
#define PBX_MESSAGE_GUESS_H

#include "base/arena.h"
#include "schema/pool.h"

typedef struct {
  const pbx_type *type;
  double score; // from 0 to 1, with three decimals
} pbx_guess;

typedef PBX_LIST(pbx_guess) pbx_guesses;

// The types under which `message` is valid, no field at the top has a wrong wire type, and at least half the records
// there are known. The best comes first, and of equal ones that whose name sorts first.
pbx_guesses pbx_guess_types(pbx_ctx *ctx, pbx_pool *pool, pbx_bytes message);

#endif
