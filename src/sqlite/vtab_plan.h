// Chooses the constraints that a scan of a `pb` table applies by itself, and carries them to the scan as text.
#ifndef PBX_SQLITE_VTAB_PLAN_H
#define PBX_SQLITE_VTAB_PLAN_H

#include "sqlite/vtab.h"

enum { PBX_MOST_PLAN_TERMS = 8 };

typedef enum {
  PBX_OPERAND_ANY,
  PBX_OPERAND_LITERAL, // it has no affinity
  PBX_OPERAND_LIST     // all the values of an IN at once
} pbx_plan_operand;

// One for each value that the scan is given, in order.
typedef struct {
  size_t column;     // the hidden ones count too
  unsigned op;       // SQLITE_INDEX_CONSTRAINT_EQ and so on
  unsigned spelling; // of an indexed expression; see vtab_index.h
  pbx_plan_operand operand;
} pbx_plan_term;

typedef enum { PBX_IN_ANY_ORDER, PBX_BY_ROWID, PBX_BY_ROWID_DESCENDING } pbx_plan_order;

typedef struct {
  uint64_t used_columns; // the last bit stands for all the later columns too
  pbx_plan_order order;
  pbx_plan_term terms[PBX_MOST_PLAN_TERMS];
  size_t term_count;
} pbx_vtab_plan;

int pbx_vtab_best_index(sqlite3_vtab *base, sqlite3_index_info *info);

// From what SQLite passes to xFilter.
pbx_vtab_plan pbx_read_vtab_plan(int number, const char *text);

static inline bool pbx_plan_uses(const pbx_vtab_plan *plan, size_t column) {
  return plan->used_columns >> pbx_min(column, 63) & 1;
}

// "=", "<" and so on, or NULL for a constraint that is neither an equality nor a bound.
const char *pbx_comparison_operator(unsigned op);

// Those of `files` whose names the terms do not rule out.
pbx_disk_paths pbx_filter_files(pbx_ctx *ctx, const pbx_vtab_plan *plan, sqlite3_value **values, pbx_disk_paths files);

#endif
