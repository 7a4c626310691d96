// The inside of a pool, which only this folder sees.
//
// Every file that the pool has read is a unit, with an arena of its own, and every name is a symbol in one index.
// A change only moves units from state to state and notes that in a journal, so undoing it needs no memory. Look-ups
// pass over the symbols of units that are not linked, which leave the index when the outermost change ends.
#ifndef PBX_SCHEMA_POOL_STATE_H
#define PBX_SCHEMA_POOL_STATE_H

#include "schema/index.h"
#include "schema/pool.h"

typedef struct pbx_unit pbx_unit;

typedef enum {
  PBX_SYMBOL_FILE,
  PBX_SYMBOL_PACKAGE,
  PBX_SYMBOL_MESSAGE,
  PBX_SYMBOL_ENUM,
  PBX_SYMBOL_ENUM_VALUE,
  PBX_SYMBOL_FIELD,
  PBX_SYMBOL_ONEOF,
  PBX_SYMBOL_EXTENSION,
  PBX_SYMBOL_SERVICE,
  PBX_SYMBOL_METHOD,
  PBX_SYMBOL_LAST_PART, // of the name of a message or enum, for finding it by a suffix
} pbx_symbol_kind;

// The second part of a symbol's key. An extension is also kept under its extendee's name and its own number.
#define PBX_KEY_NAME UINT32_C(0)
#define PBX_KEY_FILE UINT32_MAX
#define PBX_KEY_PACKAGE (UINT32_MAX - 1)
#define PBX_KEY_LAST_PART (UINT32_MAX - 2)

typedef struct pbx_symbol pbx_symbol;
struct pbx_symbol {
  pbx_index_node key; // a message's or enum's name has a dot before its first byte
  pbx_unit *unit;
  pbx_symbol *next_in_unit;
  union {
    const pbx_type *message;
    const pbx_enum *enumeration; // also for one of its values
    const pbx_field *extension;
    const pbx_symbol *whole; // of a last part
  };
  uint32_t offset;
  pbx_symbol_kind kind;
};

typedef enum {
  PBX_UNIT_GONE,    // replaced or removed, or not made yet
  PBX_UNIT_STAGED,  // has its source, and is linked before the change ends
  PBX_UNIT_LINKING, // waits for its imports, or is in the linker
  PBX_UNIT_LINKED,
  PBX_UNIT_DORMANT,  // a connection's file that has not compiled since the stored files changed
  PBX_UNIT_SHADOWED, // a connection's file whose name a stored one has
} pbx_unit_state;

struct pbx_unit {
  pbx_file file;
  pbx_symbol name;
  pbx_symbol *symbols; // all but fields, oneofs, methods and the values of nested enums
  pbx_bytes source;
  const pbx_frontend *frontend;
  pbx_arena arena;
  pbx_unit_state state;
  bool is_requested;         // by pbx_pool_add, in the open change
  bool is_rechecked;         // compiled again because an import is being replaced
  const pbx_unit *twin;      // while linking: the file that this one must repeat exactly
  pbx_unit *importer;        // while linking: the unit that waits for this one
  size_t imports_found;      // while linking
  pbx_unit *previous, *next; // in the pool's list, once linked
};

typedef struct {
  pbx_unit *unit;
  pbx_unit_state before, after;
} pbx_transition;

enum { PBX_SOUGHT_EXTENDEES = 32 };

struct pbx_pool {
  pbx_host host;
  const pbx_frontend *text;
  pbx_provider stored; // all zeros if there is none
  pbx_index index;
  pbx_unit *first, *last; // each comes after its imports
  pbx_unit *retired;      // a list by `next` of units that are gone, but may be in use
  size_t pins;
  bool is_abandoned; // freed while it was pinned
  uint64_t generation;
  bool needs_waking;                                      // the dormant files have not been tried yet
  const pbx_type *sought_extendees[PBX_SOUGHT_EXTENDEES]; // types whose extensions are all loaded

  // The open change.
  size_t depth;
  pbx_transition *journal; // from the host
  size_t journal_count, journal_capacity;
  pbx_arena temporary;
  bool has_all_stored;    // every stored file has a unit, so the provider is out of date
  bool has_stale_imports; // some import may name another file than the one that it was linked to
};

static inline pbx_symbol *pbx_first_symbol(const pbx_pool *pool, pbx_str name, uint32_t number) {
  return (pbx_symbol *)pbx_index_first(&pool->index, name, number);
}

static inline pbx_symbol *pbx_next_symbol(const pbx_symbol *symbol) {
  return (pbx_symbol *)pbx_index_next(&symbol->key);
}

static inline const pbx_unit *pbx_unit_of(const pbx_file *file) { return (const pbx_unit *)file; }

// ---- pool.c: units and the journal

// Runs `body`, and undoes what it did unless it returns true. Transactions nest.
void pbx_transact(pbx_ctx *ctx, pbx_pool *pool, pbx_change_body *body, void *argument);

// These need an open transaction.
pbx_unit *pbx_stage(pbx_ctx *ctx, pbx_pool *pool, const pbx_file_source *source, pbx_origin origin);
void pbx_set_state(pbx_ctx *ctx, pbx_unit *unit, pbx_unit_state state);
void pbx_publish(pbx_ctx *ctx, pbx_unit *unit, pbx_symbol *symbol);

// NULL if there is none but those that are gone.
pbx_unit *pbx_find_unit(const pbx_pool *pool, pbx_str name, pbx_origin origin);
void pbx_next_generation(pbx_pool *pool);

// ---- change.c: compiling on demand

// Links the stored or the built-in files that match.
void pbx_load_matching(pbx_ctx *ctx, pbx_pool *pool, pbx_origin origin, pbx_query query);

// The file that an import of `name` means in a file of this origin, linked. NULL if there is none.
const pbx_unit *pbx_load_file(pbx_ctx *ctx, pbx_pool *pool, pbx_str name, pbx_origin origin);

// Compiles a dormant file again, or fails with the reason why it is dormant.
void pbx_wake(pbx_ctx *ctx, pbx_unit *unit);

// Wakes those that compile, unless that has been tried.
void pbx_wake_all(pbx_ctx *ctx, pbx_pool *pool);

// ---- lookup.c

// The extension of `extendee` that the symbol is, or in a MessageSet stands for. NULL if there is none.
const pbx_field *pbx_extension_of_symbol(const pbx_symbol *symbol, const pbx_type *extendee);

// ---- link.c

// Links and checks a unit whose imports are linked.
void pbx_link_unit(pbx_ctx *ctx, pbx_unit *unit);

// Fails at a place in the text of the file. A file from a descriptor set has no text, so `subject`, the full name of a
// declaration or empty, says where.
PBX_COLD _Noreturn void pbx_refuse(pbx_ctx *ctx, const pbx_file *file, pbx_str subject, size_t offset,
                                   const char *format, ...) PBX_PRINTF(5, 6);

// For a type, a field or an enum.
#define PBX_REFUSE(ctx, subject, ...) pbx_refuse(ctx, (subject)->file, (subject)->full_name, __VA_ARGS__)
#define PBX_REFUSE_FILE(ctx, file, ...) pbx_refuse(ctx, file, PBX_STR(""), __VA_ARGS__)

#endif
