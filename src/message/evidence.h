// What many messages without a schema show about their fields, in memory that does not grow with their number.
//
// Each payload is read in every way that has held for its field so far: as text, as a message and as packed numbers.
#ifndef PBX_MESSAGE_EVIDENCE_H
#define PBX_MESSAGE_EVIDENCE_H

#include "base/arena.h"
#include "base/hash.h"
#include "wire/reader.h"

enum {
  PBX_MOST_TOP_FIELDS = 60000,
  PBX_MOST_NESTED_FIELDS = 20000, // in all the messages below the top together
  PBX_DEEPEST_INFERRED = 30,      // payloads below this stay bytes, since protoc refuses deeper declarations
};

// Of numbers of one wire type.
typedef struct {
  uint64_t count;
  uint64_t unusual_reals; // that are not plausible as a float or double
  uint64_t zeros;
  int64_t smallest, largest; // with 32 bits extended by their sign
} pbx_number_evidence;

// Of payloads read as runs of numbers of one wire type.
typedef struct {
  bool is_refuted;
  bool is_odd; // it holds, but no writer would produce it
  pbx_number_evidence numbers;
} pbx_run_evidence;

typedef struct pbx_message_evidence pbx_message_evidence;

typedef struct {
  uint64_t total_size, control_bytes; // the latter only while it is UTF-8
  size_t shortest, longest;
  bool is_not_utf8;
  bool is_not_message;
  bool has_other_start; // than a line feed, which is also the tag of a LEN field 1
  uint64_t low_halves;  // of 8-byte numbers, that are not zero
  pbx_run_evidence varints, runs32, runs64;
  pbx_message_evidence *message;
} pbx_payload_evidence;

typedef struct {
  uint32_t number;
  bool is_repeated;
  uint64_t holders, last_holder;      // how many messages have it, and the last of them
  uint64_t records[PBX_WIRE_I32 + 1]; // by wire type
  pbx_number_evidence varints, fixed32, fixed64;
  pbx_payload_evidence *payloads;
  pbx_message_evidence *group;
} pbx_field_evidence;

struct pbx_message_evidence {
  uint64_t count;
  bool is_incomplete; // it has more fields than there was room for
  PBX_LIST(pbx_field_evidence *) fields;
  pbx_hash_table by_number;
};

// All zeros is no evidence. It grows in the current arena, which must be the same each time.
typedef struct {
  pbx_message_evidence top;
  uint64_t rejected; // blobs that are not protobuf
  size_t nested_fields;
} pbx_evidence;

void pbx_gather_evidence(pbx_ctx *ctx, pbx_evidence *evidence, pbx_bytes blob);

// Whether these bits look like a number that someone measured or wrote, rather than an integer or noise.
bool pbx_is_plausible_real(pbx_wire_type wire_type, uint64_t bits);

// How many bytes are control characters other than tab, line feed and carriage return.
size_t pbx_count_control_bytes(pbx_bytes text);

#endif
