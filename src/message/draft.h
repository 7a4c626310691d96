// A message that takes many edits, each in time that does not grow with the message.
//
// Splicing copies all that lies around the place. So a draft holds what has grown large in parts, one for each field,
// element or map entry, and splices only the part that an edit reaches. [*], a filter, a raw step and an index into
// scalars still cost the size of what they look into.
#ifndef PBX_MESSAGE_DRAFT_H
#define PBX_MESSAGE_DRAFT_H

#include "message/edit.h"

// All zeros but for `type` is an empty draft. Its memory is the host's, so it outlives the contexts that work on it.
// After a failure it can only be freed.
typedef struct {
  const pbx_type *type;
  struct pbx_draft_part *root;
  size_t size;         // of the bytes in all its parts
  pbx_hash_table keys; // from a part's address and a field number or map key, to the child
  pbx_arena arena;     // of `keys`
} pbx_draft;

void pbx_draft_apply(pbx_ctx *ctx, pbx_draft *draft, const pbx_edit *edit);
void pbx_draft_write(pbx_ctx *ctx, const pbx_draft *draft, pbx_builder *out);
void pbx_draft_free(const pbx_host *host, pbx_draft *draft);

#endif
