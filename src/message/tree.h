// Walks every record of a message at every depth, in the order of the wire, with or without a type.
//
// The payload of a LEN record that no schema explains is entered if it reads as records. The walk keeps a survey of
// each level that is open in the arena, and rewinds the arena as it leaves them.
#ifndef PBX_MESSAGE_TREE_H
#define PBX_MESSAGE_TREE_H

#include "message/get.h"
#include "message/ordinals.h"
#include "message/survey.h"

typedef struct pbx_tree_level pbx_tree_level;
struct pbx_tree_level {
  pbx_surveyed item; // the record that the walk is at, or inside
  uint64_t id;       // of that record; they count from 1
  pbx_ordinal ordinal;
  pbx_tree_level *outer;

  pbx_survey survey;
  pbx_ordinals ordinals;
  pbx_value key;     // when the level is an entry of a map
  size_t bytes_left; // of the piece that is being walked
  bool is_named;     // the names of fields lead here, and not only raw steps
  bool is_split;     // it is entered again for each piece
  pbx_hash_table split_levels;
  pbx_mark mark;
};

typedef struct {
  pbx_tree_level *level; // the innermost
  uint64_t count;
  bool is_typed;
} pbx_tree;

// `type` may be NULL.
pbx_tree pbx_tree_of(pbx_ctx *ctx, const pbx_type *type, pbx_bytes message);
bool pbx_next_in_tree(pbx_ctx *ctx, pbx_tree *tree);

// The record's value: as its field has it, or else by its wire type. A packed run is a list.
pbx_node pbx_tree_node(pbx_ctx *ctx, const pbx_tree *tree);

// Appends the record's path. That has names where they lead to this record alone, and raw steps from there on. Without
// a type it has numbers, as pb_extract_raw reads them.
void pbx_spell_tree_path(pbx_ctx *ctx, pbx_buffer *out, const pbx_tree *tree);

#endif
