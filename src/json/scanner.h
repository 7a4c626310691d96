// Reads the tokens of strict JSON, and reports errors with their line, column and field path.
//
// It works on its own copy of the text, which ends in zero bytes. No token may hold one, so no loop needs to look for
// the end, and a block may be read at any place in the text.
#ifndef PBX_JSON_SCANNER_H
#define PBX_JSON_SCANNER_H

#include "base/buffer.h"
#include "schema/schema.h"
#include "json/string.h"

enum { JSON_PADDING = PBX_NAME_PADDING }; // bytes that may be read after the text, or after any string from it

// One step of the path to the value that is being read. It lives in the frame of the function that takes the step.
typedef struct json_step json_step;
struct json_step {
  json_step *outer;
  enum { JSON_STEP_FIELD, JSON_STEP_INDEX, JSON_STEP_STRING_KEY, JSON_STEP_OTHER_KEY } kind;
  const pbx_field *field; // NULL between the members of an object
  size_t index;
  pbx_str key; // as it is written, with its quotes; empty between entries
};

typedef struct {
  pbx_ctx *ctx;
  const char *at;
  pbx_str text;
  json_step *step;       // the innermost
  pbx_buffer unescaped;  // the last string that had an escape
  char short_text[2048]; // spares most calls an allocation
} json_scanner;

void pbx_json_start_scanning(json_scanner *in, pbx_ctx *ctx, pbx_bytes json);
// Fails unless only white space is left.
void pbx_json_finish_scanning(json_scanner *in);

PBX_COLD _Noreturn void pbx_json_fail(const json_scanner *in, const char *at, const char *format, ...) PBX_PRINTF(3, 4);
// "expected `what`, but found" the next token.
PBX_COLD _Noreturn void pbx_json_fail_expected(json_scanner *in, const char *what);
PBX_COLD _Noreturn void pbx_json_fail_too_deep(const json_scanner *in);

// The text from `start` to the scanner's place, cut short if it is long.
const char *pbx_json_excerpt(const json_scanner *in, const char *start);

// ---- Punctuation

// Passes over white space, and returns the first character of the next token.
PBX_INLINE char json_peek(json_scanner *in) {
  const char *at = in->at;
  if (PBX_LIKELY((uint8_t)*at > ' ')) return *at;
  while (*at == ' ' || *at == '\n' || *at == '\r' || *at == '\t') at++;
  in->at = at;
  return *at;
}

PBX_INLINE bool json_accept(json_scanner *in, char c) {
  if (*in->at != c && json_peek(in) != c) return false;
  in->at++;
  return true;
}

PBX_INLINE void json_expect(json_scanner *in, char c, const char *what) {
  if (PBX_UNLIKELY(!json_accept(in, c))) pbx_json_fail_expected(in, what);
}

// true, false or null, as the next token.
PBX_INLINE bool json_accept_word(json_scanner *in, pbx_str word) {
  if (json_peek(in) != word.data[0] || memcmp(in->at, word.data, word.size) != 0) return false;
  if (pbx_is_name_part(in->at[word.size])) return false;
  in->at += word.size;
  return true;
}

// Each takes an opening bracket, and tells whether an item follows it. If none does, it takes the closing one too.
PBX_INLINE bool json_open_object(json_scanner *in) {
  json_expect(in, '{', "an object");
  return !json_accept(in, '}');
}

PBX_INLINE bool json_open_array(json_scanner *in) {
  json_expect(in, '[', "an array");
  return !json_accept(in, ']');
}

// After an item: takes a comma and returns true, or takes the closing bracket.
PBX_INLINE bool json_continues(json_scanner *in, char closer) {
  pbx_tick(in->ctx);
  if (json_accept(in, ',')) return true;
  json_expect(in, closer, closer == '}' ? "\",\" or \"}\"" : "\",\" or \"]\"");
  return false;
}

PBX_INLINE void json_expect_colon(json_scanner *in) { json_expect(in, ':', "\":\""); }

// ---- Strings and numbers

PBX_INLINE const char *json_skip_plain(const char *at) {
  for (;; at += PBX_JSON_BLOCK) {
    const size_t count = pbx_json_count_plain(at);
    if (count < PBX_JSON_BLOCK) return at + count;
  }
}

// The scanner is after the opening quote, and the characters up to `at` are plain.
pbx_str pbx_json_scan_rest_of_string(json_scanner *in, const char *at);

// The content, which is valid UTF-8 and is good until the next string. `what` is for the error if there is no string.
PBX_INLINE pbx_str json_scan_string(json_scanner *in, const char *what) {
  json_expect(in, '"', what);
  const char *start = in->at;
  const char *end = json_skip_plain(start);
  if (PBX_UNLIKELY(*end != '"')) return pbx_json_scan_rest_of_string(in, end);
  in->at = end + 1;
  return pbx_str_between(start, end);
}

PBX_INLINE pbx_str json_scan_key(json_scanner *in) { return json_scan_string(in, "a name in double quotes"); }

// The text of a number. `what` is for the error if there is none.
pbx_str pbx_json_scan_number(json_scanner *in, const char *what);

#endif
