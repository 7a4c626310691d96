#include "sqlite/new_value.h"

#include "base/arena.h"
#include "base/number.h"
#include "base/source.h"
#include "base/suggest.h"
#include "base/time.h"
#include "message/records.h"
#include "message/validate.h"
#include "sqlite/input.h"
#include "text/parse.h"
#include "json/parse.h"

#include <math.h>

enum { MOST_BYTES_SHOWN = 16 };

#define LARGEST_EXACT_REAL 9007199254740992.0 // 2^53

typedef struct {
  pbx_ctx *ctx;
  pbx_assignment *to;
  pbx_shape place;
  unsigned depth;
  int sql_type;
  pbx_ending ending;
  pbx_value result;
} conversion;

static sqlite3_value *given_value(const conversion *c) { return c->to->call->args[c->to->index]; }
static pbx_str given_text(const conversion *c) { return pbx_arg_text(c->ctx, c->to->call, c->to->index); }
static bool is_given_number(const conversion *c) {
  return c->sql_type == SQLITE_INTEGER || c->sql_type == SQLITE_FLOAT;
}

// ---- Errors

// As it would be written in SQL.
static const char *show_given_value(const conversion *c) {
  if (c->sql_type == SQLITE_FLOAT) {
    char digits[PBX_NUMBER_SIZE];
    return pbx_copy_str(c->ctx, pbx_str_between(digits, pbx_print_double(digits, sqlite3_value_double(given_value(c)))))
        .data;
  }
  const pbx_str text = given_text(c);
  if (c->sql_type == SQLITE_INTEGER) return text.data;
  if (c->sql_type == SQLITE_TEXT) return pbx_format(c->ctx, "'%s'", pbx_excerpt(c->ctx, text).data).data;
  const char *hex = "";
  for (size_t i = 0; i < pbx_min(text.size, MOST_BYTES_SHOWN); i++)
    hex = pbx_format(c->ctx, "%s%02X", hex, (uint8_t)text.data[i]).data;
  return pbx_format(c->ctx, "X'%s%s'", hex, text.size > MOST_BYTES_SHOWN ? "..." : "").data;
}

// The path says more than the name of a field that belongs to a map entry or a well-known type.
static const char *name_set_place(const conversion *c) {
  const pbx_field *field = c->place.field;
  if (field && field->owner && !field->owner->is_map_entry && !field->owner->well_known) return field->full_name.data;
  return pbx_format(c->ctx, "\"%s\"", pbx_excerpt(c->ctx, c->to->edit.path->text).data).data;
}

static _Noreturn PBX_PRINTF(2, 3) void refuse_value(const conversion *c, const char *format, ...) {
  va_list args;
  va_start(args, format);
  const pbx_str reason = pbx_vformat(c->ctx, format, args);
  va_end(args);
  pbx_fail(c->ctx, "cannot set %s to %s: %s", name_set_place(c), show_given_value(c), reason.data);
}

// Runs a job that reads the value as a message, JSON or text format, and names the field if it fails.
static void read_given_value(conversion *c, pbx_job *job) {
  if (!pbx_attempt(c->ctx, job, c)) refuse_value(c, "%s", c->ctx->message);
}

// ---- Numbers

static pbx_integer integer_of_int64(int64_t value) {
  return (pbx_integer){value < 0 ? 0 - (uint64_t)value : (uint64_t)value, value < 0};
}

static pbx_integer integer_of_real(const conversion *c, pbx_kind kind) {
  const double real = sqlite3_value_double(given_value(c));
  const double magnitude = real < 0 ? -real : real;
  if (magnitude > LARGEST_EXACT_REAL && magnitude <= 0x1p64 && pbx_kind_is_64_bit_integer(kind))
    refuse_value(c, "a REAL this large is not exact; give the digits as TEXT");
  if (magnitude > LARGEST_EXACT_REAL) refuse_value(c, "it is out of range for %s", pbx_kind_name(kind));
  if ((double)(uint64_t)magnitude != magnitude) refuse_value(c, "it is not a whole number");
  return (pbx_integer){(uint64_t)magnitude, real < 0};
}

static pbx_integer given_integer(const conversion *c, pbx_kind kind) {
  if (c->sql_type == SQLITE_INTEGER) return integer_of_int64(sqlite3_value_int64(given_value(c)));
  if (c->sql_type == SQLITE_FLOAT) return integer_of_real(c, kind);
  const pbx_str text = given_text(c);
  pbx_integer integer;
  const pbx_integer_status status =
      c->sql_type == SQLITE_TEXT ? pbx_parse_integer(text.data, text.size, &integer) : PBX_INTEGER_MALFORMED;
  if (status == PBX_INTEGER_TOO_LARGE) refuse_value(c, "it is out of range for %s", pbx_kind_name(kind));
  if (status != PBX_INTEGER_OK) refuse_value(c, "it is not a whole number");
  return integer;
}

// With @number, an INTEGER gives all 64 bits of an unsigned value.
static uint64_t convert_integer(const conversion *c, pbx_kind kind) {
  const pbx_integer integer = given_integer(c, kind);
  const bool is_bits = c->ending == PBX_ENDING_NUMBER && c->sql_type == SQLITE_INTEGER && pbx_kind_is_uint64(kind);
  if (!is_bits && !pbx_kind_holds(kind, integer.is_negative, integer.magnitude))
    refuse_value(c, "it is out of range for %s", pbx_kind_name(kind));
  return pbx_integer_bits(integer);
}

static bool convert_bool(const conversion *c) {
  if (is_given_number(c)) {
    const double real = sqlite3_value_double(given_value(c));
    if (real == 0 || real == 1) return real == 1;
  } else if (c->sql_type == SQLITE_TEXT) {
    if (pbx_str_is(given_text(c), "true") || pbx_str_is(given_text(c), "1")) return true;
    if (pbx_str_is(given_text(c), "false") || pbx_str_is(given_text(c), "0")) return false;
  }
  refuse_value(c, "a bool is 0 or 1");
}

// SQL has no NaN, so TEXT may spell it, and the infinities, as JSON does.
static double given_real(const conversion *c) {
  if (is_given_number(c)) return sqlite3_value_double(given_value(c));
  const pbx_str text = c->sql_type == SQLITE_TEXT ? given_text(c) : PBX_STR("");
  if (pbx_str_is(text, "NaN")) return NAN;
  if (pbx_str_is(text, "Infinity")) return INFINITY;
  if (pbx_str_is(text, "-Infinity")) return -INFINITY;
  double real;
  if (text.size == 0 || pbx_parse_double(text.data, text.size, &real) != text.size)
    refuse_value(c, "it is not a number");
  if (isinf(real)) refuse_value(c, "it is out of range for double");
  return real;
}

// It goes by the shortest decimal, as reading a float does. A cast would round twice, and not always give the float
// back.
static float convert_float(const conversion *c) {
  const double real = given_real(c);
  if (!isfinite(real)) return (float)real;
  char digits[PBX_NUMBER_SIZE];
  float narrow;
  pbx_parse_float(digits, (size_t)(pbx_print_double(digits, real) - digits), &narrow);
  if (isinf(narrow)) refuse_value(c, "it is out of range for float");
  return narrow;
}

static uint64_t convert_enum(const conversion *c, const pbx_field *field) {
  const pbx_enum *enumeration = field->enumeration;
  if (c->sql_type == SQLITE_TEXT && c->ending != PBX_ENDING_NUMBER) {
    const pbx_enum_value *named = pbx_enum_named(enumeration, given_text(c));
    if (named) return (uint64_t)(int64_t)named->number;
    refuse_value(c, "%s has no such value%s", enumeration->full_name.data,
                 pbx_nearest_enum_value(c->ctx, enumeration, given_text(c)));
  }
  const uint64_t bits = convert_integer(c, PBX_ENUM);
  if (pbx_is_unlisted(field, bits))
    refuse_value(c, "the closed enum %s has no such number", enumeration->full_name.data);
  return bits;
}

// ---- Scalars

static pbx_value convert_bytes(const conversion *c, const pbx_field *field) {
  if (is_given_number(c)) refuse_value(c, "%s takes TEXT or a BLOB, not a number", pbx_kind_name(field->kind));
  const pbx_bytes bytes = pbx_as_bytes(given_text(c));
  if (field->verifies_utf8 && !pbx_utf8_is_valid(bytes)) refuse_value(c, "it is not valid UTF-8");
  if (field->kind == PBX_GROUP && !pbx_is_wire_format(bytes, c->depth)) refuse_value(c, "a group takes a message");
  return pbx_bytes_value(bytes);
}

static pbx_value convert_scalar(const conversion *c, const pbx_field *field) {
  switch (field->kind) {
  case PBX_STRING:
  case PBX_BYTES:
  case PBX_GROUP: return convert_bytes(c, field); // a group has no type after a raw step
  case PBX_BOOL: return pbx_number_value(convert_bool(c));
  case PBX_ENUM: return pbx_number_value(convert_enum(c, field));
  case PBX_DOUBLE: return pbx_number_value(pbx_double_bits(given_real(c)));
  case PBX_FLOAT: return pbx_number_value(pbx_float_bits(convert_float(c)));
  default: return pbx_number_value(convert_integer(c, field->kind));
  }
}

// The index of the member that the value names.
static pbx_value convert_member(const conversion *c) {
  const pbx_oneof *oneof = c->place.oneof;
  pbx_suggestion nearest = {.wanted = given_text(c)};
  for (size_t i = 0; i < oneof->field_count; i++) {
    if (pbx_str_equal(oneof->fields[i]->name, nearest.wanted)) return pbx_number_value(i);
    pbx_suggest(&nearest, oneof->fields[i]->name);
  }
  refuse_value(c, "the oneof has no such member%s", pbx_did_you_mean(c->ctx, &nearest));
}

// ---- JSON, text format and encoded messages, as jobs for read_given_value

enum { EDIT_JSON_FLAGS = PBX_JSON_SQL_STYLE | PBX_JSON_PARTIAL };

static pbx_value built_value(const conversion *c) {
  return pbx_bytes_value(pbx_buffer_bytes(pbx_builder_finish(c->ctx, &c->to->built)));
}

// A scalar is parsed as a field by itself, wherever it stands.
static void read_json_value(pbx_ctx *ctx, void *state) {
  conversion *c = state;
  const pbx_bytes json = pbx_as_bytes(given_text(c));
  if (c->place.type) {
    pbx_json_parse_message(ctx, &c->to->built, c->place.type, json, c->depth, EDIT_JSON_FLAGS);
    c->result = built_value(c);
    return;
  }
  pbx_field field = *c->place.field;
  if (!c->place.is_list) {
    field.is_repeated = field.is_packed = false;
    field.has_presence = true;
  }
  pbx_json_parse_field(ctx, &c->to->built, &field, json, c->depth - 1, EDIT_JSON_FLAGS);
  c->result = built_value(c);
  if (c->place.is_list) return;
  pbx_reader in = pbx_reader_of(pbx_value_bytes(c->result));
  const pbx_record record = pbx_read_record(ctx, &in, 0);
  c->result = pbx_record_value(&field, &record);
}

static void check_encoded_value(pbx_ctx *ctx, void *state) {
  const conversion *c = state;
  pbx_name_input(ctx, pbx_value_bytes(c->result), c->place.type);
  pbx_check_message(ctx, c->place.type, c->result, c->depth);
}

static void read_text_value(pbx_ctx *ctx, void *state) {
  conversion *c = state;
  const pbx_source source = {PBX_STR(""), pbx_decode_text(ctx, PBX_STR(""), pbx_as_bytes(given_text(c)))};
  pbx_parse_text(ctx, &c->to->built.out, &source, source.text, c->place.type,
                 &(pbx_text_parse_options){.partial = true});
  c->result = built_value(c);
  pbx_check_message(ctx, c->place.type, c->result, c->depth);
}

// ---- Well-known types. Each writes the fields of its message.

static void build_known_field(const conversion *c, size_t index, pbx_value value) {
  const pbx_field *field = &c->place.type->fields[index];
  if (field->is_repeated || !pbx_is_implicit_zero(field, value)) pbx_build_value(c->ctx, &c->to->built, field, value);
}

// Takes the fewest decimals that give `seconds` back, so that 0.1 is 100,000,000 nanos at any magnitude.
static pbx_time duration_of_real(const conversion *c, double seconds) {
  if (!(seconds > -1e12 && seconds < 1e12)) refuse_value(c, "a Duration is at most 10,000 years");
  const int64_t whole = (int64_t)seconds;
  int64_t nanos = 0;
  for (int64_t unit = PBX_NANOS_PER_SECOND; unit > 0 && (double)whole + (double)nanos / 1e9 != seconds; unit /= 10)
    nanos = (int64_t)((seconds - (double)whole) * 1e9 / (double)unit + (seconds < 0 ? -0.5 : 0.5)) * unit;
  return (pbx_time){whole + nanos / PBX_NANOS_PER_SECOND, (int32_t)(nanos % PBX_NANOS_PER_SECOND)};
}

static pbx_time given_time(const conversion *c, bool is_duration) {
  pbx_time time;
  if (c->ending == PBX_ENDING_NUMBER) {
    const int64_t nanos = (int64_t)convert_integer(c, PBX_INT64);
    time = (pbx_time){nanos / PBX_NANOS_PER_SECOND, (int32_t)(nanos % PBX_NANOS_PER_SECOND)};
    return is_duration || time.nanos >= 0 ? time : (pbx_time){time.seconds - 1, time.nanos + PBX_NANOS_PER_SECOND};
  }
  if (is_given_number(c) && !is_duration)
    refuse_value(c, "a Timestamp takes a date as TEXT; for a number, set .seconds or .@number");
  if (is_duration && (is_given_number(c) || !pbx_str_ends_with(given_text(c), PBX_STR("s")))) {
    time = duration_of_real(c, given_real(c));
    if (!pbx_duration_is_valid(time)) refuse_value(c, "a Duration is at most 10,000 years");
    return time;
  }
  const pbx_str text = given_text(c);
  const char *fault = (is_duration ? pbx_parse_duration : pbx_parse_sql_time)(text.data, text.size, &time);
  if (fault) refuse_value(c, "%s", fault);
  return time;
}

static void build_given_time(const conversion *c) {
  const pbx_time time = given_time(c, c->place.type->well_known == PBX_DURATION);
  build_known_field(c, 0, pbx_number_value((uint64_t)time.seconds));
  build_known_field(c, 1, pbx_number_value((uint64_t)(int64_t)time.nanos));
}

static void build_given_mask(const conversion *c) {
  const pbx_str text = pbx_value_str(convert_bytes(c, &c->place.type->fields[0]));
  for (size_t start = 0, end = 0; text.size > 0 && start <= text.size; start = ++end) {
    while (end < text.size && text.data[end] != ',') end++;
    build_known_field(c, 0, pbx_bytes_value(pbx_as_bytes(pbx_str_between(text.data + start, text.data + end))));
  }
}

static void build_given_json_scalar(const conversion *c) {
  enum { NUMBER_INDEX = 1, STRING_INDEX = 2 };
  if (c->sql_type == SQLITE_TEXT) {
    build_known_field(c, STRING_INDEX, convert_bytes(c, &c->place.type->fields[STRING_INDEX]));
    return;
  }
  const double real = given_real(c);
  if (isinf(real)) refuse_value(c, "a Value's number must be finite");
  if (c->sql_type == SQLITE_INTEGER && (real >= 0x1p63 || (int64_t)real != sqlite3_value_int64(given_value(c))))
    refuse_value(c, "a Value's number is a double, which cannot hold it exactly");
  build_known_field(c, NUMBER_INDEX, pbx_number_value(pbx_double_bits(real)));
}

// Whether the value is in the form that reading such a message gives. As in json_set, TEXT for a Value is a string
// unless it comes from a JSON function.
static bool is_given_as_scalar(const conversion *c) {
  const pbx_type *type = c->place.type;
  const bool is_blob = c->sql_type == SQLITE_BLOB;
  switch (type->well_known) {
  case PBX_WRAPPER: return !is_blob || type->fields[0].kind == PBX_BYTES || c->ending == PBX_ENDING_STRING;
  case PBX_TIMESTAMP:
  case PBX_DURATION:
  case PBX_FIELD_MASK: return is_given_number(c) || (!is_blob && !pbx_str_starts_with(given_text(c), PBX_STR("\"")));
  case PBX_VALUE: return !is_blob && sqlite3_value_subtype(given_value(c)) != PBX_JSON_SUBTYPE;
  default: return false;
  }
}

static void build_given_scalar(const conversion *c) {
  switch (c->place.type->well_known) {
  case PBX_WRAPPER: build_known_field(c, 0, convert_scalar(c, &c->place.type->fields[0])); break;
  case PBX_FIELD_MASK: build_given_mask(c); break;
  case PBX_VALUE: build_given_json_scalar(c); break;
  default: build_given_time(c); break;
  }
}

// ---- Any place

static pbx_value convert_message(conversion *c) {
  if (c->depth > PBX_MAX_DEPTH) refuse_value(c, "messages would be nested more than %d levels deep", PBX_MAX_DEPTH);
  if (c->ending != PBX_ENDING_BLOB && c->ending != PBX_ENDING_TEXT && is_given_as_scalar(c)) {
    build_given_scalar(c);
    return built_value(c);
  }
  if (is_given_number(c)) refuse_value(c, "%s takes a BLOB or JSON, not a number", c->place.type->full_name.data);
  c->result = pbx_bytes_value(pbx_as_bytes(given_text(c)));
  if (c->ending == PBX_ENDING_TEXT)
    read_given_value(c, read_text_value);
  else
    read_given_value(c, c->sql_type == SQLITE_BLOB || c->ending == PBX_ENDING_BLOB ? check_encoded_value
                                                                                   : read_json_value);
  return c->result;
}

static pbx_value convert_json(conversion *c) {
  read_given_value(c, read_json_value);
  return c->result;
}

static pbx_value convert_list(conversion *c, const pbx_field *field) {
  if (c->sql_type == SQLITE_TEXT || c->ending == PBX_ENDING_JSON) return convert_json(c);
  refuse_value(c, "a %s takes JSON; for one element, write %s[%s]", field->is_map ? "map" : "repeated field",
               field->name.data, field->is_map ? "key" : "#");
}

static pbx_value make_assigned_value(pbx_ctx *ctx, void *source, pbx_shape place, unsigned depth) {
  pbx_assignment *to = source;
  conversion c = {ctx, to, place, depth, to->sql_type, to->edit.path->ending, {{0}, 0, 0}};
  to->built.out.size = 0;
  const bool is_json = c.ending == PBX_ENDING_JSON;
  if (place.type) return is_json ? convert_json(&c) : convert_message(&c);
  if (c.ending == PBX_ENDING_TEXT) refuse_value(&c, "in an edit, @text needs a message");
  if (is_json && (!place.field || !place.field->owner)) refuse_value(&c, "in an edit, @json needs a field");
  if (!place.field) return convert_member(&c);
  if (place.is_list) return convert_list(&c, place.field);
  return is_json ? convert_json(&c) : convert_scalar(&c, place.field);
}

// As in protobuf's JSON, null stands for an absent field, except in a Value.
static bool is_json_null(pbx_ctx *ctx, const pbx_assignment *to) {
  const pbx_shape *target = &to->edit.path->target;
  const pbx_well_known well_known = target->type ? target->type->well_known : PBX_ORDINARY;
  const pbx_ending ending = to->edit.path->ending;
  const bool is_structured =
      target->is_list || (target->type && well_known != PBX_WRAPPER && well_known != PBX_FIELD_MASK);
  const bool takes_json = ending ? ending == PBX_ENDING_JSON : is_structured && to->sql_type == SQLITE_TEXT;
  return takes_json && well_known != PBX_VALUE &&
         pbx_str_is(pbx_str_trim(pbx_arg_text(ctx, to->call, to->index)), "null");
}

void pbx_arg_assignment(pbx_ctx *ctx, const pbx_call *call, int index, const pbx_path *path,
                        pbx_assignment *assignment) {
  const int type = sqlite3_value_type(call->args[index]);
  const pbx_kind raw_kind = type == SQLITE_INTEGER ? PBX_INT64 : type == SQLITE_FLOAT ? PBX_DOUBLE : PBX_BYTES;
  *assignment = (pbx_assignment){.edit = {.path = path, .source = assignment, .raw_kind = raw_kind},
                                 .call = call,
                                 .index = index,
                                 .sql_type = type};
  if (type == SQLITE_NULL || ((type == SQLITE_TEXT || type == SQLITE_BLOB) && is_json_null(ctx, assignment))) return;
  assignment->edit.make = make_assigned_value;
  pbx_prepare_edit(ctx, &assignment->edit);
}

bool pbx_try_plain_value(sqlite3_value *given, const pbx_field *field, pbx_value *value) {
  const pbx_kind kind = field->kind;
  switch (sqlite3_value_type(given)) {
  case SQLITE_INTEGER: {
    const pbx_integer integer = integer_of_int64(sqlite3_value_int64(given));
    *value = pbx_number_value(pbx_integer_bits(integer));
    if (kind == PBX_BOOL) return value->bits <= 1;
    return pbx_kind_is_numeric(kind) && !pbx_kind_is_real(kind) && !field->is_closed_enum &&
           pbx_kind_holds(kind, integer.is_negative, integer.magnitude);
  }
  case SQLITE_FLOAT: *value = pbx_number_value(pbx_double_bits(sqlite3_value_double(given))); return kind == PBX_DOUBLE;
  case SQLITE_TEXT: {
    const uint8_t *text = kind == PBX_STRING ? sqlite3_value_text(given) : NULL;
    if (!text) return false;
    *value = pbx_bytes_value((pbx_bytes){text, (size_t)sqlite3_value_bytes(given)});
    return pbx_utf8_is_valid(pbx_value_bytes(*value));
  }
  default: return false;
  }
}
