// The terms of the wire format: tags, wire types and zigzag.
#ifndef PBX_WIRE_WIRE_H
#define PBX_WIRE_WIRE_H

#include "base/portability.h"

typedef enum {
  PBX_WIRE_VARINT = 0,
  PBX_WIRE_I64 = 1,
  PBX_WIRE_LEN = 2,
  PBX_WIRE_SGROUP = 3,
  PBX_WIRE_EGROUP = 4,
  PBX_WIRE_I32 = 5,
} pbx_wire_type;

enum { PBX_MAX_FIELD_NUMBER = (1 << 29) - 1, PBX_MAX_TAG_SIZE = 5, PBX_MAX_VARINT_SIZE = 10 };

// A MessageSet holds each extension as a group, with the extension's number and its message inside.
enum { PBX_SET_ITEM = 1, PBX_SET_ITEM_NUMBER = 2, PBX_SET_ITEM_MESSAGE = 3 };

static inline uint32_t pbx_tag(uint32_t number, pbx_wire_type wire_type) { return number << 3 | wire_type; }
static inline uint32_t pbx_tag_number(uint32_t tag) { return tag >> 3; }
static inline pbx_wire_type pbx_tag_wire_type(uint32_t tag) { return (pbx_wire_type)(tag & 7); }

// Signed values travel as their two's complement bits.
static inline uint64_t pbx_zigzag(uint64_t bits) { return bits << 1 ^ (0 - (bits >> 63)); }
static inline uint64_t pbx_unzigzag(uint64_t coded) { return coded >> 1 ^ (0 - (coded & 1)); }

static inline const char *pbx_wire_type_name(pbx_wire_type wire_type) {
  static const char *const names[] = {"VARINT", "I64", "LEN", "SGROUP", "EGROUP", "I32"};
  return names[wire_type];
}

#endif
