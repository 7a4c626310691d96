// What the parts of the JSON printer share.
//
// The place to write, `to`, goes from call to call so that it stays in a register; the buffer learns of it only when it
// has to grow. A function that prints a value is given JSON_VALUE_ROOM bytes at `to`, returns the value's end, and
// leaves room there for one byte: each item is followed by a comma, and the closing bracket replaces the last one.
#ifndef PBX_JSON_PRINTER_H
#define PBX_JSON_PRINTER_H

#include "base/time.h"
#include "json/print.h"

enum { JSON_VALUE_ROOM = PBX_TIME_SIZE + 8 }; // enough for any number or time, with its quotes

typedef struct {
  pbx_ctx *ctx;
  pbx_buffer *out;
  size_t start;      // the size that the buffer had before
  const char *limit; // the end of the buffer's capacity
  unsigned flags;
} json_printer;

// Takes over from a function that appended to the buffer, and makes room for `size` bytes.
char *pbx_json_resume(json_printer *printer, size_t size);

PBX_INLINE char *json_room(json_printer *printer, char *to, size_t size) {
  if (PBX_LIKELY(size <= (size_t)(printer->limit - to))) return to;
  pbx_commit(printer->out, to);
  return pbx_json_resume(printer, size);
}

PBX_INLINE char *json_put(char *to, pbx_str text) {
  memcpy(to, text.data, text.size);
  return to + text.size;
}

// Ends an array or an object.
PBX_INLINE char *json_put_close(json_printer *printer, char *to, char bracket) {
  to = json_room(printer, to, 2);
  to -= to[-1] == ',';
  *to = bracket;
  return to + 1;
}

// Unless it says otherwise, `depth` is that of the message that is printed or that holds the field.
char *pbx_json_put_value(json_printer *printer, char *to, const pbx_field *field, pbx_value value, unsigned depth);
char *pbx_json_put_repeated(json_printer *printer, char *to, const pbx_field *field, pbx_value records, unsigned depth);
char *pbx_json_put_well_known(json_printer *printer, char *to, const pbx_type *type, pbx_value message, unsigned depth);

// The members of an object that is open already, and its closing brace.
char *pbx_json_put_fields(json_printer *printer, char *to, const pbx_type *type, pbx_value message, unsigned depth);

#endif
