#include "stream/damage.h"

pbx_status pbx_damage(pbx_ctx *ctx, const char *format, ...) {
  va_list args;
  va_start(args, format);
  pbx_vset_message(ctx, format, args);
  va_end(args);
  return PBX_ERROR;
}

typedef struct {
  uint64_t size;
  const char *what;
} judged_length;

static void check_judged_length(pbx_ctx *ctx, void *state) {
  const judged_length *length = state;
  pbx_check_length(ctx, length->size, length->what);
}

pbx_status pbx_judge_length(pbx_ctx *ctx, uint64_t size, const char *what) {
  judged_length length = {size, what};
  return pbx_try(ctx, check_judged_length, &length);
}
