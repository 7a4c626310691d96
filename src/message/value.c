#include "message/value.h"

#include "base/arena.h"
#include "base/sort.h"
#include "base/stretch.h"

enum { FEWEST_STRETCHED_PIECES = 1024 }; // a power of two

_Noreturn void pbx_fail_utf8(pbx_ctx *ctx, pbx_bytes text) {
  pbx_fail_at_byte(ctx, text.data + pbx_utf8_valid_prefix(text), "the string is not valid UTF-8");
}

// A list's capacity follows from its count. A short one doubles; a long one stretches by a quarter of a power of two.
static pbx_bytes *make_room_for_piece(pbx_ctx *ctx, const pbx_bytes *pieces, size_t count) {
  const size_t power = (size_t)1 << (63 - pbx_leading_zeros(count));
  const size_t step = count < FEWEST_STRETCHED_PIECES ? power : power / 4;
  if (count & (step - 1)) return (pbx_bytes *)pieces;
  const size_t size = (count + step) * sizeof *pieces;
  if (count > FEWEST_STRETCHED_PIECES) return pbx_stretch(ctx, (pbx_bytes *)pieces, size);
  void *grown = count == FEWEST_STRETCHED_PIECES ? pbx_stretch(ctx, NULL, size) : pbx_alloc(ctx, size);
  return memcpy(grown, pieces, count * sizeof *pieces);
}

pbx_value pbx_add_piece(pbx_ctx *ctx, pbx_value value, pbx_bytes piece) {
  if (piece.size == 0) return value;
  if (value.size == 0) return pbx_bytes_value(piece);
  const pbx_bytes whole = pbx_value_bytes(value);
  const size_t count = value.piece_count ? value.piece_count : 1;
  pbx_bytes *pieces = make_room_for_piece(ctx, value.piece_count ? value.pieces : &whole, count);
  pieces[count] = piece;
  return (pbx_value){.pieces = pieces, .size = value.size + (uint32_t)piece.size, .piece_count = (uint32_t)count + 1};
}

pbx_bytes pbx_join_pieces(pbx_ctx *ctx, pbx_value value) {
  if (value.piece_count == 0) return pbx_value_bytes(value);
  uint8_t *joined = pbx_alloc(ctx, value.size);
  size_t size = 0;
  for (size_t i = 0; i < value.piece_count; i++) {
    memcpy(joined + size, value.pieces[i].data, value.pieces[i].size);
    size += value.pieces[i].size;
  }
  return (pbx_bytes){joined, size};
}

int pbx_compare_values(pbx_kind kind, pbx_value a, pbx_value b) {
  if (!pbx_kind_is_numeric(kind)) return pbx_bytes_compare(pbx_value_bytes(a), pbx_value_bytes(b));
  return pbx_kind_is_unsigned(kind) ? PBX_COMPARE(a.bits, b.bits) : PBX_COMPARE((int64_t)a.bits, (int64_t)b.bits);
}
