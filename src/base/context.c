#include "base/context.h"

#include "base/arena.h"
#include "base/heap.h"
#include "base/utf8.h"

#include <setjmp.h>
#include <stdio.h>

// Apple's setjmp also saves the signal mask, which takes a system call.
#ifdef __APPLE__
#define PBX_SETJMP _setjmp
#define PBX_LONGJMP _longjmp
#else
#define PBX_SETJMP setjmp
#define PBX_LONGJMP longjmp
#endif

enum { TICKS_BETWEEN_CHECKS = 1 << 14 };

struct pbx_jump {
  jmp_buf target;
  struct pbx_jump *outer;
  pbx_arena *arena;
};

struct pbx_cleanup {
  struct pbx_cleanup *older;
  void (*run)(void *state);
  void *state;
};

void pbx_ctx_init(pbx_ctx *ctx, const pbx_host *host) {
  memset(ctx, 0, offsetof(pbx_ctx, inputs));
  ctx->arena = &ctx->scratch;
  ctx->host = host;
  ctx->ticks = TICKS_BETWEEN_CHECKS;
  ctx->message[0] = '\0';
}

void pbx_ctx_reset(pbx_ctx *ctx) {
  while (ctx->cleanups) {
    struct pbx_cleanup *cleanup = ctx->cleanups;
    ctx->cleanups = cleanup->older;
    cleanup->run(cleanup->state);
    ctx->host->release(cleanup);
  }
  if (ctx->blocks) pbx_heap_free_all(ctx);
  ctx->arena = &ctx->scratch;
  pbx_rewind(ctx, (pbx_mark){0});
  ctx->input_count = 0;
}

void pbx_ctx_destroy(pbx_ctx *ctx) {
  pbx_ctx_reset(ctx);
  pbx_heap_free_spares(ctx);
  pbx_arena_free(ctx->host, &ctx->scratch);
}

void pbx_defer(pbx_ctx *ctx, void (*cleanup)(void *state), void *state) {
  struct pbx_cleanup *entry = ctx->host->resize(NULL, sizeof *entry);
  if (!entry) {
    cleanup(state);
    pbx_fail_no_memory(ctx);
  }
  *entry = (struct pbx_cleanup){ctx->cleanups, cleanup, state};
  ctx->cleanups = entry;
}

pbx_status pbx_try(pbx_ctx *ctx, pbx_job *job, void *state) {
  struct pbx_jump jump;
  jump.outer = ctx->jump;
  jump.arena = ctx->arena;
  ctx->jump = &jump;
  if (PBX_SETJMP(jump.target)) {
    ctx->jump = jump.outer;
    ctx->arena = jump.arena;
    return ctx->status;
  }
  job(ctx, state);
  ctx->jump = jump.outer;
  return PBX_OK;
}

bool pbx_attempt(pbx_ctx *ctx, pbx_job *job, void *state) {
  const pbx_status status = pbx_try(ctx, job, state);
  if (status != PBX_OK && status != PBX_ERROR) pbx_fail_again(ctx);
  return status == PBX_OK;
}

// Messages quote their input, which may be any bytes, and may be cut inside a character.
void pbx_vset_message(pbx_ctx *ctx, const char *format, va_list args) {
  char text[PBX_MAX_MESSAGE] = "";
  (void)vsnprintf(text, sizeof text, format, args);
  const size_t size = strlen(text);
  for (size_t at = 0; at < size;) {
    at += pbx_utf8_valid_prefix((pbx_bytes){(const uint8_t *)text + at, size - at});
    if (at < size) text[at] = '?';
  }
  memcpy(ctx->message, text, size + 1);
}

void pbx_set_message(pbx_ctx *ctx, const char *format, ...) {
  va_list args;
  va_start(args, format);
  pbx_vset_message(ctx, format, args);
  va_end(args);
}

_Noreturn void pbx_fail_again(pbx_ctx *ctx) { PBX_LONGJMP(ctx->jump->target, 1); }

static _Noreturn void unwind_as(pbx_ctx *ctx, pbx_status status) {
  ctx->status = status;
  pbx_fail_again(ctx);
}

_Noreturn void pbx_fail(pbx_ctx *ctx, const char *format, ...) {
  va_list args;
  va_start(args, format);
  pbx_vset_message(ctx, format, args);
  va_end(args);
  unwind_as(ctx, PBX_ERROR);
}

_Noreturn void pbx_fail_as(pbx_ctx *ctx, pbx_status status, const char *format, ...) {
  va_list args;
  va_start(args, format);
  pbx_vset_message(ctx, format, args);
  va_end(args);
  unwind_as(ctx, status);
}

_Noreturn void pbx_fail_no_memory(pbx_ctx *ctx) { pbx_fail_as(ctx, PBX_NO_MEMORY, "out of memory"); }

_Noreturn void pbx_fail_at_byte(pbx_ctx *ctx, const uint8_t *at, const char *format, ...) {
  va_list args;
  va_start(args, format);
  pbx_vset_message(ctx, format, args);
  va_end(args);
  for (size_t age = 1; age <= pbx_min(ctx->input_count, PBX_MAX_INPUTS); age++) {
    const pbx_input *input = &ctx->inputs[(ctx->input_count - age) % PBX_MAX_INPUTS];
    const size_t offset = (size_t)((uintptr_t)at - (uintptr_t)input->bytes.data);
    if (offset > input->bytes.size) continue;
    input->explain(ctx, input, offset);
    break;
  }
  unwind_as(ctx, PBX_ERROR);
}

void pbx_check_length(pbx_ctx *ctx, uint64_t size, const char *what) {
  const size_t limit = ctx->host->max_length(ctx->host);
  if (size > limit)
    pbx_fail_as(ctx, PBX_TOO_BIG, "%s is too big: the limit is %zu bytes (SQLITE_LIMIT_LENGTH)", what, limit);
}

void pbx_check_interrupt(pbx_ctx *ctx) {
  ctx->ticks = TICKS_BETWEEN_CHECKS;
  if (ctx->host->is_interrupted(ctx->host)) pbx_fail_as(ctx, PBX_INTERRUPTED, "interrupted");
}
