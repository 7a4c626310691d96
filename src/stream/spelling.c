#include "stream/spelling.h"

#include "base/base64.h"

void pbx_spell(pbx_ctx *ctx, pbx_alphabet alphabet, pbx_bytes bytes, pbx_buffer *out) {
  const size_t size = alphabet == PBX_IN_HEX ? 2 * bytes.size : pbx_base64_encoded_size(bytes.size);
  pbx_check_length(ctx, size, "the result");
  char *to = (char *)pbx_reserve(ctx, out, size);
  pbx_commit(out, (alphabet == PBX_IN_HEX ? pbx_hex_encode : pbx_base64_encode)(to, bytes.data, bytes.size));
}

static pbx_str strip_spelling(pbx_alphabet alphabet, pbx_str text) {
  if (pbx_str_starts_with(text, PBX_STR("\xEF\xBB\xBF"))) text = pbx_str_from(text, 3);
  text = pbx_str_trim(text);
  if (alphabet == PBX_IN_HEX && text.size >= 2) {
    if ((text.data[0] == '0' || text.data[0] == '\\') && pbx_to_lower(text.data[1]) == 'x')
      return pbx_str_from(text, 2);
    if (pbx_to_lower(text.data[0]) == 'x' && text.data[1] == '\'') text = pbx_str_from(text, 1);
  }
  const bool is_quoted =
      text.size >= 2 && (text.data[0] == '"' || text.data[0] == '\'') && text.data[text.size - 1] == text.data[0];
  return is_quoted ? (pbx_str){text.data + 1, text.size - 2} : text;
}

static bool is_line_break(char c) { return c == '\n' || c == '\r'; }

// Each of these two returns where the text goes wrong, or NULL. `out` has room.

static const char *unspell_loose_hex(pbx_str text, pbx_buffer *out) {
  for (size_t at = 0; at < text.size; at++) {
    if (pbx_is_space(text.data[at])) continue;
    const pbx_decoded byte = pbx_hex_decode(out->data + out->size, text.data + at, pbx_min(2, text.size - at));
    if (!byte.ok) return text.data + at + byte.size;
    out->size++;
    at++;
  }
  return NULL;
}

static const char *unspell_loose_base64(pbx_str text, pbx_buffer *out) {
  for (size_t at = 0; at < text.size;) {
    char group[4] = {0};
    size_t places[5], count = 0;
    for (; at < text.size && count < sizeof group; at++) {
      if (is_line_break(text.data[at])) continue;
      places[count] = at;
      group[count++] = text.data[at];
    }
    places[count] = at;
    const pbx_decoded bytes = pbx_base64_decode(out->data + out->size, group, count);
    if (!bytes.ok) return text.data + places[bytes.size];
    out->size += bytes.size;
  }
  return NULL;
}

pbx_status pbx_unspell(pbx_ctx *ctx, pbx_alphabet alphabet, pbx_str text, pbx_buffer *out) {
  const bool is_hex = alphabet == PBX_IN_HEX;
  const pbx_str digits = strip_spelling(alphabet, text);
  uint8_t *to = pbx_reserve(ctx, out, pbx_base64_decoded_limit(digits.size));
  const pbx_decoded plain = (is_hex ? pbx_hex_decode : pbx_base64_decode)(to, digits.data, digits.size);
  if (PBX_LIKELY(plain.ok)) {
    out->size += plain.size;
    return PBX_OK;
  }
  const char *wrong = (is_hex ? unspell_loose_hex : unspell_loose_base64)(digits, out);
  if (!wrong) return PBX_OK;
  const char *name = is_hex ? "hex" : "base64";
  const size_t place = (size_t)(wrong - text.data) + 1;
  if (wrong == digits.data + digits.size) return pbx_damage(ctx, "bad %s: it ends in the middle of a byte", name);
  if (*wrong >= ' ' && *wrong <= '~') return pbx_damage(ctx, "bad %s: character %zu is \"%c\"", name, place, *wrong);
  return pbx_damage(ctx, "bad %s: character %zu is the byte 0x%02X", name, place, (unsigned)(uint8_t)*wrong);
}
