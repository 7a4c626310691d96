// Each record earns from 0 to 1 for how well its field explains it, and a message the mean of its records.
#include "message/guess.h"

#include "base/sort.h"
#include "message/evidence.h"
#include "message/records.h"
#include "message/validate.h"

#define CREDIT_UNLIKELY 0.3 // a value that the field can hold, but that no writer would give it
#define CREDIT_OPAQUE 0.7   // a field that would have taken any payload
#define CREDIT_GENERAL 0.9  // a field that would have taken any number
#define WEIGHT_OF_USE 0.1   // of how much of the type is used: it prefers the narrower of two types that fit
#define WEIGHT_OF_BUILTIN 0.8

typedef struct {
  size_t records, known, fields; // `fields` counts rising numbers, which is exact for a message in order
  bool has_wrong_wire_type;
  double credit;
} level_fit;

static level_fit fit_level(pbx_ctx *ctx, const pbx_type *type, pbx_bytes message, unsigned depth);

static double credit_number(const pbx_field *field, uint64_t bits) {
  const pbx_kind kind = field->kind;
  const pbx_wire_type wire_type = pbx_tag_wire_type(field->tag);
  if (wire_type != PBX_WIRE_VARINT) {
    const bool looks_real = pbx_is_plausible_real(wire_type, bits);
    return bits == 0 ? CREDIT_GENERAL : looks_real == pbx_kind_is_real(kind) ? 1 : CREDIT_UNLIKELY;
  }
  if (pbx_encode_bits(kind, pbx_decode_bits(kind, bits)) != bits) return CREDIT_UNLIKELY;
  if (kind == PBX_ENUM) return pbx_enum_numbered(field->enumeration, (int32_t)bits) ? 1 : CREDIT_UNLIKELY;
  return kind == PBX_BOOL ? 1 : CREDIT_GENERAL;
}

static bool looks_readable(pbx_bytes payload) {
  return pbx_utf8_is_valid(payload) && pbx_count_control_bytes(payload) == 0;
}

// Any ASCII reads as packed varints, so text is no evidence for them.
static double credit_packed_run(pbx_ctx *ctx, const pbx_field *field, pbx_bytes run) {
  double credit = 0;
  size_t count = 0;
  for (pbx_reader in = pbx_reader_of(run); in.at < in.end; count++) {
    pbx_tick(ctx);
    credit += credit_number(field, pbx_read_packed(ctx, &in, pbx_tag_wire_type(field->tag)));
  }
  if (count == 0) return CREDIT_UNLIKELY;
  return credit / (double)count * (field->is_packed && !looks_readable(run) ? 1 : CREDIT_OPAQUE);
}

static double credit_record(pbx_ctx *ctx, const pbx_field *field, const pbx_record *record, unsigned depth) {
  if (!pbx_record_has_body(record)) return credit_number(field, record->bits);
  if (field->can_be_packed) return credit_packed_run(ctx, field, record->body);
  if (record->body.size == 0) return CREDIT_GENERAL;
  if (field->message) {
    const level_fit inner = fit_level(ctx, field->message, record->body, depth + 1);
    return CREDIT_UNLIKELY + (1 - CREDIT_UNLIKELY) * inner.credit / (double)inner.records;
  }
  if (field->kind == PBX_BYTES) return CREDIT_OPAQUE;
  return looks_readable(record->body) ? 1 : CREDIT_UNLIKELY;
}

static level_fit fit_level(pbx_ctx *ctx, const pbx_type *type, pbx_bytes message, unsigned depth) {
  level_fit fit = {0};
  const pbx_field *previous = NULL;
  pbx_record record;
  for (pbx_records in = pbx_records_of(ctx, pbx_bytes_value(message), depth); pbx_next_record(ctx, &in, &record);) {
    pbx_tick(ctx);
    fit.records++;
    const pbx_field *field = pbx_field_of(ctx, type, &record, depth);
    const pbx_field *declared = field ? NULL : pbx_field_numbered(type, pbx_tag_number(record.tag));
    fit.has_wrong_wire_type |= declared && declared->tag != record.tag;
    if (fit.has_wrong_wire_type && depth == 0) break;
    if (!field) continue;
    const double credit = credit_record(ctx, field, &record, depth);
    fit.credit += field == previous && !field->is_repeated ? credit * CREDIT_UNLIKELY : credit;
    fit.fields += !previous || field->number > previous->number;
    fit.known++;
    previous = field;
  }
  return fit;
}

typedef struct {
  pbx_bytes message;
  pbx_guess guess;
  bool fits;
} type_trial;

static void try_guessed_type(pbx_ctx *ctx, void *state) {
  type_trial *trial = state;
  const pbx_type *type = trial->guess.type;
  const level_fit fit = fit_level(ctx, type, trial->message, 0);
  if (fit.has_wrong_wire_type || fit.known * 2 < fit.records) return;
  pbx_validate(ctx, type, trial->message);
  const double use = fit.fields >= type->field_count ? 1 : (double)fit.fields / (double)type->field_count;
  double score = fit.credit / (double)pbx_max(fit.records, 1) * (1 - WEIGHT_OF_USE + WEIGHT_OF_USE * use);
  if (type->file->origin == PBX_ORIGIN_BUILTIN) score *= WEIGHT_OF_BUILTIN;
  trial->guess.score = (double)(int)(score * 1000 + 0.5) / 1000;
  trial->fits = true;
}

static int compare_guesses(const void *a, const void *b) {
  const pbx_guess *first = a;
  const pbx_guess *second = b;
  const int order = PBX_COMPARE(second->score, first->score);
  return order ? order : pbx_str_compare(first->type->full_name, second->type->full_name);
}

pbx_guesses pbx_guess_types(pbx_ctx *ctx, pbx_pool *pool, pbx_bytes message) {
  pbx_guesses guesses = {0};
  if (!pbx_is_wire_format(message, 0)) return guesses;
  const pbx_file_list files = pbx_pool_distinct_files(ctx, pool);
  for (size_t i = 0; i < files.count; i++) {
    for (size_t j = 0; j < files.items[i]->type_count; j++) {
      type_trial trial = {message, {&files.items[i]->types[j], 0}, false};
      if (!trial.guess.type->is_map_entry) pbx_attempt(ctx, try_guessed_type, &trial);
      if (trial.fits) PBX_PUSH(ctx, guesses, trial.guess);
    }
  }
  pbx_sort(ctx, guesses.items, guesses.count, sizeof *guesses.items, compare_guesses);
  return guesses;
}
