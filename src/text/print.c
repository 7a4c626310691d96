// Prints the fields that a schema knows.
#include "message/fault.h"
#include "message/view.h"
#include "schema/pool.h"
#include "text/literal.h"
#include "text/printer.h"
#include "text/url.h"

enum {
  TEXT_SHORT_STRING = 128,                            // bytes; one that needs no escape is copied into its line
  TEXT_VALUE_ROOM = TEXT_SHORT_STRING + 2 * PBX_CHUNK // for ": ", a number or a short string, and the line's end
};

// Readers of the text format round to a double and then to a float. This is the one magnitude whose shortest digits,
// 7.038531e-26, do not survive that.
static const uint32_t twice_rounded_float = 0x15AE43FD;

static void text_print_message(pbx_text_printer *printer, const pbx_type *type, pbx_value message, unsigned depth);

// ---- Values. Each takes a place in the output that has TEXT_VALUE_ROOM, and returns a place with room for one byte.

static char *text_resume_line(pbx_text_printer *printer) { return (char *)pbx_reserve(printer->ctx, printer->out, 2); }

static PBX_NOINLINE char *text_put_escaped(pbx_text_printer *printer, char *to, const pbx_field *field,
                                           pbx_value value) {
  const bool keeps_utf8 = field->kind == PBX_STRING && !(printer->flags & PBX_TEXT_AS_PROTOC);
  pbx_verify_string(printer->ctx, field, value);
  pbx_commit(printer->out, to);
  pbx_append_escaped(printer->ctx, printer->out, pbx_value_bytes(value),
                     keeps_utf8 ? PBX_KEEP_UTF8 : PBX_ESCAPE_HIGH_BYTES);
  return text_resume_line(printer);
}

// Reads whole chunks, so the string must not be among the last bytes of the input.
PBX_INLINE bool text_copy_if_plain(char *to, pbx_value value) {
  for (size_t at = 0;; at += PBX_CHUNK) {
    const size_t plain = pbx_chunk_count_plain(value.data + at);
    memcpy(to + at, value.data + at, PBX_CHUNK);
    if (at + plain >= value.size) return true;
    if (plain < PBX_CHUNK) return false;
  }
}

PBX_INLINE char *text_put_string(pbx_text_printer *printer, char *to, const pbx_field *field, pbx_value value) {
  *to++ = '"';
  const bool is_short =
      value.size - 1 < TEXT_SHORT_STRING && printer->input_end - (value.data + value.size) >= PBX_CHUNK;
  to = is_short && text_copy_if_plain(to, value) ? to + value.size : text_put_escaped(printer, to, field, value);
  *to++ = '"';
  return to;
}

static char *text_put_enum(pbx_text_printer *printer, char *to, const pbx_enum *enumeration, int32_t number) {
  const pbx_enum_value *value = pbx_enum_numbered(enumeration, number);
  if (!value) return pbx_print_int64(to, number);
  pbx_commit(printer->out, to);
  pbx_append_str(printer->ctx, printer->out, value->name);
  return text_resume_line(printer);
}

static char *text_put_real(const pbx_text_printer *printer, char *to, pbx_kind kind, pbx_value value) {
  const bool as_protoc = printer->flags & PBX_TEXT_AS_PROTOC;
  if (kind == PBX_DOUBLE)
    return (as_protoc ? pbx_print_double_as_protoc : pbx_print_double)(to, pbx_value_double(value));
  if (as_protoc || (value.bits & INT32_MAX) == twice_rounded_float)
    return pbx_print_float_as_protoc(to, pbx_value_float(value));
  return pbx_print_float(to, pbx_value_float(value));
}

PBX_INLINE char *text_put_scalar(pbx_text_printer *printer, char *to, const pbx_field *field, pbx_value value) {
  const pbx_kind kind = field->kind;
  if (pbx_kind_is_bytes(kind)) return text_put_string(printer, to, field, value);
  if (pbx_kind_is_real(kind)) return text_put_real(printer, to, kind, value);
  if (kind == PBX_ENUM) return text_put_enum(printer, to, field->enumeration, (int32_t)value.bits);
  if (kind == PBX_BOOL) {
    memcpy(to, value.bits ? "true" : "false", sizeof "true");
    return to + (value.bits ? strlen("true") : strlen("false"));
  }
  return pbx_kind_is_uint64(kind) ? pbx_print_uint64(to, value.bits) : pbx_print_int64(to, (int64_t)value.bits);
}

// ---- Fields. `depth` is that of the message that holds them.

PBX_INLINE char *text_begin_field(pbx_text_printer *printer, const pbx_field *field) {
  const pbx_str name = field->text_name;
  char *to = pbx_text_begin_line(printer, name.size + TEXT_VALUE_ROOM);
  memcpy(to, name.data, PBX_NAME_PADDING);
  if (PBX_UNLIKELY(name.size > PBX_NAME_PADDING)) memcpy(to, name.data, name.size);
  return to + name.size;
}

PBX_INLINE void text_print_field(pbx_text_printer *printer, const pbx_field *field, pbx_value value, unsigned depth) {
  char *to = text_begin_field(printer, field);
  if (field->message) {
    pbx_text_open_block(printer, to);
    text_print_message(printer, field->message, value, depth + 1);
    pbx_text_close_block(printer);
  } else {
    *to++ = ':';
    *to++ = ' ';
    pbx_text_end_line(printer, text_put_scalar(printer, to, field, value));
  }
}

static PBX_NOINLINE void text_print_list(pbx_text_printer *printer, const pbx_slot *slot, unsigned depth) {
  pbx_ctx *ctx = printer->ctx;
  pbx_value element;
  for (pbx_elements in = pbx_elements_of(ctx, slot->field, slot->value, depth); pbx_next_element(ctx, &in, &element);)
    text_print_field(printer, slot->field, element, depth);
}

static PBX_NOINLINE void text_print_map(pbx_text_printer *printer, const pbx_slot *slot, unsigned depth) {
  const pbx_map map = pbx_map_of(printer->ctx, slot->field, slot->value, depth);
  for (size_t i = 0; i < map.count; i++) {
    pbx_tick(printer->ctx);
    pbx_text_open_block(printer, text_begin_field(printer, slot->field));
    text_print_field(printer, pbx_map_key(slot->field), map.entries[i].key, depth + 1);
    text_print_field(printer, pbx_map_value(slot->field), map.entries[i].value, depth + 1);
    pbx_text_close_block(printer);
  }
}

// ---- Any

typedef struct {
  pbx_text_printer *printer;
  const pbx_type *type;
  pbx_entry parts;
  unsigned depth;
} text_any;

static void text_print_any_content(pbx_ctx *ctx, void *state) {
  const text_any *any = state;
  const pbx_str url = pbx_value_str(any->parts.key);
  pbx_tick(ctx);
  char *to = pbx_text_begin_line(any->printer, url.size + sizeof "[] {");
  *to++ = '[';
  memcpy(to, url.data, url.size);
  to += url.size;
  *to++ = ']';
  pbx_text_open_block(any->printer, to);
  text_print_message(any->printer, any->type, any->parts.value, any->depth + 1);
  pbx_text_close_block(any->printer);
}

// Prints nothing and returns false if the type is unknown, the URL would not read back, or the value is damaged. The
// two plain fields then lose nothing.
static PBX_NOINLINE bool text_expand_any(pbx_text_printer *printer, const pbx_type *type, pbx_value message,
                                         unsigned depth) {
  pbx_ctx *ctx = printer->ctx;
  if (printer->flags & PBX_TEXT_AS_PROTOC) return false;
  text_any any = {printer, NULL, pbx_entry_of(ctx, type, message, depth), depth};
  if (!pbx_is_type_url(pbx_value_str(any.parts.key))) return false;
  any.type = pbx_find_any_type(ctx, type, pbx_value_str(any.parts.key));
  if (!any.type) return false;

  const size_t size = printer->out->size;
  const size_t indent = printer->indent;
  if (pbx_succeeds(ctx, text_print_any_content, &any)) return true;
  if (printer->too_deep) pbx_fail_too_deep(ctx, printer->too_deep);
  printer->out->size = size;
  printer->indent = indent;
  return false;
}

// ---- Messages

static void text_print_message(pbx_text_printer *printer, const pbx_type *type, pbx_value message, unsigned depth) {
  pbx_ctx *ctx = printer->ctx;
  if (PBX_UNLIKELY(depth > PBX_MAX_DEPTH)) printer->too_deep = pbx_value_start(message);
  const pbx_mark mark = pbx_mark_arena(ctx);
  const pbx_view view = pbx_view_of(ctx, type, message, depth);
  if (PBX_LIKELY(type->well_known != PBX_ANY) || !text_expand_any(printer, type, message, depth)) {
    for (uint32_t i = 0; i < view.count; i++) {
      const pbx_slot *slot = &view.slots[i];
      if (!slot->field->is_repeated)
        text_print_field(printer, slot->field, slot->value, depth);
      else
        (slot->field->is_map ? text_print_map : text_print_list)(printer, slot, depth);
    }
  }
  if (PBX_UNLIKELY(view.has_unknown) && !(printer->flags & PBX_TEXT_NO_UNKNOWN))
    pbx_text_print_unknown(printer, type, message, depth);
  pbx_rewind(ctx, mark);
}

static pbx_text_printer text_printer_for(pbx_ctx *ctx, pbx_buffer *out, pbx_value input, unsigned flags) {
  const bool is_single_line = flags & PBX_TEXT_SINGLE_LINE;
  const pbx_bytes last = input.piece_count ? input.pieces[input.piece_count - 1] : pbx_value_bytes(input);
  return (pbx_text_printer){
      .ctx = ctx,
      .out = out,
      .flags = flags,
      .indent_step = is_single_line ? 0 : 2,
      .line_end = is_single_line ? ' ' : '\n',
      .input_end = last.data + last.size,
  };
}

void pbx_print_text(pbx_ctx *ctx, pbx_buffer *out, const pbx_type *type, pbx_value message, unsigned depth,
                    unsigned flags) {
  const size_t start = out->size;
  pbx_text_printer printer = text_printer_for(ctx, out, message, flags);
  text_print_message(&printer, type, message, depth);
  if ((flags & PBX_TEXT_SINGLE_LINE) && out->size > start) out->size--;
}

void pbx_print_text_scalar(pbx_ctx *ctx, pbx_buffer *out, const pbx_field *field, pbx_value value, unsigned flags) {
  const pbx_value input = pbx_kind_is_bytes(field->kind) ? value : pbx_bytes_value(PBX_NO_BYTES);
  pbx_text_printer printer = text_printer_for(ctx, out, input, flags);
  pbx_commit(out, text_put_scalar(&printer, (char *)pbx_reserve(ctx, out, TEXT_VALUE_ROOM), field, value));
}

void pbx_print_raw_text(pbx_ctx *ctx, pbx_buffer *out, pbx_bytes message) {
  pbx_text_printer printer = text_printer_for(ctx, out, pbx_bytes_value(message), PBX_TEXT_AS_PROTOC);
  for (pbx_reader in = pbx_reader_of(message); in.at < in.end;) {
    const pbx_record record = pbx_read_record(ctx, &in, 0);
    pbx_text_print_record(&printer, &record);
  }
}
