// Finds, among known names, the one that a misspelt name most likely meant.
//
//   pbx_suggestion nearest = {.wanted = name};
//   for (...) pbx_suggest(&nearest, candidate);
//   pbx_fail(ctx, "no field \"%.*s\"%s", PBX_SHOW(name), pbx_did_you_mean(ctx, &nearest));
#ifndef PBX_BASE_SUGGEST_H
#define PBX_BASE_SUGGEST_H

#include "base/context.h"

typedef struct {
  pbx_str wanted;
  pbx_str best; // empty while no candidate is near enough
  size_t distance;
} pbx_suggestion;

// Of candidates that are equally near, the first wins.
void pbx_suggest(pbx_suggestion *suggestion, pbx_str candidate);

// Judges by `spelling`, such as a type's short name, and offers `shown`.
void pbx_suggest_as(pbx_suggestion *suggestion, pbx_str spelling, pbx_str shown);

// `; did you mean "name"?`, or nothing.
const char *pbx_did_you_mean(pbx_ctx *ctx, const pbx_suggestion *suggestion);

// Which of `words` is `wanted`, in any letter case. If none is, fails with `refusal "wanted"` and the nearest, or all.
size_t pbx_choose_word(pbx_ctx *ctx, const char *refusal, pbx_str wanted, const char *const *words, size_t count);

#endif
