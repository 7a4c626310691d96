// What the printer of known fields and that of unknown ones share: the output and its layout in lines.
#ifndef PBX_TEXT_PRINTER_H
#define PBX_TEXT_PRINTER_H

#include "base/number.h"
#include "text/chunk.h"
#include "text/print.h"

typedef struct {
  pbx_ctx *ctx;
  pbx_buffer *out;
  unsigned flags;
  size_t indent, indent_step;
  char line_end;
  const uint8_t *input_end; // every string lies before it, and all up to it can be read
  const uint8_t *too_deep;  // the message that is past the limit, once one has been met
} pbx_text_printer;

// Indents a new line, and returns where up to `room` bytes of it go.
PBX_INLINE char *pbx_text_begin_line(pbx_text_printer *printer, size_t room) {
  const size_t indent = printer->indent;
  char *to = (char *)pbx_reserve(printer->ctx, printer->out, indent + PBX_CHUNK + room);
  memset(to, ' ', PBX_CHUNK);
  if (PBX_UNLIKELY(indent > PBX_CHUNK)) memset(to, ' ', indent);
  return to + indent;
}

PBX_INLINE void pbx_text_end_line(pbx_text_printer *printer, char *to) {
  *to++ = printer->line_end;
  pbx_commit(printer->out, to);
}

// Ends a line that has a name so far, and has room for three more bytes.
PBX_INLINE void pbx_text_open_block(pbx_text_printer *printer, char *to) {
  *to++ = ' ';
  *to++ = '{';
  pbx_text_end_line(printer, to);
  printer->indent += printer->indent_step;
}

PBX_INLINE void pbx_text_close_block(pbx_text_printer *printer) {
  printer->indent -= printer->indent_step;
  char *to = pbx_text_begin_line(printer, 2);
  *to++ = '}';
  pbx_text_end_line(printer, to);
}

// The unknown fields of `message`, which is at `depth`.
void pbx_text_print_unknown(pbx_text_printer *printer, const pbx_type *type, pbx_value message, unsigned depth);

// A record whose payload has been checked, as pbx_read_record does.
void pbx_text_print_record(pbx_text_printer *printer, const pbx_record *record);

#endif
