// The rules for the numbers of fields and enum values, and for the numbers and names that are set aside.
//
// Of two declarations that clash, the later one is blamed.
#include "base/sort.h"
#include "base/source.h"
#include "schema/linker.h"
#include "schema/standard_options.h"

// A run of numbers that one declaration takes. No two may overlap.
typedef struct {
  int64_t first, last;
  const pbx_element *element;
  uint32_t offset;
  enum { CLAIM_BY_FIELD, CLAIM_BY_VALUE, CLAIM_RESERVED, CLAIM_FOR_EXTENSIONS } kind;
} number_claim;

typedef struct {
  const pbx_file *file;
  pbx_str owner; // the full name of the message or enum
  PBX_LIST(number_claim) list;
} number_claims;

static int compare_claims(const void *a, const void *b) {
  return PBX_COMPARE(((const number_claim *)a)->first, ((const number_claim *)b)->first);
}

static const char *describe_claim(pbx_ctx *ctx, const number_claim *claim) {
  static const char *const nouns[] = {"field", "value", "reserved", "extensions"};
  const char *noun = nouns[claim->kind];
  if (claim->kind <= CLAIM_BY_VALUE) return pbx_format(ctx, "%s \"%s\"", noun, claim->element->name.data).data;
  if (claim->first == claim->last) return pbx_format(ctx, "\"%s %ld\"", noun, (long)claim->first).data;
  return pbx_format(ctx, "\"%s %ld to %ld\"", noun, (long)claim->first, (long)claim->last).data;
}

static _Noreturn void fail_claimed_twice(pbx_ctx *ctx, const number_claims *claims, const number_claim *lower,
                                         const number_claim *upper) {
  const number_claim *later = upper->offset >= lower->offset ? upper : lower;
  const number_claim *first = later == upper ? lower : upper;
  const bool is_alias = lower->kind == CLAIM_BY_VALUE && upper->kind == CLAIM_BY_VALUE;
  pbx_refuse(ctx, claims->file, claims->owner, later->offset, "%s reuses number %ld, which %s took%s%s",
             describe_claim(ctx, later), (long)upper->first, describe_claim(ctx, first),
             pbx_on_line(ctx, claims->file, first->offset),
             is_alias ? "; if that is meant, add: option allow_alias = true;" : "");
}

static void check_claims_are_apart(pbx_ctx *ctx, const number_claims *claims, bool allows_aliases) {
  number_claim *items = claims->list.items;
  pbx_sort(ctx, items, claims->list.count, sizeof *items, compare_claims);
  for (size_t i = 1; i < claims->list.count; i++) {
    const bool is_alias = items[i - 1].kind == CLAIM_BY_VALUE && items[i].kind == CLAIM_BY_VALUE;
    if (items[i].first <= items[i - 1].last && !(is_alias && allows_aliases))
      fail_claimed_twice(ctx, claims, &items[i - 1], &items[i]);
  }
}

static void claim_range(pbx_ctx *ctx, number_claims *claims, number_claim claim, int64_t lowest, int64_t highest) {
  claim.offset = claim.element->offset;
  if (claim.first < lowest) pbx_refuse(ctx, claims->file, claims->owner, claim.offset, "field numbers start at 1");
  if (claim.last < claim.first)
    pbx_refuse(ctx, claims->file, claims->owner, claim.offset, "the range ends before it starts");
  if (claim.last > highest)
    pbx_refuse(ctx, claims->file, claims->owner, claim.offset, "extension numbers end at %ld", (long)highest);
  PBX_PUSH(ctx, claims->list, claim);
}

static void check_reserved_names(pbx_ctx *ctx, const number_claims *claims, const pbx_reserved_def *reserved) {
  if (reserved->name_count == 0) return;
  pbx_hash_table names = {0};
  for (size_t i = 0; i < reserved->name_count; i++) {
    const pbx_name_def *name = &reserved->names[i];
    if (pbx_hash_add(ctx, &names, name->text, name))
      pbx_refuse(ctx, claims->file, claims->owner, name->offset, "\"%s\" is reserved twice",
                 pbx_excerpt(ctx, name->text).data);
  }
  for (size_t i = 0; i < claims->list.count; i++) {
    const number_claim *claim = &claims->list.items[i];
    const pbx_name_def *name = claim->kind <= CLAIM_BY_VALUE ? pbx_hash_get(&names, claim->element->name) : NULL;
    if (name)
      pbx_refuse(ctx, claims->file, claims->owner, claim->element->offset, "the name of %s is reserved%s",
                 describe_claim(ctx, claim), pbx_on_line(ctx, claims->file, name->offset));
  }
}

void pbx_check_message_numbers(pbx_ctx *ctx, const pbx_type *type) {
  const pbx_message_def *def = type->def;
  number_claims claims = {.file = type->file, .owner = type->full_name};
  for (size_t i = 0; i < type->field_count; i++) {
    const pbx_field *field = &type->fields[i];
    const int32_t number = field->def->number;
    if (number < 1 || number > PBX_MAX_FIELD_NUMBER)
      PBX_REFUSE(ctx, field, field->def->number_offset, "field numbers run from 1 to %d", PBX_MAX_FIELD_NUMBER);
    PBX_PUSH(ctx, claims.list,
             (number_claim){number, number, &field->def->element, field->def->number_offset, CLAIM_BY_FIELD});
  }
  for (size_t i = 0; i < def->reserved.range_count; i++) {
    const pbx_range_def *range = &def->reserved.ranges[i];
    claim_range(ctx, &claims, (number_claim){range->start, range->end - INT64_C(1), &range->element, 0, CLAIM_RESERVED},
                1, INT32_MAX);
  }
  for (size_t i = 0; i < def->extension_range_count; i++) {
    const pbx_range_def *range = &def->extension_ranges[i];
    claim_range(ctx, &claims,
                (number_claim){range->start, range->end - INT64_C(1), &range->element, 0, CLAIM_FOR_EXTENSIONS}, 1,
                type->is_message_set ? INT32_MAX : PBX_MAX_FIELD_NUMBER);
  }
  check_claims_are_apart(ctx, &claims, false);
  check_reserved_names(ctx, &claims, &def->reserved);
}

void pbx_check_enum_numbers(pbx_ctx *ctx, const pbx_enum *enumeration) {
  const pbx_enum_def *def = enumeration->def;
  const pbx_file *file = enumeration->file;
  number_claims claims = {.file = file, .owner = enumeration->full_name};
  for (size_t i = 0; i < def->value_count; i++) {
    const pbx_enum_value_def *value = &def->values[i];
    PBX_PUSH(ctx, claims.list,
             (number_claim){value->number, value->number, &value->element, value->number_offset, CLAIM_BY_VALUE});
  }
  for (size_t i = 0; i < def->reserved.range_count; i++) {
    const pbx_range_def *range = &def->reserved.ranges[i];
    claim_range(ctx, &claims, (number_claim){range->start, range->end, &range->element, 0, CLAIM_RESERVED}, INT32_MIN,
                INT32_MAX);
  }
  const int64_t allow_alias = pbx_option_number(pbx_options_of(&def->element), PBX_ENUM_ALLOW_ALIAS);
  check_claims_are_apart(ctx, &claims, allow_alias > 0);
  check_reserved_names(ctx, &claims, &def->reserved);

  // Protoc asks this only of text, and older releases did not ask it at all.
  if (file->def->text.data && allow_alias != PBX_OPTION_UNSET && enumeration->number_count == def->value_count)
    PBX_REFUSE(ctx, enumeration, pbx_option_offset(file, &def->element, "allow_alias"),
               "no two values share a number, so allow_alias has no effect; remove it");
}
