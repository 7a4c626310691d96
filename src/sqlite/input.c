#include "sqlite/input.h"

#include "message/fault.h"
#include "stream/detect.h"
#include "stream/spelling.h"
#include "wire/reader.h"

enum { SNIFFED_SIZE = 4096, SHORTEST_SPELLING = 4 };

// ---- Text

static bool is_readable_text(pbx_str text) {
  for (size_t i = 0; i < text.size; i++)
    if ((uint8_t)text.data[i] < ' ' && !pbx_is_space(text.data[i])) return false;
  return true;
}

// What follows white space and text format's comments.
static pbx_str skip_blank_text(pbx_str text) {
  for (text = pbx_str_trim(text); text.size && text.data[0] == '#';) {
    const char *line_end = memchr(text.data, '\n', text.size);
    text = pbx_str_trim(pbx_str_from(text, line_end ? (size_t)(line_end - text.data) : text.size));
  }
  return text;
}

static bool starts_as_json(pbx_str text) {
  if (text.size < 2 || (text.data[0] != '{' && text.data[0] != '[')) return false;
  const pbx_str rest = pbx_str_trim(pbx_str_from(text, 1));
  return rest.size && strchr(text.data[0] == '{' ? "\"}" : "\"{]", rest.data[0]);
}

static bool starts_as_text_format(pbx_str text) {
  size_t size = 0;
  while (size < text.size && (pbx_is_name_part(text.data[size]) || strchr("[]./", text.data[size]))) size++;
  const pbx_str rest = pbx_str_trim(pbx_str_from(text, size));
  return size > 0 && rest.size > 1 && strchr(":{<", rest.data[0]);
}

static bool is_spelled_in(pbx_ctx *ctx, pbx_alphabet spelling, pbx_str text) {
  if (text.size < SHORTEST_SPELLING || (spelling == PBX_IN_BASE64 && memchr(text.data, ' ', text.size))) return false;
  pbx_buffer bytes = {0};
  const bool is_spelled = pbx_unspell(ctx, spelling, text, &bytes) == PBX_OK;
  pbx_buffer_free(ctx, &bytes);
  return is_spelled;
}

static const char *hint_for_text(pbx_ctx *ctx, pbx_str whole) {
  if (pbx_str_starts_with(whole, PBX_STR("\xEF\xBB\xBF"))) whole = pbx_str_from(whole, 3);
  const pbx_str start = {whole.data, pbx_min(whole.size, SNIFFED_SIZE)};
  if (!is_readable_text(start)) return NULL;
  if (starts_as_json(pbx_str_trim(start))) return "JSON: use pb_from_json(text, type)";
  if (starts_as_text_format(skip_blank_text(start))) return "text format: use pb_from_text(text, type)";
  if (is_spelled_in(ctx, PBX_IN_HEX, pbx_str_trim(whole))) return "hex: use pb_unwrap(value, 'hex')";
  return is_spelled_in(ctx, PBX_IN_BASE64, pbx_str_trim(whole)) ? "base64: use pb_unwrap(value, 'base64')" : NULL;
}

// ---- Bytes

static const char *hint_for_compression(pbx_ctx *ctx, pbx_bytes bytes) {
  static const char *const hints[] = {
      [PBX_GZIP] = "gzip: use pb_unwrap(blob)",
      [PBX_ZLIB] = "zlib: use pb_unwrap(blob)",
      [PBX_ZSTD] = "zstd: use pb_unwrap(blob)",
  };
  return hints[pbx_compression_of(ctx, bytes)];
}

static const char *hint_for_frames(pbx_ctx *ctx, pbx_bytes bytes) {
  pbx_stream stream = pbx_stream_of(bytes);
  pbx_framing_kind framing = PBX_FRAMING_WHOLE;
  const pbx_layers none = {0};
  if (pbx_detect_framing(ctx, &stream, &none, false, &framing) == PBX_OK && framing != PBX_FRAMING_WHOLE)
    return pbx_format(ctx, "a framed stream: use pb_split(blob, '%s')", pbx_framing_name(framing)).data;
  pbx_confluent_header header;
  if (pbx_read_confluent_header(ctx, bytes, &header) == PBX_OK && pbx_is_wire_format(header.message, 0))
    return "a Confluent record: use pb_unwrap(blob, 'confluent')";
  return NULL;
}

typedef struct {
  pbx_bytes bytes;
  const char *hint;
} hint_search;

static void search_for_hint(pbx_ctx *ctx, void *state) {
  hint_search *search = state;
  search->hint = hint_for_compression(ctx, search->bytes);
  if (!search->hint) search->hint = hint_for_text(ctx, pbx_as_str(search->bytes));
  if (!search->hint) search->hint = hint_for_frames(ctx, search->bytes);
}

// The search may fail at a byte too, which must not be explained in turn.
void pbx_explain_input(pbx_ctx *ctx, const pbx_input *input, size_t offset) {
  pbx_place_fault(ctx, input->schema, input->bytes, offset);
  const char *fault = pbx_copy_str(ctx, pbx_str_of(ctx->message)).data;
  hint_search search = {input->bytes, NULL};
  pbx_succeeds(ctx, search_for_hint, &search);
  pbx_set_message(ctx, "%s%s%s", fault, search.hint ? "; the bytes look like " : "", search.hint ? search.hint : "");
}
