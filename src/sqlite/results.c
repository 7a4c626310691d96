// Gives text and bytes to SQLite as a result.
#include "base/heap.h"
#include "sqlite/call.h"

// Below this, SQLite's copy goes into memory that it has already, which is cheaper than an allocation for each row.
enum { SMALLEST_HANDED_OVER = 32 << 10 };

// SQLite would refuse a long result by itself, but without naming the limit.
static void check_result_length(pbx_ctx *ctx, size_t size) {
  if (size > 256) pbx_check_length(ctx, size, "the result");
}

void pbx_result_text(pbx_ctx *ctx, sqlite3_context *result, pbx_str text) {
  check_result_length(ctx, text.size);
  sqlite3_result_text(result, text.size ? text.data : "", (int)text.size, SQLITE_TRANSIENT);
}

void pbx_result_blob(pbx_ctx *ctx, sqlite3_context *result, pbx_bytes bytes) {
  check_result_length(ctx, bytes.size);
  sqlite3_result_blob(result, bytes.size ? bytes.data : PBX_NO_BYTES.data, (int)bytes.size, SQLITE_TRANSIENT);
}

static void free_handed_over(void *memory) { sqlite3_free(pbx_heap_allocation(memory)); }

void pbx_result_buffer(pbx_ctx *ctx, sqlite3_context *result, pbx_buffer *buffer, pbx_result_form form) {
  if (buffer->size < SMALLEST_HANDED_OVER) {
    if (form == PBX_AS_BLOB)
      pbx_result_blob(ctx, result, pbx_buffer_bytes(buffer));
    else
      pbx_result_text(ctx, result, pbx_buffer_str(buffer));
    pbx_buffer_free(ctx, buffer);
  } else {
    check_result_length(ctx, buffer->size);
    pbx_heap_disown(ctx, buffer->data);
    if (form == PBX_AS_BLOB)
      sqlite3_result_blob(result, buffer->data, (int)buffer->size, free_handed_over);
    else
      sqlite3_result_text(result, (const char *)buffer->data, (int)buffer->size, free_handed_over);
    *buffer = (pbx_buffer){0};
  }
  if (form == PBX_AS_JSON) sqlite3_result_subtype(result, PBX_JSON_SUBTYPE);
}
