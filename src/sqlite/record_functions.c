// The functions and tables over framed and wrapped records.
//
//   SELECT data FROM pb_read('logs/a.pb.gz', 'varint');
//   SELECT pb_unwrap(payload, 'base64,gzip') FROM log;
#include "sqlite/registry.h"
#include "stream/record_reader.h"
#include "wire/reader.h"

#include <inttypes.h>

static pbx_framing arg_framing(pbx_ctx *ctx, const pbx_call *call, int index, pbx_framing_kind otherwise) {
  return pbx_has_arg(call, index) ? pbx_parse_framing(ctx, pbx_arg_text(ctx, call, index))
                                  : (pbx_framing){.kind = otherwise};
}

// ---- pb_read(glob, framing, options) and pb_split(blob, framing, options)

enum { RECORD_FILE, RECORD_NUMBER, RECORD_OFFSET, RECORD_DATA, RECORD_ERROR, RECORD_COLUMN_COUNT };

typedef struct {
  pbx_record_reader *reader;
} record_scan;

static pbx_record_format arg_record_format(pbx_ctx *ctx, const pbx_call *call) {
  static const pbx_option_word options[] = {{"keep_errors", 1}, {0}};
  const pbx_framing framing = arg_framing(ctx, call, 1, PBX_FRAMING_AUTO);
  return (pbx_record_format){.framing = framing,
                             .errors = pbx_arg_options(ctx, call, 2, options) ? PBX_ERRORS_KEEP : PBX_ERRORS_FAIL};
}

static void start_pb_read(pbx_ctx *ctx, const pbx_call *call, void *scan) {
  const pbx_record_format format = arg_record_format(ctx, call);
  ((record_scan *)scan)->reader = pbx_read_files(ctx, pbx_glob(ctx, pbx_arg_text(ctx, call, 0)), &format);
}

static void start_pb_split(pbx_ctx *ctx, const pbx_call *call, void *scan) {
  const pbx_record_format format = arg_record_format(ctx, call);
  ((record_scan *)scan)->reader = pbx_read_blob(ctx, pbx_arg_bytes(ctx, call, 0), &format);
}

static bool next_record_row(pbx_ctx *ctx, void *scan) {
  return pbx_record_reader_next(ctx, ((record_scan *)scan)->reader);
}

static void give_record_column(pbx_ctx *ctx, void *scan, int column, sqlite3_context *result) {
  const pbx_record_reader *reader = ((const record_scan *)scan)->reader;
  if (column == RECORD_FILE && reader->file.data) pbx_result_text(ctx, result, reader->file);
  if (column == RECORD_NUMBER) sqlite3_result_int64(result, (sqlite3_int64)reader->frame.number);
  if (column == RECORD_OFFSET) sqlite3_result_int64(result, (sqlite3_int64)reader->frame.offset);
  if (column == RECORD_DATA && !reader->error) pbx_result_blob(ctx, result, reader->frame.data);
  if (column == RECORD_ERROR && reader->error) pbx_result_text(ctx, result, pbx_str_of(reader->error));
}

#define RECORD_TABLE                                                                                                   \
  .columns = "file TEXT, record INTEGER, \"offset\" INTEGER, data BLOB, error TEXT",                                   \
  .column_count = RECORD_COLUMN_COUNT, .fewest = 1, .most = 3, .null_prefix = 1, .scan_size = sizeof(record_scan),     \
  .next = next_record_row, .column = give_record_column

const pbx_table pbx_read_table = {.name = "pb_read",
                                  .arguments = "\"glob\" HIDDEN, framing HIDDEN, options HIDDEN",
                                  .flags = PBX_DIRECT_ONLY,
                                  .start = start_pb_read,
                                  RECORD_TABLE};
const pbx_table pbx_split_table = {.name = "pb_split",
                                   .arguments = "blob HIDDEN, framing HIDDEN, options HIDDEN",
                                   .flags = PBX_PURE,
                                   .start = start_pb_split,
                                   RECORD_TABLE};

// ---- pb_join(blob, framing)

// A context of its own keeps the buffer from one row to the next.
typedef struct {
  bool has_started;
  pbx_framing framing;
  size_t count;
  pbx_bytes record;
  pbx_buffer out;
  pbx_ctx ctx;
} joined_records;

static void append_joined_record(pbx_ctx *ctx, void *state) {
  joined_records *joined = state;
  pbx_write_frame(ctx, &joined->out, joined->framing, joined->record);
}

static void sql_join_step(pbx_ctx *ctx, const pbx_call *call) {
  const pbx_framing framing = arg_framing(ctx, call, 1, PBX_FRAMING_VARINT);
  if (framing.kind == PBX_FRAMING_AUTO)
    pbx_fail(ctx, "pb_join() cannot write the framing auto; name one, such as varint");
  joined_records *joined = sqlite3_aggregate_context(call->context, sizeof *joined);
  if (!joined) pbx_fail_no_memory(ctx);
  if (!joined->has_started) {
    pbx_ctx_init(&joined->ctx, ctx->host);
    joined->has_started = true;
    joined->framing = framing;
  }
  if (framing.kind != joined->framing.kind || framing.number != joined->framing.number)
    pbx_fail(ctx, "pb_join() needs the same framing for every row");
  if (!pbx_has_arg(call, 0)) return;
  if (joined->count++ > 0 && framing.kind == PBX_FRAMING_WHOLE)
    pbx_fail(ctx, "the framing whole holds only one record");
  joined->record = pbx_arg_bytes(ctx, call, 0);
  const pbx_status status = pbx_try(&joined->ctx, append_joined_record, joined);
  if (status != PBX_OK) pbx_fail_as(ctx, status, "%s", joined->ctx.message);
}

static void release_joined_records(void *joined) { pbx_ctx_destroy(&((joined_records *)joined)->ctx); }

static void sql_join_final(pbx_ctx *ctx, const pbx_call *call) {
  joined_records *joined = sqlite3_aggregate_context(call->context, 0);
  if (!joined) {
    pbx_result_blob(ctx, call->context, PBX_NO_BYTES);
    return;
  }
  pbx_defer(ctx, release_joined_records, joined);
  if (pbx_framing_is_lines(joined->framing.kind))
    pbx_result_text(ctx, call->context, pbx_buffer_str(&joined->out));
  else
    pbx_result_blob(ctx, call->context, pbx_buffer_bytes(&joined->out));
}

// ---- Wrappers

static pbx_layers arg_layers(pbx_ctx *ctx, const pbx_call *call, int index) {
  return pbx_has_arg(call, index) ? pbx_parse_layers(ctx, pbx_arg_text(ctx, call, index)) : (pbx_layers){0};
}

static void give_layer(pbx_ctx *ctx, const pbx_call *call, pbx_bytes value, pbx_buffer *storage, pbx_result_form form) {
  if (value.data == storage->data)
    pbx_result_buffer(ctx, call->context, storage, form);
  else
    pbx_result_blob(ctx, call->context, value);
}

// pb_unwrap(value, layers, options)
static void sql_unwrap(pbx_ctx *ctx, const pbx_call *call) {
  static const pbx_option_word options[] = {{"null_on_error", 1}, {0}};
  pbx_bytes value = pbx_arg_bytes(ctx, call, 0);
  const pbx_layers layers = arg_layers(ctx, call, 1);
  const bool forgives = pbx_arg_options(ctx, call, 2, options);
  pbx_buffer storage = {0};
  const pbx_status damage =
      layers.count ? pbx_unwrap(ctx, &layers, &value, &storage) : pbx_unwrap_compression(ctx, &value, &storage);
  if (damage && forgives) return;
  pbx_refuse_damage(ctx, damage);
  give_layer(ctx, call, value, &storage, PBX_AS_BLOB);
}

// pb_wrap(blob, layers)
static void sql_wrap(pbx_ctx *ctx, const pbx_call *call) {
  pbx_bytes value = pbx_arg_bytes(ctx, call, 0);
  const pbx_layers layers = arg_layers(ctx, call, 1);
  pbx_buffer storage = {0};
  pbx_wrap(ctx, &layers, &value, &storage);
  const bool is_text = layers.count && (layers.items[0] == PBX_LAYER_BASE64 || layers.items[0] == PBX_LAYER_HEX);
  give_layer(ctx, call, value, &storage, is_text ? PBX_AS_TEXT : PBX_AS_BLOB);
}

// pb_confluent(blob)
static void sql_confluent(pbx_ctx *ctx, const pbx_call *call) {
  pbx_confluent_header header;
  pbx_refuse_damage(ctx, pbx_read_confluent_header(ctx, pbx_arg_bytes(ctx, call, 0), &header));
  pbx_buffer json = {0};
  pbx_append_format(ctx, &json, "{\"schema_id\":%" PRIu32 ",\"indexes\":[", header.schema_id);
  for (pbx_reader in = pbx_reader_of(header.indexes); in.at < in.end; pbx_tick(ctx)) {
    const uint64_t index = pbx_unzigzag(pbx_read_varint(ctx, &in));
    pbx_append_format(ctx, &json, "%" PRIu64 "%s", index, in.at < in.end ? "," : "]}");
  }
  pbx_result_buffer(ctx, call->context, &json, PBX_AS_JSON);
}

const pbx_function pbx_record_functions[] = {
    {"pb_join", 1, 2, 0, PBX_PURE, sql_join_step, sql_join_final},
    {"pb_unwrap", 1, 3, 1, PBX_PURE, sql_unwrap, NULL},
    {"pb_wrap", 2, 2, 2, PBX_PURE, sql_wrap, NULL},
    {"pb_confluent", 1, 1, 1, PBX_RETURNS_JSON, sql_confluent, NULL},
    {0},
};
