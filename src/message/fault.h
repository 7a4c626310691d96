// Says where a fault in a message lies. Readers keep no path as they go: it is worked out from the bad byte alone.
#ifndef PBX_MESSAGE_FAULT_H
#define PBX_MESSAGE_FAULT_H

#include "schema/schema.h"

// Makes the context's message read "byte 41 (items[2].sku): reason". Without a type, the path has field numbers.
void pbx_place_fault(pbx_ctx *ctx, const pbx_type *type, pbx_bytes message, size_t offset);

// pbx_attempt for a caller that has no use for the reason. Finding the place reads the input from its start, which
// would make an attempt on each of its parts quadratic.
bool pbx_succeeds(pbx_ctx *ctx, pbx_job *job, void *state);

#endif
