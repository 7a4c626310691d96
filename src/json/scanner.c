// The uncommon tokens of JSON, and every diagnosis.
#include "json/scanner.h"

#include "base/arena.h"
#include "base/heap.h"
#include "base/number.h"
#include "base/source.h"
#include "base/utf8.h"

enum {
  JSON_LONGEST_PATH = 12, // steps that an error shows
  JSON_SAMPLE_SIZE = 256, // bytes that show whether input is binary
};

void pbx_json_start_scanning(json_scanner *in, pbx_ctx *ctx, pbx_bytes json) {
  const pbx_str text = pbx_decode_text(ctx, PBX_STR(""), json);
  const size_t size = text.size + JSON_PADDING + 1;
  char *copy = size <= sizeof in->short_text ? in->short_text : pbx_heap_resize(ctx, NULL, size);
  memcpy(copy, text.data, text.size);
  memset(copy + text.size, 0, JSON_PADDING + 1);
  in->ctx = ctx;
  in->at = copy;
  in->text = (pbx_str){copy, text.size};
  in->step = NULL;
  in->unescaped = (pbx_buffer){0};
}

static const char *json_end_of(const json_scanner *in) { return in->text.data + in->text.size; }

void pbx_json_finish_scanning(json_scanner *in) {
  json_peek(in);
  if (in->at != json_end_of(in)) pbx_json_fail_expected(in, "nothing after the JSON value");
  if (in->unescaped.data) pbx_buffer_free(in->ctx, &in->unescaped);
  if (in->text.data != in->short_text) pbx_heap_free(in->ctx, (char *)in->text.data);
}

// ---- Errors

static void json_append_step(pbx_ctx *ctx, pbx_buffer *path, const json_step *step) {
  if (step->kind == JSON_STEP_INDEX) {
    pbx_append_format(ctx, path, "[%zu]", step->index);
  } else if (step->field) {
    if (path->size > 0 && path->data[path->size - 1] != '.') pbx_append_char(ctx, path, '.');
    if (step->field->is_extension)
      pbx_append_format(ctx, path, "(%s)", step->field->full_name.data);
    else
      pbx_append_str(ctx, path, step->field->name);
  } else if (step->key.size > 0) {
    const pbx_str unquoted = {step->key.data + 1, step->key.size - 2};
    pbx_append_format(ctx, path, step->kind == JSON_STEP_STRING_KEY ? "[\"%s\"]" : "[%s]",
                      pbx_excerpt(ctx, unquoted).data);
  }
}

static void json_append_path(pbx_ctx *ctx, pbx_buffer *path, const json_step *step, unsigned steps_left) {
  if (!step) return;
  if (steps_left == 0) {
    pbx_append_text(ctx, path, "...");
    return;
  }
  json_append_path(ctx, path, step->outer, steps_left - 1);
  json_append_step(ctx, path, step);
}

_Noreturn void pbx_json_fail(const json_scanner *in, const char *at, const char *format, ...) {
  pbx_ctx *ctx = in->ctx;
  va_list args;
  va_start(args, format);
  pbx_vset_message(ctx, format, args);
  va_end(args);
  pbx_buffer path = {0};
  json_append_path(ctx, &path, in->step, JSON_LONGEST_PATH);
  if (path.size > 0) pbx_append_text(ctx, &path, ": ");
  const pbx_source source = {PBX_STR(""), in->text};
  pbx_fail_at(ctx, &source, (size_t)(at - in->text.data), "%.*s%s", PBX_SHOW(pbx_buffer_str(&path)), ctx->message);
}

const char *pbx_json_excerpt(const json_scanner *in, const char *start) {
  return pbx_excerpt(in->ctx, pbx_str_between(start, in->at)).data;
}

static bool json_is_word_part(char c) { return pbx_is_name_part(c) || c == '.' || c == '-' || c == '+'; }

// Moves past it, if it is a word or a number.
static const char *json_describe_token(json_scanner *in) {
  const char *start = in->at;
  if (start == json_end_of(in)) return "the end of the text";
  if (*start == '{') return "an object";
  if (*start == '[') return "an array";
  if (*start == '"') return "a string";
  if (*start == '\'') return "a single quote";
  if (*start == '/' && (start[1] == '/' || start[1] == '*')) return "a comment";
  while (json_is_word_part(*in->at)) in->at++;
  if (in->at > start) return pbx_json_excerpt(in, start);
  uint32_t code_point;
  if (!pbx_utf8_decode((const uint8_t *)start, (const uint8_t *)json_end_of(in), &code_point))
    return pbx_format(in->ctx, "the byte 0x%02X, which is not UTF-8", (uint8_t)*start).data;
  if (code_point > ' ' && code_point < 0x7F) return pbx_format(in->ctx, "\"%c\"", *start).data;
  return pbx_format(in->ctx, "the character U+%04X", (unsigned)code_point).data;
}

// For input whose first token is wrong already.
static const char *json_advise_on_input(const json_scanner *in, const char *start) {
  const pbx_str sample = {start, pbx_min((size_t)(json_end_of(in) - start), JSON_SAMPLE_SIZE)};
  for (size_t i = 0; i < sample.size; i++)
    if ((uint8_t)sample.data[i] < ' ' && !pbx_is_space(sample.data[i]))
      return "; the input is binary: json() makes text of JSONB, and pb_to_json of a message";
  if (*start == '[') return "; json_each() gives the elements of an array one by one";
  const char *after_name = start;
  while (pbx_is_name_part(*after_name)) after_name++;
  const bool starts_field = after_name > start && (*after_name == ':' || after_name[*after_name == ' '] == '{');
  return starts_field || *start == '#' ? "; this looks like text format, which pb_from_text reads" : "";
}

_Noreturn void pbx_json_fail_expected(json_scanner *in, const char *what) {
  json_peek(in);
  const char *start = in->at;
  const bool is_first = pbx_str_trim(pbx_str_between(in->text.data, start)).size == 0;
  pbx_json_fail(in, start, "expected %s, but found %s%s", what, json_describe_token(in),
                is_first ? json_advise_on_input(in, start) : "");
}

_Noreturn void pbx_json_fail_too_deep(const json_scanner *in) {
  pbx_json_fail(in, in->at, "nesting is deeper than %d levels", PBX_MAX_DEPTH);
}

// ---- Strings

// Returns the quote or backslash that ends a run of characters which stand for themselves.
static const char *json_skip_unescaped(const json_scanner *in, const char *at) {
  const char *end = at;
  for (size_t count = PBX_JSON_BLOCK; count == PBX_JSON_BLOCK; end += count) count = pbx_json_count_unescaped(end);
  const pbx_bytes run = pbx_as_bytes(pbx_str_between(at, end));
  if (!pbx_utf8_is_valid(run)) pbx_json_fail(in, at + pbx_utf8_valid_prefix(run), "the string is not valid UTF-8");
  if (end == json_end_of(in)) pbx_json_fail(in, in->at - 1, "the string has no closing quote");
  if (*end < ' ') pbx_json_fail(in, end, "the control character U+%04X must be escaped in a string", (unsigned)*end);
  return end;
}

// `escape` is at \uXXXX.
static uint32_t json_utf16_unit(const json_scanner *in, const char *escape) {
  uint64_t unit;
  if (pbx_parse_uint64(escape + 2, 4, 16, &unit) != PBX_INTEGER_OK)
    pbx_json_fail(in, escape, "\\u needs four hex digits");
  return (uint32_t)unit;
}

// Appends the character that the escape at `at` stands for, and returns the end of the escape.
static const char *json_unescape(json_scanner *in, const char *at) {
  static const char meanings[UINT8_MAX + 1] = {
      ['"'] = '"', ['\\'] = '\\', ['/'] = '/', ['b'] = '\b', ['f'] = '\f', ['n'] = '\n', ['r'] = '\r', ['t'] = '\t'};
  if (at[1] != 'u') {
    const char meaning = meanings[(uint8_t)at[1]];
    if (!meaning) pbx_json_fail(in, at, "a backslash must be followed by one of \" \\ / b f n r t u");
    pbx_append_char(in->ctx, &in->unescaped, meaning);
    return at + 2;
  }
  uint32_t code_point = json_utf16_unit(in, at);
  const char *end = at + 6;
  if (pbx_is_high_surrogate(code_point) && end[0] == '\\' && end[1] == 'u' &&
      pbx_is_low_surrogate(json_utf16_unit(in, end))) {
    code_point = pbx_join_surrogates(code_point, json_utf16_unit(in, end));
    end += 6;
  } else if (pbx_is_high_surrogate(code_point) || pbx_is_low_surrogate(code_point)) {
    pbx_json_fail(in, at, "%.6s is half of a surrogate pair", at);
  }
  pbx_commit(&in->unescaped, pbx_utf8_encode(pbx_reserve(in->ctx, &in->unescaped, PBX_MAX_UTF8_SIZE), code_point));
  return end;
}

pbx_str pbx_json_scan_rest_of_string(json_scanner *in, const char *at) {
  at = json_skip_unescaped(in, at);
  pbx_str content = pbx_str_between(in->at, at);
  if (*at == '\\') {
    in->unescaped.size = 0;
    pbx_append_str(in->ctx, &in->unescaped, content);
    while (*at == '\\') {
      const char *run = json_unescape(in, at);
      at = json_skip_unescaped(in, run);
      pbx_append_str(in->ctx, &in->unescaped, pbx_str_between(run, at));
      pbx_tick(in->ctx);
    }
    memset(pbx_reserve(in->ctx, &in->unescaped, JSON_PADDING), 0, JSON_PADDING);
    content = pbx_buffer_str(&in->unescaped);
  }
  in->at = at + 1;
  return content;
}

// ---- Numbers

static const char *json_skip_digits(const char *at) {
  while (pbx_is_digit(*at)) at++;
  return at;
}

// number = [ "-" ] ( "0" | nonzero { digit } ) [ "." digit { digit } ] [ ( "e" | "E" ) [ "+" | "-" ] digit { digit } ]
pbx_str pbx_json_scan_number(json_scanner *in, const char *what) {
  const bool is_negative = json_peek(in) == '-';
  const char *start = in->at;
  const char *at = start + is_negative;
  if (!is_negative && !pbx_is_digit(*at)) pbx_json_fail_expected(in, what);
  at = *at == '0' ? at + 1 : json_skip_digits(at);
  if (*at == '.' && pbx_is_digit(at[-1])) at = json_skip_digits(at + 1);
  if ((*at | 0x20) == 'e' && pbx_is_digit(at[-1])) at = json_skip_digits(at + 1 + (at[1] == '+' || at[1] == '-'));
  if (!pbx_is_digit(at[-1]) || json_is_word_part(*at))
    pbx_json_fail(in, start, "%s is not a JSON number", json_describe_token(in));
  in->at = at;
  return pbx_str_between(start, at);
}
