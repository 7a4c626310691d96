#include "sqlite/input.h"

#include "message/fault.h"

void pbx_explain_input(pbx_ctx *ctx, const pbx_input *input, size_t offset) {
  pbx_place_fault(ctx, input->schema, input->bytes, offset);
}
