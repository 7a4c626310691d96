// One value of a field, as it was read. The field's kind says which form it has. It borrows the message's bytes.
#ifndef PBX_MESSAGE_VALUE_H
#define PBX_MESSAGE_VALUE_H

#include "base/utf8.h"
#include "schema/schema.h"
#include "wire/reader.h"

// A message may arrive in several records, which are to be merged. It then stays in pieces, in the order of their
// addresses, and is read as if they were joined. Strings and bytes are never in pieces.
typedef struct {
  union {
    uint64_t bits;           // a number: signed ones are sign-extended, a bool is 0 or 1, a float has the low half
    const uint8_t *data;     // never NULL
    const pbx_bytes *pieces; // when piece_count is not 0
  };
  uint32_t size; // of all the bytes; 0 for a number
  uint32_t piece_count;
} pbx_value;

static inline pbx_value pbx_number_value(uint64_t bits) { return (pbx_value){.bits = bits}; }
static inline pbx_value pbx_bytes_value(pbx_bytes bytes) {
  return (pbx_value){.data = bytes.data, .size = (uint32_t)bytes.size};
}

// Not for a value in pieces; see pbx_join_pieces.
static inline pbx_bytes pbx_value_bytes(pbx_value value) { return (pbx_bytes){value.data, value.size}; }
static inline pbx_str pbx_value_str(pbx_value value) { return pbx_as_str(pbx_value_bytes(value)); }

// Where it starts, for errors.
static inline const uint8_t *pbx_value_start(pbx_value value) {
  return value.piece_count ? value.pieces[0].data : value.data;
}

static inline double pbx_value_double(pbx_value value) {
  double real;
  memcpy(&real, &value.bits, sizeof real);
  return real;
}

static inline float pbx_value_float(pbx_value value) {
  const uint32_t bits = (uint32_t)value.bits;
  float real;
  memcpy(&real, &bits, sizeof real);
  return real;
}

static inline uint64_t pbx_double_bits(double real) {
  uint64_t bits;
  memcpy(&bits, &real, sizeof bits);
  return bits;
}

static inline uint64_t pbx_float_bits(float real) {
  uint32_t bits;
  memcpy(&bits, &real, sizeof bits);
  return bits;
}

// From the bits on the wire to those of a value, and back.
PBX_INLINE uint64_t pbx_decode_bits(pbx_kind kind, uint64_t wire_bits) {
  switch (kind) {
  case PBX_INT32:
  case PBX_SFIXED32:
  case PBX_ENUM: return (uint64_t)(int64_t)(int32_t)wire_bits;
  case PBX_UINT32: return (uint32_t)wire_bits;
  case PBX_BOOL: return wire_bits != 0;
  case PBX_SINT32: return pbx_unzigzag((uint32_t)wire_bits);
  case PBX_SINT64: return pbx_unzigzag(wire_bits);
  default: return wire_bits;
  }
}

PBX_INLINE uint64_t pbx_encode_bits(pbx_kind kind, uint64_t bits) {
  return kind == PBX_SINT32 || kind == PBX_SINT64 ? pbx_zigzag(bits) : bits;
}

static inline bool pbx_record_has_body(const pbx_record *record) { return (record->tag & 6) == PBX_WIRE_LEN; }

// For a record that holds one value of `field`.
PBX_INLINE pbx_value pbx_record_value(const pbx_field *field, const pbx_record *record) {
  if (pbx_record_has_body(record)) return pbx_bytes_value(record->body);
  return pbx_number_value(pbx_decode_bits(field->kind, record->bits));
}

// What a getter gives for a field that is absent: zero, empty or the declared default.
static inline pbx_value pbx_default_value(const pbx_field *field) {
  return pbx_kind_is_numeric(field->kind) ? pbx_number_value(field->default_bits)
                                          : pbx_bytes_value(field->default_bytes);
}

// Whether a singular field with this value counts as absent, as a zero without presence does.
PBX_INLINE bool pbx_is_implicit_zero(const pbx_field *field, pbx_value value) {
  return !field->has_presence && (pbx_kind_is_numeric(field->kind) ? value.bits == 0 : value.size == 0);
}

PBX_COLD _Noreturn void pbx_fail_utf8(pbx_ctx *ctx, pbx_bytes text);

// Whoever uses a string calls this, or does so on meeting a byte that is not ASCII. Other kinds pass.
PBX_INLINE void pbx_verify_string(pbx_ctx *ctx, const pbx_field *field, pbx_value value) {
  if (field->verifies_utf8 && PBX_UNLIKELY(!pbx_utf8_is_valid(pbx_value_bytes(value))))
    pbx_fail_utf8(ctx, pbx_value_bytes(value));
}

// Adds bytes that lie after those of `value`. Its pieces must have been made by this function, in the current arena.
pbx_value pbx_add_piece(pbx_ctx *ctx, pbx_value value, pbx_bytes piece);

// Copies into the arena only a value that is in pieces.
pbx_bytes pbx_join_pieces(pbx_ctx *ctx, pbx_value value);

// Orders numbers by value (but floats by their bits), and strings by their bytes.
int pbx_compare_values(pbx_kind kind, pbx_value a, pbx_value b);

#endif
