// Spells any bytes in Protoscope, a record a line. What is not a record becomes a string or a hex literal.
#include "base/base64.h"
#include "base/number.h"
#include "protoscope/protoscope.h"
#include "schema/pool.h"

#include <math.h>

enum {
  SCOPE_BYTES_A_LINE = 32,
  SCOPE_NUMBERS_A_LINE = 8,
  SCOPE_UNKNOWN_KIND = 0, // in place of a pbx_kind
};

typedef struct {
  pbx_ctx *ctx;
  pbx_buffer *out;
} scope_printer;

static void scope_print_records(const scope_printer *printer, const pbx_type *type, pbx_bytes bytes, unsigned depth);

// ---- Lines

static void scope_put(const scope_printer *printer, const char *text) {
  pbx_append_text(printer->ctx, printer->out, text);
}

static char *scope_reserve(const scope_printer *printer, size_t room) {
  return (char *)pbx_reserve(printer->ctx, printer->out, room);
}

static void scope_begin_line(const scope_printer *printer, unsigned depth) {
  const size_t indent = 2 * (size_t)depth;
  pbx_tick(printer->ctx);
  memset(scope_reserve(printer, indent), ' ', indent);
  printer->out->size += indent;
}

// `field` may be NULL.
static void scope_end_line(const scope_printer *printer, const pbx_field *field) {
  if (field) {
    scope_put(printer, "  # ");
    pbx_append_str(printer->ctx, printer->out, field->is_extension ? field->text_name : field->name);
  }
  scope_put(printer, "\n");
}

static void scope_print_closing(const scope_printer *printer, unsigned depth) {
  scope_begin_line(printer, depth);
  scope_put(printer, "}\n");
}

// ---- Bytes

static bool scope_is_readable(pbx_bytes bytes) {
  for (size_t i = 0; i < bytes.size; i++) {
    const uint8_t byte = bytes.data[i];
    if ((byte < ' ' && byte != '\n' && byte != '\t' && byte != '\r') || byte == 0x7F) return false;
  }
  return pbx_utf8_is_valid(bytes);
}

// `text` is valid UTF-8.
static void scope_put_string(const scope_printer *printer, pbx_bytes text) {
  scope_put(printer, "\"");
  for (size_t i = 0; i < text.size; i++) {
    const uint8_t byte = text.data[i];
    char *to = scope_reserve(printer, sizeof "\\x00");
    if (byte == '"' || byte == '\\' || byte < ' ' || byte == 0x7F) *to++ = '\\';
    if (byte == '\n') {
      *to++ = 'n';
    } else if (byte < ' ' || byte == 0x7F) {
      *to++ = 'x';
      to = pbx_hex_encode(to, &byte, 1);
    } else {
      *to++ = (char)byte;
    }
    pbx_commit(printer->out, to);
    pbx_tick(printer->ctx);
  }
  scope_put(printer, "\"");
}

static void scope_put_hex(const scope_printer *printer, pbx_bytes bytes) {
  scope_put(printer, "`");
  pbx_commit(printer->out, pbx_hex_encode(scope_reserve(printer, 2 * bytes.size), bytes.data, bytes.size));
  scope_put(printer, "`");
}

static void scope_print_raw_lines(const scope_printer *printer, pbx_bytes bytes, unsigned depth) {
  const bool is_text = scope_is_readable(bytes);
  const size_t step = is_text ? bytes.size : SCOPE_BYTES_A_LINE;
  for (size_t at = 0; at < bytes.size; at += step) {
    scope_begin_line(printer, depth);
    (is_text ? scope_put_string : scope_put_hex)(printer, (pbx_bytes){bytes.data + at, pbx_min(step, bytes.size - at)});
    scope_end_line(printer, NULL);
  }
}

// ---- Numbers

typedef struct {
  uint64_t value;
  size_t padding; // bytes beyond the shortest form
} scope_varint;

// False, with the reader unmoved, if the varint is damaged or has bits above 64, which no number would give back.
static bool scope_read_varint(pbx_reader *in, scope_varint *varint) {
  const pbx_varint read = pbx_decode_long_varint(in->at, in->end);
  if (!read.next || (read.next - in->at == PBX_MAX_VARINT_SIZE && read.next[-1] > 1)) return false;
  *varint = (scope_varint){read.value, (size_t)(read.next - in->at) - pbx_varint_size(read.value)};
  in->at = read.next;
  return true;
}

static void scope_put_unsigned(const scope_printer *printer, uint64_t value) {
  pbx_commit(printer->out, pbx_print_uint64(scope_reserve(printer, PBX_NUMBER_SIZE), value));
}

static void scope_put_integer(const scope_printer *printer, uint64_t bits, bool is_signed) {
  char *to = scope_reserve(printer, PBX_NUMBER_SIZE);
  pbx_commit(printer->out, is_signed ? pbx_print_int64(to, (int64_t)bits) : pbx_print_uint64(to, bits));
}

static void scope_put_long_form(const scope_printer *printer, size_t padding, const char *after) {
  if (padding == 0) return;
  scope_put(printer, "long-form:");
  scope_put_unsigned(printer, padding);
  scope_put(printer, after);
}

static void scope_put_varint(const scope_printer *printer, pbx_kind kind, scope_varint varint) {
  scope_put_long_form(printer, varint.padding, " ");
  if (kind == PBX_BOOL && varint.value <= 1 && varint.padding == 0) {
    scope_put(printer, varint.value ? "true" : "false");
  } else if (kind == PBX_SINT32 || kind == PBX_SINT64) {
    scope_put_integer(printer, pbx_unzigzag(varint.value), true);
    scope_put(printer, "z");
  } else {
    scope_put_integer(printer, varint.value, !pbx_kind_is_unsigned(kind));
  }
}

// Protoscope's floats need a point, and their exponents have no plus sign.
static void scope_put_finite(const scope_printer *printer, pbx_value value, bool is_single) {
  char digits[PBX_NUMBER_SIZE];
  const char *end =
      is_single ? pbx_print_float(digits, pbx_value_float(value)) : pbx_print_double(digits, pbx_value_double(value));
  const char *exponent = digits;
  while (exponent < end && *exponent != 'e') exponent++;
  pbx_append_str(printer->ctx, printer->out, pbx_str_between(digits, exponent));
  if (!memchr(digits, '.', (size_t)(exponent - digits))) scope_put(printer, ".0");
  for (; exponent < end; exponent++)
    if (*exponent != '+') pbx_append_char(printer->ctx, printer->out, *exponent);
}

// Integers of everyday sizes read as floats that are tiny, huge or NaN.
static bool scope_looks_real(double real) {
  const double magnitude = real < 0 ? -real : real;
  return (magnitude > 1e-12 && magnitude < 1e20) || isinf(real);
}

static void scope_put_fixed(const scope_printer *printer, pbx_kind kind, uint64_t bits, bool is_single) {
  const pbx_value value = pbx_number_value(bits);
  const double real = is_single ? (double)pbx_value_float(value) : pbx_value_double(value);
  const char *suffix = is_single ? "i32" : "i64";
  if (!(kind == (pbx_kind)SCOPE_UNKNOWN_KIND ? scope_looks_real(real) : pbx_kind_is_real(kind))) {
    const bool is_signed = !pbx_kind_is_unsigned(kind);
    scope_put_integer(printer, is_single && is_signed ? pbx_decode_bits(PBX_SFIXED32, bits) : bits, is_signed);
  } else if (isnan(real)) {
    pbx_commit(printer->out, pbx_print_hex(scope_reserve(printer, PBX_NUMBER_SIZE), bits, is_single ? 8 : 16));
  } else if (isinf(real)) {
    scope_put(printer, real < 0 ? "-inf" : "inf");
    suffix = is_single ? "32" : "64";
  } else {
    scope_put_finite(printer, value, is_single);
    if (!is_single) suffix = "";
  }
  scope_put(printer, suffix);
}

// False, with nothing read or printed, if the bytes do not start with a number of this wire type.
static bool scope_put_number(const scope_printer *printer, pbx_kind kind, pbx_wire_type wire_type, pbx_reader *in) {
  if (wire_type == PBX_WIRE_VARINT) {
    scope_varint varint;
    if (!scope_read_varint(in, &varint)) return false;
    scope_put_varint(printer, kind, varint);
    return true;
  }
  pbx_record record = {.tag = wire_type};
  if (!pbx_try_read_payload(in, 0, &record)) return false;
  scope_put_fixed(printer, kind, record.bits, wire_type == PBX_WIRE_I32);
  return true;
}

// ---- Records. Each function follows "NUMBER:" on a line at `depth`, and `field` may be NULL.

// Returns false, with nothing read or printed, where the payload is not whole.
static bool scope_print_number_payload(const scope_printer *printer, const pbx_field *field, pbx_wire_type wire_type,
                                       pbx_reader *in) {
  const size_t size = printer->out->size;
  scope_put(printer, " ");
  if (!scope_put_number(printer, field ? field->kind : (pbx_kind)SCOPE_UNKNOWN_KIND, wire_type, in)) {
    printer->out->size = size;
    return false;
  }
  scope_end_line(printer, field);
  return true;
}

// Returns whether that was the last of the run. What is not a whole number goes in hex.
static bool scope_put_packed_line(const scope_printer *printer, const pbx_field *field, pbx_reader *run) {
  for (size_t count = 0; count < SCOPE_NUMBERS_A_LINE && run->at < run->end; count++) {
    if (count) scope_put(printer, " ");
    if (scope_put_number(printer, field->kind, pbx_tag_wire_type(field->tag), run)) continue;
    scope_put_hex(printer, pbx_bytes_between(run->at, run->end));
    run->at = run->end;
  }
  return run->at == run->end;
}

static void scope_print_packed(const scope_printer *printer, const pbx_field *field, pbx_bytes body, unsigned depth) {
  const size_t size = printer->out->size;
  pbx_reader run = pbx_reader_of(body);
  if (scope_put_packed_line(printer, field, &run)) {
    scope_put(printer, "}");
    scope_end_line(printer, field);
    return;
  }
  printer->out->size = size;
  scope_end_line(printer, field);
  for (run = pbx_reader_of(body); run.at < run.end; scope_end_line(printer, NULL)) {
    scope_begin_line(printer, depth + 1);
    scope_put_packed_line(printer, field, &run);
  }
  scope_print_closing(printer, depth);
}

// Much text also parses as records. But a message most often starts with field 1, 2 or 3, whose tags are not printable.
static bool scope_looks_like_message(pbx_bytes body, unsigned depth) {
  return (body.data[0] < ' ' || !scope_is_readable(body)) && pbx_is_wire_format(body, depth);
}

// What follows the "{" of a LEN payload.
static void scope_print_braced(const scope_printer *printer, const pbx_field *field, pbx_bytes body, unsigned depth) {
  if (field && field->can_be_packed) {
    scope_print_packed(printer, field, body, depth);
    return;
  }
  const bool is_message = body.size && (field ? field->message != NULL : scope_looks_like_message(body, depth + 1));
  const bool is_text =
      !is_message && (field && field->kind == PBX_STRING ? pbx_utf8_is_valid(body) : scope_is_readable(body));
  if (is_text || (!is_message && body.size <= SCOPE_BYTES_A_LINE)) {
    if (body.size) (is_text ? scope_put_string : scope_put_hex)(printer, body);
    scope_put(printer, "}");
    scope_end_line(printer, field);
    return;
  }
  scope_end_line(printer, field);
  if (is_message)
    scope_print_records(printer, field ? field->message : NULL, body, depth + 1);
  else
    scope_print_raw_lines(printer, body, depth + 1);
  scope_print_closing(printer, depth);
}

// Braces will not do for a length that is more than what is left, or past the limit on nesting.
static bool scope_print_len_payload(const scope_printer *printer, const pbx_field *field, pbx_reader *in,
                                    unsigned depth) {
  scope_varint length;
  if (!scope_read_varint(in, &length)) return false;
  const size_t left = pbx_reader_left(*in);
  const pbx_bytes body = {in->at, length.value < left ? (size_t)length.value : left};
  in->at += body.size;
  if (body.size == length.value && depth < PBX_MAX_DEPTH) {
    scope_put(printer, " ");
    scope_put_long_form(printer, length.padding, " ");
    scope_put(printer, "{");
    scope_print_braced(printer, field, body, depth);
    return true;
  }
  scope_put(printer, "LEN ");
  scope_put_varint(printer, PBX_UINT64, length);
  scope_end_line(printer, field);
  if (field && field->message && depth < PBX_MAX_DEPTH)
    scope_print_records(printer, field->message, body, depth + 1);
  else
    scope_print_raw_lines(printer, body, depth + 1);
  return true;
}

static bool scope_print_group(const scope_printer *printer, const pbx_field *field, uint32_t tag, pbx_reader *in,
                              unsigned depth) {
  const pbx_varint group = pbx_find_group_end(*in, tag, depth);
  if (!group.next) return false;
  const pbx_bytes body = {in->at, (size_t)group.value};
  const size_t end_padding = (size_t)(group.next - in->at) - body.size - pbx_varint_size(tag);
  in->at = group.next;
  scope_put(printer, " !{");
  scope_end_line(printer, field);
  scope_print_records(printer, field ? field->message : NULL, body, depth + 1);
  if (end_padding) scope_begin_line(printer, depth + 1);
  scope_put_long_form(printer, end_padding, "\n");
  scope_print_closing(printer, depth);
  return true;
}

// NULL unless the type has a field with this number that can have this wire type.
static const pbx_field *scope_field_of(pbx_ctx *ctx, const pbx_type *type, uint32_t tag) {
  const pbx_field *field = type ? pbx_field_or_extension(ctx, type, pbx_tag_number(tag)) : NULL;
  return field && (field->tag == tag || (field->can_be_packed && pbx_tag_wire_type(tag) == PBX_WIRE_LEN)) ? field
                                                                                                          : NULL;
}

// Returns whether records can follow.
static bool scope_print_payload(const scope_printer *printer, const pbx_field *field, uint32_t tag, pbx_reader *in,
                                unsigned depth) {
  const pbx_wire_type wire_type = pbx_tag_wire_type(tag);
  const bool is_group_tag = wire_type == PBX_WIRE_SGROUP || wire_type == PBX_WIRE_EGROUP;
  if (wire_type == PBX_WIRE_SGROUP && scope_print_group(printer, field, tag, in, depth)) return true;
  if (wire_type == PBX_WIRE_LEN && scope_print_len_payload(printer, field, in, depth)) return true;
  if (wire_type != PBX_WIRE_LEN && !is_group_tag && scope_print_number_payload(printer, field, wire_type, in))
    return true;
  scope_put(printer, pbx_wire_type_name(wire_type));
  scope_end_line(printer, field);
  return is_group_tag;
}

static void scope_print_records(const scope_printer *printer, const pbx_type *type, pbx_bytes bytes, unsigned depth) {
  pbx_reader in = pbx_reader_of(bytes);
  for (bool goes_on = true; goes_on && in.at < in.end;) {
    pbx_reader payload = in;
    uint32_t tag;
    if (!pbx_try_read_tag(&payload, &tag) || pbx_tag_wire_type(tag) > PBX_WIRE_I32) break;
    scope_begin_line(printer, depth);
    scope_put_long_form(printer, (size_t)(payload.at - in.at) - pbx_varint_size(tag), " ");
    scope_put_unsigned(printer, pbx_tag_number(tag));
    scope_put(printer, ":");
    in = payload;
    goes_on = scope_print_payload(printer, scope_field_of(printer->ctx, type, tag), tag, &in, depth);
  }
  scope_print_raw_lines(printer, pbx_bytes_between(in.at, in.end), depth);
}

void pbx_print_protoscope(pbx_ctx *ctx, pbx_buffer *out, const pbx_type *type, pbx_bytes bytes) {
  const scope_printer printer = {ctx, out};
  scope_print_records(&printer, type, bytes, 0);
}
