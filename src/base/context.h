// The context of one piece of work: where its memory comes from, and where a failure goes.
//
// pbx_fail jumps to the nearest pbx_try, and the context owns all memory, so the code between neither checks nor
// cleans up. Any function that takes a context may fail. Never fail across a frame of SQLite, zlib or zstd: each
// callback that they make needs a pbx_try of its own.
#ifndef PBX_BASE_CONTEXT_H
#define PBX_BASE_CONTEXT_H

#include "base/bytes.h"

#include <stdarg.h>

enum {
  PBX_MAX_DEPTH = 100, // levels of nesting below the outermost, in any input
  PBX_MAX_MESSAGE = 2048,
  PBX_MAX_INPUTS = 4,
};

typedef enum {
  PBX_OK,
  PBX_ERROR,   // bad input of any kind
  PBX_TOO_BIG, // past the host's limit on length
  PBX_NO_MEMORY,
  PBX_INTERRUPTED,
  PBX_HOST_FAILED, // for a reason that is not in the input, such as a locked database; see host_code
} pbx_status;

// What the program around the core provides.
typedef struct pbx_host pbx_host;
struct pbx_host {
  void *(*resize)(void *block, size_t size); // as realloc, aligned to 8 bytes
  void (*release)(void *block);
  bool (*is_interrupted)(const pbx_host *host);
  size_t (*max_length)(const pbx_host *host); // of a message, record or result; below 2 GB
};

// Memory that is freed all at once. All zeros is an empty arena.
typedef struct {
  uint8_t *at, *end; // what is left of the newest block
  struct pbx_arena_block *newest;
  struct pbx_arena_block *spare; // kept by a rewind, so that a loop does not allocate on each turn
} pbx_arena;

typedef struct pbx_ctx pbx_ctx;

// Bytes that are being read, and how to put a fault in them into words.
typedef struct pbx_input pbx_input;
struct pbx_input {
  pbx_bytes bytes;
  const void *schema;
  void (*explain)(pbx_ctx *ctx, const pbx_input *input, size_t offset); // rewrites the message
};

// It points into itself, so it must not be moved.
struct pbx_ctx {
  pbx_arena *arena; // where pbx_alloc takes from
  const pbx_host *host;
  struct pbx_jump *jump;
  uint32_t ticks; // until the next look for an interrupt
  pbx_status status;
  int host_code; // the host's own code for PBX_HOST_FAILED
  pbx_arena scratch;
  struct pbx_heap_block *blocks, *spare_blocks;
  size_t spare_count;
  struct pbx_cleanup *cleanups;
  size_t input_count;
  pbx_input inputs[PBX_MAX_INPUTS];
  char message[PBX_MAX_MESSAGE]; // of the last failure; valid UTF-8
};

void pbx_ctx_init(pbx_ctx *ctx, const pbx_host *host);

// Runs the cleanups and frees the scratch arena and the heap blocks, but keeps a little memory for the next use.
void pbx_ctx_reset(pbx_ctx *ctx);
void pbx_ctx_destroy(pbx_ctx *ctx);

// Has the next reset call `cleanup`, newest first. If this fails, it calls `cleanup` at once.
void pbx_defer(pbx_ctx *ctx, void (*cleanup)(void *state), void *state);

typedef void pbx_job(pbx_ctx *ctx, void *state);

// Runs `job` and catches its failure. That restores ctx->arena, and frees nothing.
pbx_status pbx_try(pbx_ctx *ctx, pbx_job *job, void *state);

// The same for bad input alone: false, with the reason in ctx->message. Other failures go on up.
bool pbx_attempt(pbx_ctx *ctx, pbx_job *job, void *state);

// The arguments may include ctx->message. Numbers with a fraction must be formatted beforehand.
PBX_COLD _Noreturn void pbx_fail(pbx_ctx *ctx, const char *format, ...) PBX_PRINTF(2, 3);
PBX_COLD _Noreturn void pbx_fail_as(pbx_ctx *ctx, pbx_status status, const char *format, ...) PBX_PRINTF(3, 4);
PBX_COLD _Noreturn void pbx_fail_no_memory(pbx_ctx *ctx);

// Passes on the failure that pbx_try has just caught.
PBX_COLD _Noreturn void pbx_fail_again(pbx_ctx *ctx);

// Fails at a byte of an input that was given to pbx_add_input, which adds the place to the reason.
PBX_COLD _Noreturn void pbx_fail_at_byte(pbx_ctx *ctx, const uint8_t *at, const char *format, ...) PBX_PRINTF(3, 4);

// Replaces the message without failing.
void pbx_set_message(pbx_ctx *ctx, const char *format, ...) PBX_PRINTF(2, 3);
void pbx_vset_message(pbx_ctx *ctx, const char *format, va_list args) PBX_PRINTF(2, 0);

// The newest few inputs are remembered until the next reset, and their bytes must last as long.
static inline void pbx_add_input(pbx_ctx *ctx, pbx_input input) {
  ctx->inputs[ctx->input_count++ % PBX_MAX_INPUTS] = input;
}

// Fails if `size` is past the host's limit. `what` starts the message: "the result".
void pbx_check_length(pbx_ctx *ctx, uint64_t size, const char *what);

void pbx_check_interrupt(pbx_ctx *ctx);

// For each turn of a loop that input can make long.
static inline void pbx_tick(pbx_ctx *ctx) {
  if (PBX_UNLIKELY(--ctx->ticks == 0)) pbx_check_interrupt(ctx);
}

#endif
