#include "base/suggest.h"

#include "base/arena.h"
#include "base/source.h"

enum { LONGEST_COMPARED_NAME = 128 };

// Insertions, deletions, changes and swaps of neighbours, without regard to letter case.
static size_t edit_distance(pbx_str a, pbx_str b) {
  size_t rows[3][LONGEST_COMPARED_NAME + 1] = {{0}};
  for (size_t j = 0; j <= b.size; j++) rows[0][j] = j;
  for (size_t i = 1; i <= a.size; i++) {
    size_t *row = rows[i % 3];
    const size_t *above = rows[(i - 1) % 3];
    const char letter = pbx_to_lower(a.data[i - 1]);
    row[0] = i;
    for (size_t j = 1; j <= b.size; j++) {
      const char other = pbx_to_lower(b.data[j - 1]);
      row[j] = pbx_min(pbx_min(row[j - 1], above[j]) + 1, above[j - 1] + (letter != other));
      if (i > 1 && j > 1 && letter == pbx_to_lower(b.data[j - 2]) && other == pbx_to_lower(a.data[i - 2]))
        row[j] = pbx_min(row[j], rows[(i - 2) % 3][j - 2] + 1);
    }
  }
  return rows[a.size % 3][b.size];
}

// As in ERROR for SEVERITY_ERROR, or "latency" for "latency_ms".
static bool is_start_or_end_of(pbx_str part, pbx_str whole) {
  return part.size >= 3 && part.size < whole.size &&
         (pbx_str_equal_ignoring_case(part, (pbx_str){whole.data, part.size}) ||
          pbx_str_equal_ignoring_case(part, pbx_str_from(whole, whole.size - part.size)));
}

void pbx_suggest_as(pbx_suggestion *suggestion, pbx_str spelling, pbx_str shown) {
  const pbx_str wanted = suggestion->wanted;
  const size_t longer = pbx_max(wanted.size, spelling.size);
  if (longer > LONGEST_COMPARED_NAME) return;
  const size_t distance = edit_distance(wanted, spelling);
  if (distance * 2 > longer && !is_start_or_end_of(wanted, spelling) && !is_start_or_end_of(spelling, wanted)) return;
  if (suggestion->best.size && suggestion->distance <= distance) return;
  suggestion->best = shown;
  suggestion->distance = distance;
}

void pbx_suggest(pbx_suggestion *suggestion, pbx_str candidate) { pbx_suggest_as(suggestion, candidate, candidate); }

const char *pbx_did_you_mean(pbx_ctx *ctx, const pbx_suggestion *suggestion) {
  return suggestion->best.size ? pbx_format(ctx, "; did you mean \"%.*s\"?", PBX_SHOW(suggestion->best)).data : "";
}

size_t pbx_choose_word(pbx_ctx *ctx, const char *refusal, pbx_str wanted, const char *const *words, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (pbx_str_equal_ignoring_case(wanted, pbx_str_of(words[i]))) return i;

  pbx_suggestion nearest = {.wanted = wanted};
  const char *all = "; the choices are";
  for (size_t i = 0; i < count; i++) {
    pbx_suggest(&nearest, pbx_str_of(words[i]));
    all = pbx_format(ctx, "%s%s %s", all, i == 0 ? "" : i + 1 < count ? "," : " and", words[i]).data;
  }
  pbx_fail(ctx, "%s \"%s\"%s", refusal, pbx_excerpt(ctx, wanted).data,
           nearest.best.size ? pbx_did_you_mean(ctx, &nearest) : all);
}
