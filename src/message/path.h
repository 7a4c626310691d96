// Paths such as $.items[2].price, resolved once against a type and then used for many rows.
//
// A path lives in the arena that it was compiled into, and borrows the schema. Keys and indexes into a Struct,
// ListValue or Value are spelled out as steps through their real fields, so a walker needs to know nothing of those
// types.
#ifndef PBX_MESSAGE_PATH_H
#define PBX_MESSAGE_PATH_H

#include "base/buffer.h"
#include "message/value.h"

typedef enum {
  PBX_STEP_FIELD,       // a singular field; as the last step, also a whole repeated field or map
  PBX_STEP_INDEX,       // field[2], field[-1]
  PBX_STEP_APPEND,      // field[#]; reads as nothing
  PBX_STEP_KEY,         // the value of field["key"]
  PBX_STEP_EVERY,       // field[*]: each element, or each value of a map
  PBX_STEP_FILTER,      // field[a.b=1]: those of them that pass
  PBX_STEP_CAST,        // (pkg.Type), after an Any or bytes
  PBX_STEP_ONEOF_NAME,  // always the last step
  PBX_STEP_ONEOF_VALUE, // always the last step
  PBX_STEP_RAW,         // #7[0]: the records with a number, whatever the schema says; only raw steps follow
} pbx_step_kind;

typedef struct pbx_step pbx_step;

typedef struct {
  const pbx_step *steps; // from the element to the value that is compared; they have one match at most
  pbx_value literal;     // as a value of that field; for a Timestamp or Duration, its seconds
  int32_t nanos;
  bool is_null; // passes where the value is NULL
} pbx_filter;

struct pbx_step {
  pbx_step_kind kind;
  const pbx_step *next;
  const pbx_field *field; // from FIELD to FILTER

  // A Value's children are those of its struct_value, or if that is absent, those of its list_value: this FIELD step.
  const pbx_step *otherwise;

  int64_t index;            // for INDEX and RAW; a negative one counts from the end
  pbx_value key;            // for KEY
  const pbx_filter *filter; // for FILTER
  const pbx_type *type;     // for CAST
  const pbx_oneof *oneof;   // for the two ONEOF steps
  uint32_t number;          // for RAW
};

// What the schema says of the place that a path leads to.
typedef struct {
  const pbx_field *field; // NULL for the root and after a cast, a oneof or a raw step; of a map's value, pbx_map_value
  const pbx_type *type;   // when it is one message
  const pbx_oneof *oneof; // when it is a oneof's name
  bool is_list;           // all of a repeated field or map
} pbx_shape;

typedef enum {
  PBX_ENDING_NONE,
  PBX_ENDING_NUMBER,
  PBX_ENDING_STRING,
  PBX_ENDING_JSON,
  PBX_ENDING_TEXT,
  PBX_ENDING_BLOB,
} pbx_ending;

typedef struct {
  pbx_str text;
  const pbx_step *steps; // NULL for "$"
  pbx_shape target;
  pbx_ending ending;
  pbx_str ending_text;      // as ".@number"; or empty
  bool gives_default;       // @default
  bool is_plain;            // singular fields, none an extension, down to one that is not a message; and no ending
  bool has_wildcard;        // an EVERY step
  const pbx_shape *fanouts; // the element at each EVERY or FILTER step, outermost first
  size_t fanout_count;
} pbx_path;

static inline pbx_shape pbx_message_shape(const pbx_type *type) { return (pbx_shape){.type = type}; }

// Keeps no pointer into `text`. Fails on bad syntax, and on what `root` cannot have.
const pbx_path *pbx_path_compile(pbx_ctx *ctx, pbx_shape root, pbx_str text);

// The same, but a path that ends at a repeated field, a map, a Struct, a ListValue or a Value goes on to its elements.
const pbx_path *pbx_path_compile_to_elements(pbx_ctx *ctx, pbx_shape root, pbx_str text);

// Fails with `path "…": reason`.
PBX_COLD _Noreturn void pbx_fail_path(pbx_ctx *ctx, pbx_str text, const char *format, ...) PBX_PRINTF(3, 4);

// ---- Spelling a path, as in a `fullkey`. Start with "$".

// .name or .(pkg.extension). The fields of a Struct or Value are spelled by number, since a name there is a key.
void pbx_spell_field(pbx_ctx *ctx, pbx_buffer *out, const pbx_field *field);

// The same, but nothing for the map of a Struct or the list of a ListValue, which a key or index implies.
void pbx_spell_member(pbx_ctx *ctx, pbx_buffer *out, const pbx_field *field);
void pbx_spell_index(pbx_ctx *ctx, pbx_buffer *out, uint64_t index);
void pbx_spell_raw_step(pbx_ctx *ctx, pbx_buffer *out, uint32_t number, uint64_t index);

// ["key"] or [42]. A byte that is not UTF-8 is spelled \xFF.
void pbx_spell_key(pbx_ctx *ctx, pbx_buffer *out, const pbx_field *map, pbx_value key);

#endif
