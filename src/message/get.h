// Follows a path through a message. Only the levels on the way are read, and damage in them is a failure.
#ifndef PBX_MESSAGE_GET_H
#define PBX_MESSAGE_GET_H

#include "message/find.h"
#include "message/index.h"
#include "message/path.h"

// Bytes. A scan without a context cannot be interrupted, so a longer level is left to message/find.h.
enum { PBX_LONGEST_QUICK_SCAN = 1 << 20 };

typedef enum {
  PBX_NODE_NOTHING, // below an absent message, out of range, no such key, or an Any of another type
  PBX_NODE_UNSET,   // a singular field that its message lacks; `value` is its default
  PBX_NODE_VALUE,
  PBX_NODE_LIST, // a repeated field or map, perhaps empty; `value` is what pbx_elements_of takes
} pbx_node_state;

// A place in a message. A oneof's name and a raw step's record are values of fields that belong to no type.
typedef struct {
  pbx_node_state state;
  unsigned depth;         // of the value, were it a message; the field's own message is at depth - 1
  const pbx_field *field; // as in pbx_shape, but always set for a value that is not a message
  const pbx_type *type;   // when it is one message
  pbx_value value;
} pbx_node;

static inline pbx_node pbx_root_node(const pbx_type *type, pbx_bytes message) {
  return (pbx_node){PBX_NODE_VALUE, 0, NULL, type, pbx_bytes_value(message)};
}

// `depth` is that of the message that holds the field.
static inline pbx_node pbx_value_node(const pbx_field *field, pbx_value value, unsigned depth) {
  return (pbx_node){PBX_NODE_VALUE, depth + 1, field, field->message, value};
}

static inline pbx_node pbx_slot_node(const pbx_slot *slot, unsigned depth) {
  if (!slot->field->is_repeated) return pbx_value_node(slot->field, slot->value, depth);
  return (pbx_node){PBX_NODE_LIST, depth + 1, slot->field, NULL, slot->value};
}

// A record as a raw step reads it: an int64 or bytes, by its wire type. `depth` is that of the message that holds it.
pbx_node pbx_raw_node(const pbx_record *record, unsigned depth);

// A field that is unset has a value only if it has no presence or declares a default.
static inline bool pbx_node_is_null(const pbx_node *node) {
  if (node->state == PBX_NODE_UNSET) return node->field->has_presence && !node->field->has_default;
  return node->state == PBX_NODE_NOTHING;
}

// Moves `node` along `steps`, where a filter gives its first match. Stops before an EVERY step and returns it;
// otherwise returns NULL. `indexes` may be NULL.
const pbx_step *pbx_follow(pbx_ctx *ctx, pbx_node *node, const pbx_step *steps, pbx_level_indexes *indexes);

// The same, but stops before a FILTER step too.
const pbx_step *pbx_follow_to_fanout(pbx_ctx *ctx, pbx_node *node, const pbx_step *steps);

bool pbx_passes_filter(pbx_ctx *ctx, const pbx_filter *filter, const pbx_node *element);

// Of a PBX_NODE_LIST. Equal keys of a map count once.
size_t pbx_count_elements(pbx_ctx *ctx, const pbx_node *list);

// ---- Every match

// An EVERY or FILTER step, and the element that it has reached.
typedef struct {
  const pbx_step *step;
  pbx_node element;
  size_t index;  // among all the field's elements
  pbx_value key; // when step->field is a map

  size_t taken;
  pbx_elements elements;
  pbx_map map;
  pbx_mark mark;
} pbx_fanout;

typedef struct {
  pbx_node node;       // the match; it is null where an element lacks the rest of the path
  pbx_fanout *fanouts; // path->fanout_count of them, outermost first

  const pbx_path *path;
  size_t open_count;
  bool is_started;
  bool takes_first_passing; // may be set before the first match: each filter then gives one match, as in pb_extract
} pbx_matches;

// A path without fan-outs has one match, perhaps null. Each move rewinds the arena to where the move before left off
// with that element, so take what must last from the arena before the first move, or from the heap.
pbx_matches pbx_matches_of(pbx_ctx *ctx, const pbx_path *path, const pbx_node *root);
bool pbx_next_match(pbx_ctx *ctx, pbx_matches *matches);

// Appends the match's own path, with indexes and keys in place of wildcards and filters, and without "$".
void pbx_spell_match(pbx_ctx *ctx, pbx_buffer *out, const pbx_matches *matches);

#endif
