// Prints the well-known types that have JSON forms of their own.
#include "base/source.h"
#include "message/view.h"
#include "schema/pool.h"
#include "json/printer.h"

#include <inttypes.h>
#include <math.h>

// Where to report a fault of a whole message: on its length, so that the path ends at the field that holds it.
static const uint8_t *json_place_of(pbx_value message, unsigned depth) {
  return pbx_value_start(message) - (depth > 0);
}

// "2026-12-24T09:30:00Z" or "1.5s"
static char *json_put_time(pbx_ctx *ctx, char *to, const pbx_type *type, pbx_value message, unsigned depth) {
  const pbx_entry parts = pbx_entry_of(ctx, type, message, depth);
  const pbx_time time = {(int64_t)parts.key.bits, (int32_t)parts.value.bits};
  const bool is_timestamp = type->well_known == PBX_TIMESTAMP;
  if (!(is_timestamp ? pbx_timestamp_is_valid(time) : pbx_duration_is_valid(time)))
    pbx_fail_at_byte(ctx, json_place_of(message, depth),
                     "a %s of %" PRId64 " seconds and %" PRId32 " nanos has no JSON form; it must be %s",
                     type->name.data, time.seconds, time.nanos,
                     is_timestamp ? "in the years 1 to 9999, with nanos from 0 to 999999999"
                                  : "within 10000 years, with nanos below a second and of the same sign");
  *to++ = '"';
  to = is_timestamp ? pbx_print_rfc3339(to, time) : pbx_print_duration(to, time);
  *to++ = '"';
  return to;
}

// Appends a path in lower camel case. Fails if that would not read back as the same path.
static void json_append_mask_path(pbx_ctx *ctx, pbx_buffer *paths, pbx_bytes path) {
  if (!pbx_utf8_is_valid(path)) pbx_fail_utf8(ctx, path);
  uint8_t *to = pbx_reserve(ctx, paths, path.size);
  for (size_t i = 0; i < path.size; i++) {
    const uint8_t c = path.data[i];
    const bool ends_word = c == '_' && i + 1 < path.size && pbx_is_lower(path.data[i + 1]);
    if (!ends_word && (c == '_' || c == ',' || pbx_is_upper(c)))
      pbx_fail_at_byte(ctx, path.data, "the FieldMask path \"%s\" has no JSON form, because it is not in snake_case",
                       pbx_excerpt(ctx, pbx_as_str(path)).data);
    *to++ = ends_word ? (uint8_t)pbx_to_upper((char)path.data[++i]) : c;
  }
  pbx_commit(paths, to);
}

// "user.displayName,photo"
static char *json_put_field_mask(json_printer *printer, char *to, const pbx_type *type, pbx_value message,
                                 unsigned depth) {
  pbx_ctx *ctx = printer->ctx;
  pbx_buffer paths = {0};
  pbx_value path;
  for (pbx_elements in = pbx_elements_of(ctx, type->fields, message, depth); pbx_next_element(ctx, &in, &path);) {
    json_append_mask_path(ctx, &paths, pbx_value_bytes(path));
    pbx_append_char(ctx, &paths, ',');
  }
  paths.size -= paths.size > 0;
  to = pbx_json_put_value(printer, to, type->fields, pbx_bytes_value(pbx_buffer_bytes(&paths)), depth);
  pbx_buffer_free(ctx, &paths);
  return to;
}

// google.protobuf.Value: its one member, or null if it has none.
static char *json_put_dynamic(json_printer *printer, char *to, const pbx_type *type, pbx_value message,
                              unsigned depth) {
  pbx_ctx *ctx = printer->ctx;
  const pbx_mark mark = pbx_mark_arena(ctx);
  const pbx_view view = pbx_view_of(ctx, type, message, depth);
  const pbx_slot *member = view.count ? view.slots : NULL;
  if (member && member->field->kind == PBX_DOUBLE && !isfinite(pbx_value_double(member->value)) &&
      !(printer->flags & PBX_JSON_TOLERANT))
    pbx_fail_at_byte(ctx, json_place_of(message, depth), "a Value that is NaN or infinite has no JSON form");
  to = member ? pbx_json_put_value(printer, to, member->field, member->value, depth) : json_put(to, PBX_STR("null"));
  pbx_rewind(ctx, mark);
  return to;
}

static _Noreturn void json_fail_any_type(pbx_ctx *ctx, const uint8_t *place, pbx_str url) {
  if (url.size == 0) pbx_fail_at_byte(ctx, place, "an Any has a value but no type_url");
  pbx_fail_at_byte(ctx, place, "an Any holds the unknown type \"%s\"; add its schema with pb_load or pb_register",
                   pbx_excerpt(ctx, url).data);
}

// {"@type": URL, the fields}, or {"@type": URL, "value": a form of its own}
static char *json_put_any(json_printer *printer, char *to, const pbx_type *type, pbx_value message, unsigned depth) {
  pbx_ctx *ctx = printer->ctx;
  const pbx_entry any = pbx_entry_of(ctx, type, message, depth);
  if (any.key.size == 0 && any.value.size == 0) return json_put(to, PBX_STR("{}"));
  to = json_put(to, PBX_STR("{\"@type\":"));
  to = pbx_json_put_value(printer, json_room(printer, to, JSON_VALUE_ROOM), &type->fields[0], any.key, depth);
  *to++ = ',';

  const pbx_type *held = pbx_find_any_type(ctx, type, pbx_value_str(any.key));
  if (!held && !(printer->flags & PBX_JSON_TOLERANT))
    json_fail_any_type(ctx, json_place_of(message, depth), pbx_value_str(any.key));
  if (held && !held->well_known) return pbx_json_put_fields(printer, to, held, any.value, depth + 1);
  const pbx_str key = PBX_STR("\"value\":");
  to = json_put(json_room(printer, to, key.size + JSON_VALUE_ROOM), key);
  to = held ? pbx_json_put_well_known(printer, to, held, any.value, depth + 1)
            : pbx_json_put_value(printer, to, &type->fields[1], any.value, depth);
  return json_put_close(printer, to, '}');
}

char *pbx_json_put_well_known(json_printer *printer, char *to, const pbx_type *type, pbx_value message,
                              unsigned depth) {
  switch (type->well_known) {
  case PBX_TIMESTAMP:
  case PBX_DURATION: return json_put_time(printer->ctx, to, type, message, depth);
  case PBX_ANY: return json_put_any(printer, to, type, message, depth);
  case PBX_FIELD_MASK: return json_put_field_mask(printer, to, type, message, depth);
  case PBX_VALUE: return json_put_dynamic(printer, to, type, message, depth);
  case PBX_WRAPPER:
    return pbx_json_put_value(printer, to, type->fields, pbx_entry_of(printer->ctx, type, message, depth).key, depth);
  default: return pbx_json_put_repeated(printer, to, type->fields, message, depth); // Struct and ListValue
  }
}
