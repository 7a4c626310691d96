// Reads serialized descriptors, which may be hostile, into the structs of descriptor.h. The linker judges their
// meaning.
#include "base/arena.h"
#include "base/source.h"
#include "schema/descriptor_fields.h"
#include "schema/descriptor_set.h"
#include "schema/standard_options.h"

typedef struct {
  pbx_ctx *ctx;
  pbx_str name; // of the file, for errors
  const uint8_t *start;
} descriptor_reader;

enum { DESCRIPTOR_NUMBERS = 18 };

// One message of a descriptor, scanned once: how often each field occurs, and its last value. Fields of an unknown
// number or of the wrong wire type are passed over.
typedef struct {
  pbx_bytes bytes;
  struct {
    uint32_t count;
    int32_t last;
  } numbers[DESCRIPTOR_NUMBERS];
  struct {
    size_t count;
    pbx_bytes last;
  } bodies[DESCRIPTOR_NUMBERS];
} scanned_proto;

static _Noreturn void fail_in_descriptor(const descriptor_reader *reader, const uint8_t *at, const char *reason) {
  pbx_fail(reader->ctx, "%.*s: byte %zu: %s", PBX_SHOW(reader->name), (size_t)(at - reader->start), reason);
}

static void scan_proto(const descriptor_reader *reader, pbx_bytes bytes, scanned_proto *proto) {
  *proto = (scanned_proto){.bytes = bytes};
  pbx_tick(reader->ctx);
  for (pbx_reader in = pbx_reader_of(bytes); in.at < in.end;) {
    pbx_record record;
    if (!pbx_try_read_record(&in, 0, &record))
      fail_in_descriptor(reader, record.start, "the descriptor is damaged or cut short");
    const uint32_t number = pbx_tag_number(record.tag);
    if (number >= DESCRIPTOR_NUMBERS) continue;
    if (pbx_tag_wire_type(record.tag) == PBX_WIRE_VARINT) {
      proto->numbers[number].count++;
      proto->numbers[number].last = (int32_t)record.bits;
    } else if (pbx_tag_wire_type(record.tag) == PBX_WIRE_LEN) {
      proto->bodies[number].count++;
      proto->bodies[number].last = record.body;
    }
  }
}

static pbx_str proto_string(const scanned_proto *proto, uint32_t number) {
  return pbx_as_str(proto->bodies[number].last);
}
static pbx_name_def proto_name(const scanned_proto *proto, uint32_t number) {
  return (pbx_name_def){proto_string(proto, number), 0};
}

// 0 if it is absent.
static int32_t proto_enum(const descriptor_reader *reader, const scanned_proto *proto, uint32_t number, int32_t lowest,
                          int32_t highest, const char *reason) {
  const int32_t value = proto->numbers[number].last;
  if (proto->numbers[number].count && (value < lowest || value > highest))
    fail_in_descriptor(reader, proto->bytes.data, reason);
  return value;
}

static pbx_bytes next_proto_body(pbx_reader *in, uint32_t number) {
  pbx_record record;
  return pbx_seek_record(in, pbx_tag(number, PBX_WIRE_LEN), &record) ? record.body : PBX_NO_BYTES;
}

// A message that occurs several times is their merge, which is what joining them gives.
static pbx_bytes merged_proto_body(const descriptor_reader *reader, const scanned_proto *proto, uint32_t number) {
  if (proto->bodies[number].count == 1) return proto->bodies[number].last;
  pbx_buffer joined = {0};
  pbx_reader in = pbx_reader_of(proto->bytes);
  for (size_t i = 0; i < proto->bodies[number].count; i++)
    pbx_append_bytes(reader->ctx, &joined, next_proto_body(&in, number));
  return pbx_as_bytes(pbx_buffer_to_arena(reader->ctx, &joined));
}

static pbx_element read_element(const descriptor_reader *reader, const scanned_proto *proto, uint32_t options_number) {
  pbx_element element = {.name = proto_string(proto, PBX_PROTO_OWN_NAME)};
  if (proto->bodies[options_number].count) {
    element.options = PBX_NEW(reader->ctx, pbx_options_def);
    element.options->bytes = merged_proto_body(reader, proto, options_number);
  }
  return element;
}

// ---- Declarations

// `depth` is how many messages are around it.
typedef void proto_item_reader(const descriptor_reader *reader, const scanned_proto *proto, void *item, unsigned depth);

static void *read_proto_list(const descriptor_reader *reader, const scanned_proto *proto, uint32_t number,
                             unsigned depth, proto_item_reader *read_item, size_t item_size, size_t *count) {
  *count = proto->bodies[number].count;
  uint8_t *items = pbx_alloc_zeroed(reader->ctx, *count, item_size);
  pbx_reader in = pbx_reader_of(proto->bytes);
  for (size_t i = 0; i < *count; i++) {
    scanned_proto item;
    scan_proto(reader, next_proto_body(&in, number), &item);
    read_item(reader, &item, items + i * item_size, depth);
  }
  return items;
}

#define READ_PROTO_LIST(number, read_item, items, count)                                                               \
  ((items) = read_proto_list(reader, proto, number, depth, read_item, sizeof *(items), &(count)))

static void read_range_proto(const descriptor_reader *reader, const scanned_proto *proto, void *item, unsigned depth) {
  (void)depth;
  *(pbx_range_def *)item = (pbx_range_def){.element = read_element(reader, proto, PBX_PROTO_RANGE_OPTIONS),
                                           .start = proto->numbers[PBX_PROTO_RANGE_START].last,
                                           .end = proto->numbers[PBX_PROTO_RANGE_END].last};
}

static pbx_reserved_def read_reserved(const descriptor_reader *reader, const scanned_proto *proto,
                                      uint32_t range_number, uint32_t name_number) {
  const unsigned depth = 0;
  pbx_reserved_def reserved = {.name_count = proto->bodies[name_number].count};
  READ_PROTO_LIST(range_number, read_range_proto, reserved.ranges, reserved.range_count);
  for (size_t i = 0; i < reserved.range_count; i++) reserved.ranges[i].element = (pbx_element){0};
  reserved.names = PBX_NEW_ARRAY(reader->ctx, pbx_name_def, reserved.name_count);
  pbx_reader in = pbx_reader_of(proto->bytes);
  for (size_t i = 0; i < reserved.name_count; i++)
    reserved.names[i].text = pbx_as_str(next_proto_body(&in, name_number));
  return reserved;
}

static pbx_visibility read_visibility(const descriptor_reader *reader, const scanned_proto *proto, uint32_t number) {
  return (pbx_visibility)proto_enum(reader, proto, number, PBX_VISIBILITY_UNSET, PBX_VISIBILITY_EXPORT,
                                    "a type has an unknown visibility");
}

static void read_field_proto(const descriptor_reader *reader, const scanned_proto *proto, void *item, unsigned depth) {
  (void)depth;
  *(pbx_field_def *)item = (pbx_field_def){
      .element = read_element(reader, proto, PBX_PROTO_FIELD_OPTIONS),
      .type_name = proto_name(proto, PBX_PROTO_FIELD_TYPE_NAME),
      .extendee = proto_name(proto, PBX_PROTO_FIELD_EXTENDEE),
      .default_value = proto_string(proto, PBX_PROTO_FIELD_DEFAULT),
      .json_name = proto_string(proto, PBX_PROTO_FIELD_JSON_NAME),
      .number = proto->numbers[PBX_PROTO_FIELD_NUMBER].last,
      .oneof_index = proto->numbers[PBX_PROTO_FIELD_ONEOF_INDEX].last,
      .label = (pbx_label)proto_enum(reader, proto, PBX_PROTO_FIELD_LABEL, PBX_LABEL_OPTIONAL, PBX_LABEL_REPEATED,
                                     "a field has an unknown label"),
      .type = (uint8_t)proto_enum(reader, proto, PBX_PROTO_FIELD_TYPE, PBX_DOUBLE, PBX_SINT64,
                                  "a field has an unknown type"),
      .in_oneof = proto->numbers[PBX_PROTO_FIELD_ONEOF_INDEX].count > 0,
      .proto3_optional = proto->numbers[PBX_PROTO_FIELD_PROTO3_OPTIONAL].last != 0,
  };
}

static void read_oneof_proto(const descriptor_reader *reader, const scanned_proto *proto, void *item, unsigned depth) {
  (void)depth;
  ((pbx_oneof_def *)item)->element = read_element(reader, proto, PBX_PROTO_ONEOF_OPTIONS);
}

static void read_value_proto(const descriptor_reader *reader, const scanned_proto *proto, void *item, unsigned depth) {
  (void)depth;
  *(pbx_enum_value_def *)item = (pbx_enum_value_def){.element = read_element(reader, proto, PBX_PROTO_VALUE_OPTIONS),
                                                     .number = proto->numbers[PBX_PROTO_VALUE_NUMBER].last};
}

static void read_enum_proto(const descriptor_reader *reader, const scanned_proto *proto, void *item, unsigned depth) {
  pbx_enum_def *def = item;
  def->element = read_element(reader, proto, PBX_PROTO_ENUM_OPTIONS);
  READ_PROTO_LIST(PBX_PROTO_ENUM_VALUE, read_value_proto, def->values, def->value_count);
  def->reserved = read_reserved(reader, proto, PBX_PROTO_ENUM_RESERVED_RANGE, PBX_PROTO_ENUM_RESERVED_NAME);
  def->visibility = read_visibility(reader, proto, PBX_PROTO_ENUM_VISIBILITY);
}

static void read_message_proto(const descriptor_reader *reader, const scanned_proto *proto, void *item,
                               unsigned depth) {
  // One more is the entry of a map in the deepest message.
  if (depth++ > PBX_MAX_DEPTH + 1)
    fail_in_descriptor(reader, proto->bytes.data, "messages nest more than 100 levels deep");
  pbx_message_def *def = item;
  def->element = read_element(reader, proto, PBX_PROTO_MESSAGE_OPTIONS);
  READ_PROTO_LIST(PBX_PROTO_MESSAGE_FIELD, read_field_proto, def->fields, def->field_count);
  READ_PROTO_LIST(PBX_PROTO_MESSAGE_ONEOF, read_oneof_proto, def->oneofs, def->oneof_count);
  READ_PROTO_LIST(PBX_PROTO_MESSAGE_EXTENSION_RANGE, read_range_proto, def->extension_ranges,
                  def->extension_range_count);
  READ_PROTO_LIST(PBX_PROTO_MESSAGE_MESSAGE, read_message_proto, def->nested.messages, def->nested.message_count);
  READ_PROTO_LIST(PBX_PROTO_MESSAGE_ENUM, read_enum_proto, def->nested.enums, def->nested.enum_count);
  READ_PROTO_LIST(PBX_PROTO_MESSAGE_EXTENSION, read_field_proto, def->nested.extensions, def->nested.extension_count);
  def->reserved = read_reserved(reader, proto, PBX_PROTO_MESSAGE_RESERVED_RANGE, PBX_PROTO_MESSAGE_RESERVED_NAME);
  def->visibility = read_visibility(reader, proto, PBX_PROTO_MESSAGE_VISIBILITY);
}

static void read_method_proto(const descriptor_reader *reader, const scanned_proto *proto, void *item, unsigned depth) {
  (void)depth;
  *(pbx_method_def *)item = (pbx_method_def){
      .element = read_element(reader, proto, PBX_PROTO_METHOD_OPTIONS),
      .input = proto_name(proto, PBX_PROTO_METHOD_INPUT),
      .output = proto_name(proto, PBX_PROTO_METHOD_OUTPUT),
      .client_streaming = proto->numbers[PBX_PROTO_METHOD_CLIENT_STREAMING].last != 0,
      .server_streaming = proto->numbers[PBX_PROTO_METHOD_SERVER_STREAMING].last != 0,
  };
}

static void read_service_proto(const descriptor_reader *reader, const scanned_proto *proto, void *item,
                               unsigned depth) {
  pbx_service_def *def = item;
  def->element = read_element(reader, proto, PBX_PROTO_SERVICE_OPTIONS);
  READ_PROTO_LIST(PBX_PROTO_SERVICE_METHOD, read_method_proto, def->methods, def->method_count);
}

// ---- Files

typedef PBX_LIST(uint32_t) proto_numbers;

// A repeated int32, packed or not.
static void read_proto_numbers(const descriptor_reader *reader, pbx_bytes bytes, uint32_t number,
                               proto_numbers *numbers) {
  numbers->count = 0;
  pbx_record record;
  for (pbx_reader in = pbx_reader_of(bytes); in.at < in.end && pbx_try_read_record(&in, 0, &record);) {
    if (record.tag != pbx_tag(number, PBX_WIRE_VARINT) && record.tag != pbx_tag(number, PBX_WIRE_LEN)) continue;
    for (pbx_reader run = pbx_reader_of(record.body); run.at < run.end;) {
      uint64_t value;
      if (!pbx_try_read_varint(&run, &value)) fail_in_descriptor(reader, record.start, "a list of numbers is damaged");
      PBX_PUSH(reader->ctx, *numbers, (uint32_t)value);
    }
  }
}

static void mark_import_kind(const descriptor_reader *reader, const scanned_proto *proto, uint32_t number,
                             pbx_file_def *def, pbx_import_kind kind) {
  proto_numbers indexes = {0};
  read_proto_numbers(reader, proto->bytes, number, &indexes);
  for (size_t i = 0; i < indexes.count; i++) {
    if (indexes.items[i] >= proto->bodies[PBX_PROTO_FILE_DEPENDENCY].count)
      fail_in_descriptor(reader, proto->bytes.data, "a public or weak dependency is not one of the file's");
    def->imports[indexes.items[i]].kind = kind;
  }
}

static void read_file_imports(const descriptor_reader *reader, const scanned_proto *proto, pbx_file_def *def) {
  const size_t plain_count = proto->bodies[PBX_PROTO_FILE_DEPENDENCY].count;
  def->import_count = plain_count + proto->bodies[PBX_PROTO_FILE_OPTION_DEPENDENCY].count;
  def->imports = PBX_NEW_ARRAY(reader->ctx, pbx_import_def, def->import_count);
  pbx_reader plain = pbx_reader_of(proto->bytes);
  pbx_reader for_options = plain;
  for (size_t i = 0; i < def->import_count; i++) {
    const bool is_plain = i < plain_count;
    def->imports[i].kind = is_plain ? PBX_IMPORT_PLAIN : PBX_IMPORT_OPTION;
    def->imports[i].element.name =
        pbx_as_str(is_plain ? next_proto_body(&plain, PBX_PROTO_FILE_DEPENDENCY)
                            : next_proto_body(&for_options, PBX_PROTO_FILE_OPTION_DEPENDENCY));
  }
  mark_import_kind(reader, proto, PBX_PROTO_FILE_WEAK_DEPENDENCY, def, PBX_IMPORT_WEAK);
  mark_import_kind(reader, proto, PBX_PROTO_FILE_PUBLIC_DEPENDENCY, def, PBX_IMPORT_PUBLIC);
}

static pbx_edition read_file_edition(const descriptor_reader *reader, const scanned_proto *proto) {
  const pbx_str syntax = proto_string(proto, PBX_PROTO_FILE_SYNTAX);
  const int32_t edition = proto->numbers[PBX_PROTO_FILE_EDITION].last;
  if (pbx_str_is(syntax, "editions")) {
    if (edition >= PBX_EDITION_PROTO2 && edition <= PBX_EDITION_2024) return (pbx_edition)edition;
    pbx_fail(reader->ctx, "%.*s: the edition has the number %ld; only 2023 (%d) and 2024 (%d) are supported",
             PBX_SHOW(reader->name), (long)edition, PBX_EDITION_2023, PBX_EDITION_2024);
  }
  const bool is_proto3 = pbx_str_is(syntax, "proto3");
  if (syntax.size && !is_proto3 && !pbx_str_is(syntax, "proto2"))
    pbx_fail(reader->ctx, "%.*s: unknown syntax \"%s\"", PBX_SHOW(reader->name), pbx_excerpt(reader->ctx, syntax).data);
  const pbx_edition implied = is_proto3 ? PBX_EDITION_PROTO3 : PBX_EDITION_PROTO2;
  if (edition && edition != (int32_t)implied)
    pbx_fail(reader->ctx, "%.*s: a file with an edition needs the syntax \"editions\"", PBX_SHOW(reader->name));
  return implied;
}

// ---- Comments

// A path is pairs of a field number and an index.
typedef struct {
  const uint32_t *steps;
  size_t count;
} location_path;

static bool take_path_step(location_path *path, uint32_t number, size_t item_count, size_t *index) {
  if (path->count < 2 || path->steps[0] != number || path->steps[1] >= item_count) return false;
  *index = path->steps[1];
  *path = (location_path){path->steps + 2, path->count - 2};
  return true;
}

static pbx_element *element_in_enum(pbx_enum_def *def, location_path *path) {
  size_t i;
  return take_path_step(path, PBX_PROTO_ENUM_VALUE, def->value_count, &i) ? &def->values[i].element : &def->element;
}

static pbx_element *element_in_message(pbx_message_def *def, location_path *path) {
  size_t i;
  while (take_path_step(path, PBX_PROTO_MESSAGE_MESSAGE, def->nested.message_count, &i)) def = &def->nested.messages[i];
  if (take_path_step(path, PBX_PROTO_MESSAGE_FIELD, def->field_count, &i)) return &def->fields[i].element;
  if (take_path_step(path, PBX_PROTO_MESSAGE_ONEOF, def->oneof_count, &i)) return &def->oneofs[i].element;
  if (take_path_step(path, PBX_PROTO_MESSAGE_EXTENSION, def->nested.extension_count, &i))
    return &def->nested.extensions[i].element;
  if (take_path_step(path, PBX_PROTO_MESSAGE_ENUM, def->nested.enum_count, &i))
    return element_in_enum(&def->nested.enums[i], path);
  return &def->element;
}

// Takes as much of the path as leads to a declaration.
static pbx_element *element_in_file(pbx_file_def *def, location_path *path) {
  size_t i;
  size_t j;
  if (take_path_step(path, PBX_PROTO_FILE_MESSAGE, def->top.message_count, &i))
    return element_in_message(&def->top.messages[i], path);
  if (take_path_step(path, PBX_PROTO_FILE_ENUM, def->top.enum_count, &i))
    return element_in_enum(&def->top.enums[i], path);
  if (take_path_step(path, PBX_PROTO_FILE_EXTENSION, def->top.extension_count, &i))
    return &def->top.extensions[i].element;
  if (take_path_step(path, PBX_PROTO_FILE_DEPENDENCY, def->import_count, &i)) return &def->imports[i].element;
  if (take_path_step(path, PBX_PROTO_FILE_SERVICE, def->service_count, &i)) {
    pbx_service_def *service = &def->services[i];
    return take_path_step(path, PBX_PROTO_SERVICE_METHOD, service->method_count, &j) ? &service->methods[j].element
                                                                                     : &service->element;
  }
  if (path->count != 1) return NULL;
  path->count = 0;
  if (path->steps[0] == PBX_PROTO_FILE_PACKAGE) return &def->package;
  return path->steps[0] == PBX_PROTO_FILE_SYNTAX || path->steps[0] == PBX_PROTO_FILE_EDITION ? &def->element : NULL;
}

static void read_location(const descriptor_reader *reader, pbx_bytes bytes, pbx_file_def *def, proto_numbers *steps) {
  scanned_proto proto;
  scan_proto(reader, bytes, &proto);
  pbx_comments comments = {.leading = proto_string(&proto, PBX_PROTO_LOCATION_LEADING),
                           .trailing = proto_string(&proto, PBX_PROTO_LOCATION_TRAILING),
                           .detached_count = proto.bodies[PBX_PROTO_LOCATION_DETACHED].count};
  if (!comments.leading.data && !comments.trailing.data && comments.detached_count == 0) return;
  read_proto_numbers(reader, bytes, PBX_PROTO_LOCATION_PATH, steps);
  location_path path = {steps->items, steps->count};
  pbx_element *element = element_in_file(def, &path);
  if (!element || path.count > 0) return;
  comments.detached = PBX_NEW_ARRAY(reader->ctx, pbx_str, comments.detached_count);
  pbx_reader in = pbx_reader_of(bytes);
  for (size_t i = 0; i < comments.detached_count; i++)
    comments.detached[i] = pbx_as_str(next_proto_body(&in, PBX_PROTO_LOCATION_DETACHED));
  element->comments = PBX_NEW(reader->ctx, pbx_comments);
  *element->comments = comments;
}

static void read_file_comments(const descriptor_reader *reader, const scanned_proto *file, pbx_file_def *def) {
  proto_numbers steps = {0};
  pbx_reader infos = pbx_reader_of(file->bytes);
  for (size_t i = 0; i < file->bodies[PBX_PROTO_FILE_SOURCE_INFO].count; i++) {
    scanned_proto info;
    scan_proto(reader, next_proto_body(&infos, PBX_PROTO_FILE_SOURCE_INFO), &info);
    pbx_reader in = pbx_reader_of(info.bytes);
    for (size_t j = 0; j < info.bodies[PBX_PROTO_SOURCE_INFO_LOCATION].count; j++)
      read_location(reader, next_proto_body(&in, PBX_PROTO_SOURCE_INFO_LOCATION), def, &steps);
  }
}

static pbx_file_def *read_file_proto(pbx_ctx *ctx, pbx_str name, pbx_bytes source) {
  const descriptor_reader *reader = &(descriptor_reader){ctx, name, source.data};
  const unsigned depth = 0;
  scanned_proto scanned;
  const scanned_proto *proto = &scanned;
  scan_proto(reader, source, &scanned);
  pbx_file_def *def = PBX_NEW(ctx, pbx_file_def);
  def->element = read_element(reader, proto, PBX_PROTO_FILE_OPTIONS);
  def->package.name = proto_string(proto, PBX_PROTO_FILE_PACKAGE);
  def->edition = read_file_edition(reader, proto);
  read_file_imports(reader, proto, def);
  READ_PROTO_LIST(PBX_PROTO_FILE_MESSAGE, read_message_proto, def->top.messages, def->top.message_count);
  READ_PROTO_LIST(PBX_PROTO_FILE_ENUM, read_enum_proto, def->top.enums, def->top.enum_count);
  READ_PROTO_LIST(PBX_PROTO_FILE_EXTENSION, read_field_proto, def->top.extensions, def->top.extension_count);
  READ_PROTO_LIST(PBX_PROTO_FILE_SERVICE, read_service_proto, def->services, def->service_count);
  read_file_comments(reader, proto, def);
  return def;
}

// Its options are serialized already, so it needs no other hook.
const pbx_frontend *pbx_descriptor_frontend(void) {
  static const pbx_frontend frontend = {.parse = read_file_proto};
  return &frontend;
}

// ---- Sets

// A set starts with its first file's tag and length, and that file as a rule with its name. Text can start in the same
// way, with a few line feeds, so the rest decides: text has no control characters, and is hardly ever whole records.
bool pbx_is_descriptor_set(pbx_bytes bytes) {
  if (bytes.size < 2 || bytes.data[0] != pbx_tag(PBX_PROTO_SET_FILE, PBX_WIRE_LEN)) return false;
  enum { SAMPLE_SIZE = 4096 };
  pbx_reader in = {bytes.data + 1, bytes.data + bytes.size};
  uint64_t size;
  if (!pbx_try_read_varint(&in, &size)) return true;
  const bool starts_with_name = in.at < in.end && *in.at == pbx_tag(PBX_PROTO_OWN_NAME, PBX_WIRE_LEN);
  const bool is_whole_file = size <= pbx_reader_left(in) && pbx_is_wire_format((pbx_bytes){in.at, (size_t)size}, 0);
  if (!starts_with_name && !is_whole_file) return false;
  for (size_t i = 0; i < pbx_min(bytes.size, SAMPLE_SIZE); i++)
    if (bytes.data[i] < ' ' && !pbx_is_space(bytes.data[i])) return true;
  return starts_with_name && is_whole_file && pbx_is_wire_format(bytes, 0);
}

pbx_file_sources pbx_split_descriptor_set(pbx_ctx *ctx, pbx_bytes set) {
  const descriptor_reader reader = {ctx, PBX_STR("descriptor set"), set.data};
  scanned_proto proto;
  scan_proto(&reader, set, &proto);
  const size_t count = proto.bodies[PBX_PROTO_SET_FILE].count;
  if (count == 0) pbx_fail(ctx, "the descriptor set has no files");

  pbx_file_sources files = {.items = PBX_NEW_ARRAY(ctx, pbx_file_source, count)};
  pbx_hash_table by_name = {0};
  pbx_reader in = pbx_reader_of(set);
  for (size_t i = 0; i < count; i++) {
    scan_proto(&reader, next_proto_body(&in, PBX_PROTO_SET_FILE), &proto);
    pbx_file_source *file = &files.items[files.count];
    *file = (pbx_file_source){proto_string(&proto, PBX_PROTO_OWN_NAME), proto.bytes, pbx_descriptor_frontend()};
    if (file->name.size == 0) fail_in_descriptor(&reader, proto.bytes.data, "a file has no name");
    const pbx_file_source *first = pbx_hash_add(ctx, &by_name, file->name, file);
    if (!first)
      files.count++;
    else if (!pbx_bytes_equal(first->source, file->source))
      pbx_fail(ctx, "the descriptor set has two different files named \"%s\"", pbx_excerpt(ctx, file->name).data);
  }
  return files;
}
