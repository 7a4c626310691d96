// Prints fields by their numbers, guessing as protoc does which LEN payloads are messages.
#include "message/builder.h"
#include "message/view.h"
#include "schema/pool.h"
#include "text/literal.h"
#include "text/printer.h"

enum { GUESSED_LEVELS = 10 }; // deeper in an unknown field, every LEN payload is a string

// Reads a tag and its payload, but of a group only the tag. It is as lax as protoc's guess, which cuts tags and lengths
// of up to ten bytes to 32 bits.
static bool read_guessed_record(pbx_reader *in, pbx_record *record) {
  uint64_t value;
  if (!pbx_try_read_varint(in, &value)) return false;
  *record = (pbx_record){.tag = (uint32_t)value};
  if (pbx_tag_number(record->tag) == 0) return false;
  switch (pbx_tag_wire_type(record->tag)) {
  case PBX_WIRE_SGROUP:
  case PBX_WIRE_EGROUP: return true;
  case PBX_WIRE_LEN:
    if (!pbx_try_read_varint(in, &value) || (uint32_t)value > pbx_reader_left(*in)) return false;
    record->body = (pbx_bytes){in->at, (uint32_t)value};
    in->at += record->body.size;
    return true;
  default: return pbx_try_read_payload(in, 0, record);
  }
}

static bool is_guessed_a_message(pbx_ctx *ctx, pbx_bytes bytes, int levels) {
  if (bytes.size == 0 || levels <= 0) return false;
  uint32_t open_groups[GUESSED_LEVELS];
  int open_count = 0;
  for (pbx_reader in = pbx_reader_of(bytes); in.at < in.end; pbx_tick(ctx)) {
    pbx_record record;
    if (!read_guessed_record(&in, &record)) return false;
    const uint32_t number = pbx_tag_number(record.tag);
    if (pbx_tag_wire_type(record.tag) == PBX_WIRE_SGROUP) {
      if (open_count == levels) return false;
      open_groups[open_count++] = number;
    } else if (pbx_tag_wire_type(record.tag) == PBX_WIRE_EGROUP) {
      if (open_count == 0 || open_groups[--open_count] != number) return false;
    }
  }
  return open_count == 0;
}

static char *begin_numbered_line(pbx_text_printer *printer, const pbx_record *record) {
  pbx_tick(printer->ctx);
  return pbx_print_uint64(pbx_text_begin_line(printer, 2 * (size_t)PBX_NUMBER_SIZE), pbx_tag_number(record->tag));
}

static void print_numbered_scalar(pbx_text_printer *printer, const pbx_record *record) {
  const pbx_wire_type wire_type = pbx_tag_wire_type(record->tag);
  char *to = begin_numbered_line(printer, record);
  *to++ = ':';
  *to++ = ' ';
  if (wire_type == PBX_WIRE_VARINT) {
    to = pbx_print_uint64(to, record->bits);
  } else if (wire_type == PBX_WIRE_LEN) {
    *to++ = '"';
    pbx_commit(printer->out, to);
    pbx_append_escaped(printer->ctx, printer->out, record->body, PBX_ESCAPE_HIGH_BYTES);
    to = (char *)pbx_reserve(printer->ctx, printer->out, 2);
    *to++ = '"';
  } else {
    to = pbx_print_hex(to, record->bits, wire_type == PBX_WIRE_I64 ? 16 : 8);
  }
  pbx_text_end_line(printer, to);
}

static void print_numbered_record(pbx_text_printer *printer, const pbx_record *record, int levels);

// `bytes` are known to be whole records, with groups that match.
static void print_numbered_records(pbx_text_printer *printer, pbx_bytes bytes, int levels) {
  pbx_record record;
  for (pbx_reader in = pbx_reader_of(bytes); read_guessed_record(&in, &record);) {
    if (pbx_tag_wire_type(record.tag) == PBX_WIRE_SGROUP) {
      pbx_text_open_block(printer, begin_numbered_line(printer, &record));
      levels--;
    } else if (pbx_tag_wire_type(record.tag) == PBX_WIRE_EGROUP) {
      pbx_text_close_block(printer);
      levels++;
    } else {
      print_numbered_record(printer, &record, levels);
    }
  }
}

static void print_numbered_record(pbx_text_printer *printer, const pbx_record *record, int levels) {
  const pbx_wire_type wire_type = pbx_tag_wire_type(record->tag);
  if (wire_type == PBX_WIRE_SGROUP ||
      (wire_type == PBX_WIRE_LEN && is_guessed_a_message(printer->ctx, record->body, levels))) {
    pbx_text_open_block(printer, begin_numbered_line(printer, record));
    print_numbered_records(printer, record->body, levels - 1);
    pbx_text_close_block(printer);
  } else {
    print_numbered_scalar(printer, record);
  }
}

void pbx_text_print_record(pbx_text_printer *printer, const pbx_record *record) {
  print_numbered_record(printer, record, GUESSED_LEVELS);
}

// protoc has parsed a map entry by the time that it finds the value unlisted, and keeps only the key and the value.
static void print_unlisted_entry(pbx_text_printer *printer, const pbx_field *map, pbx_record record, unsigned depth) {
  pbx_ctx *ctx = printer->ctx;
  const pbx_entry entry = pbx_entry_of(ctx, map->message, pbx_bytes_value(record.body), depth + 1);
  pbx_builder builder = {0};
  pbx_build_value(ctx, &builder, pbx_map_key(map), entry.key);
  pbx_build_value(ctx, &builder, pbx_map_value(map), entry.value);
  record.body = pbx_buffer_bytes(pbx_builder_finish(ctx, &builder));
  pbx_text_print_record(printer, &record);
  pbx_buffer_free(ctx, &builder.out);
}

// An item of an unknown extension is shown as the field that it stands for. protoc drops one that lacks a part.
static void print_unknown_item(pbx_text_printer *printer, const pbx_record *record) {
  uint32_t number;
  pbx_bytes message = {0};
  if (pbx_try_read_set_item(record->body, &number, &message) && number <= PBX_MAX_FIELD_NUMBER)
    pbx_text_print_record(printer, &(pbx_record){.tag = pbx_tag(number, PBX_WIRE_LEN), .body = message});
  else if (!(printer->flags & PBX_TEXT_AS_PROTOC) || (number && message.data))
    pbx_text_print_record(printer, record);
}

static void print_unknown_record(pbx_text_printer *printer, const pbx_type *type, pbx_record record, unsigned depth) {
  const pbx_field *field = pbx_field_or_extension(printer->ctx, type, pbx_tag_number(record.tag));
  const bool is_unlisted = field && field->tag == record.tag; // only a closed enum makes such a record unknown
  if (is_unlisted) record.bits = pbx_decode_bits(PBX_ENUM, record.bits);
  if (is_unlisted && field->is_map && (printer->flags & PBX_TEXT_AS_PROTOC))
    print_unlisted_entry(printer, field, record, depth);
  else if (type->is_message_set && record.tag == pbx_tag(PBX_SET_ITEM, PBX_WIRE_SGROUP))
    print_unknown_item(printer, &record);
  else
    pbx_text_print_record(printer, &record);
}

void pbx_text_print_unknown(pbx_text_printer *printer, const pbx_type *type, pbx_value message, unsigned depth) {
  pbx_record record;
  for (pbx_unknowns in = pbx_unknowns_of(printer->ctx, type, message, depth);
       pbx_next_unknown(printer->ctx, &in, &record);)
    print_unknown_record(printer, type, record, depth);
}
