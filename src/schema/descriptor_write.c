// Serializes linked files as descriptors, field for field as protoc does.
#include "base/arena.h"
#include "schema/descriptor_fields.h"
#include "schema/descriptor_set.h"
#include "wire/writer.h"

// A path has two steps for each message around a declaration, and for an enum and its value.
enum { LONGEST_LOCATION_PATH = 2 * (PBX_MAX_DEPTH + 6) };

typedef struct {
  pbx_ctx *ctx;
  pbx_buffer *out;
  const pbx_file *file;
  size_t types_written; // the linked types are in the order in which they are written
  bool with_comments;
  pbx_buffer locations;
  uint32_t path[LONGEST_LOCATION_PATH];
  size_t path_size;
} descriptor_writer;

// ---- Records

// Returns where the body starts. One byte is kept for its length.
static size_t open_proto_body(pbx_ctx *ctx, pbx_buffer *out, uint32_t number) {
  pbx_tick(ctx);
  pbx_write_len(ctx, out, number, PBX_NO_BYTES);
  return out->size;
}

static void close_proto_body(pbx_ctx *ctx, pbx_buffer *out, size_t start) {
  const size_t size = out->size - start;
  const size_t extra = pbx_varint_size(size) - 1;
  pbx_reserve(ctx, out, extra);
  memmove(out->data + start + extra, out->data + start, size);
  pbx_put_varint(out->data + start - 1, size);
  out->size += extra;
}

static void write_proto_string(const descriptor_writer *writer, uint32_t number, pbx_str text) {
  if (text.data) pbx_write_len(writer->ctx, writer->out, number, pbx_as_bytes(text));
}

static void write_proto_number(const descriptor_writer *writer, uint32_t number, int64_t value) {
  pbx_write_number(writer->ctx, writer->out, pbx_tag(number, PBX_WIRE_VARINT), (uint64_t)value);
}

static void write_proto_unless_zero(const descriptor_writer *writer, uint32_t number, int64_t value) {
  if (value) write_proto_number(writer, number, value);
}

// Options that were all for the source leave no trace.
static void write_proto_options(const descriptor_writer *writer, uint32_t number, const pbx_element *element) {
  const pbx_options_def *options = element->options;
  if (options && (options->runtime.size || !options->bytes.size))
    pbx_write_len(writer->ctx, writer->out, number, options->runtime);
}

// ---- Comments

// The span that a location must have is left empty.
static void write_location(descriptor_writer *writer, const pbx_comments *comments) {
  if (!comments || !writer->with_comments) return;
  pbx_ctx *ctx = writer->ctx;
  pbx_buffer *out = &writer->locations;
  const size_t location = open_proto_body(ctx, out, PBX_PROTO_SOURCE_INFO_LOCATION);
  const size_t path = open_proto_body(ctx, out, PBX_PROTO_LOCATION_PATH);
  for (size_t i = 0; i < writer->path_size; i++) pbx_write_varint(ctx, out, writer->path[i]);
  close_proto_body(ctx, out, path);
  pbx_write_len(ctx, out, PBX_PROTO_LOCATION_SPAN, pbx_as_bytes(PBX_STR("\0\0\0")));
  if (comments->leading.size) pbx_write_len(ctx, out, PBX_PROTO_LOCATION_LEADING, pbx_as_bytes(comments->leading));
  if (comments->trailing.size) pbx_write_len(ctx, out, PBX_PROTO_LOCATION_TRAILING, pbx_as_bytes(comments->trailing));
  for (size_t i = 0; i < comments->detached_count; i++)
    pbx_write_len(ctx, out, PBX_PROTO_LOCATION_DETACHED, pbx_as_bytes(comments->detached[i]));
  close_proto_body(ctx, out, location);
}

static void enter_location(descriptor_writer *writer, uint32_t number, size_t index, const pbx_element *element) {
  writer->path[writer->path_size++] = number;
  writer->path[writer->path_size++] = (uint32_t)index;
  write_location(writer, element->comments);
}

static void write_file_location(descriptor_writer *writer, uint32_t number, const pbx_element *element) {
  writer->path[writer->path_size++] = number;
  write_location(writer, element->comments);
  writer->path_size--;
}

// ---- Declarations

static size_t open_declaration(descriptor_writer *writer, uint32_t number, size_t index, const pbx_element *element) {
  enter_location(writer, number, index, element);
  const size_t start = open_proto_body(writer->ctx, writer->out, number);
  write_proto_string(writer, PBX_PROTO_OWN_NAME, element->name);
  return start;
}

static void close_declaration(descriptor_writer *writer, size_t start) {
  close_proto_body(writer->ctx, writer->out, start);
  writer->path_size -= 2;
}

static void write_field_proto(descriptor_writer *writer, uint32_t number, size_t index, const pbx_field *field) {
  const pbx_field_def *def = field->def;
  const size_t start = open_declaration(writer, number, index, &def->element);
  write_proto_string(writer, PBX_PROTO_FIELD_EXTENDEE, def->extendee.text);
  write_proto_number(writer, PBX_PROTO_FIELD_NUMBER, def->number);
  write_proto_number(writer, PBX_PROTO_FIELD_LABEL, def->label);
  write_proto_number(writer, PBX_PROTO_FIELD_TYPE, def->type);
  write_proto_string(writer, PBX_PROTO_FIELD_TYPE_NAME, def->type_name.text);
  write_proto_string(writer, PBX_PROTO_FIELD_DEFAULT, def->default_value);
  write_proto_options(writer, PBX_PROTO_FIELD_OPTIONS, &def->element);
  if (def->in_oneof) write_proto_number(writer, PBX_PROTO_FIELD_ONEOF_INDEX, def->oneof_index);
  write_proto_string(writer, PBX_PROTO_FIELD_JSON_NAME, field->json_name);
  write_proto_unless_zero(writer, PBX_PROTO_FIELD_PROTO3_OPTIONAL, def->proto3_optional);
  close_declaration(writer, start);
}

static void write_range_protos(descriptor_writer *writer, uint32_t number, const pbx_range_def *ranges, size_t count) {
  for (size_t i = 0; i < count; i++) {
    const size_t start = open_proto_body(writer->ctx, writer->out, number);
    write_proto_number(writer, PBX_PROTO_RANGE_START, ranges[i].start);
    write_proto_number(writer, PBX_PROTO_RANGE_END, ranges[i].end);
    write_proto_options(writer, PBX_PROTO_RANGE_OPTIONS, &ranges[i].element);
    close_proto_body(writer->ctx, writer->out, start);
  }
}

static void write_reserved_protos(descriptor_writer *writer, uint32_t range_number, uint32_t name_number,
                                  const pbx_reserved_def *reserved) {
  write_range_protos(writer, range_number, reserved->ranges, reserved->range_count);
  for (size_t i = 0; i < reserved->name_count; i++)
    pbx_write_len(writer->ctx, writer->out, name_number, pbx_as_bytes(reserved->names[i].text));
}

static void write_enum_proto(descriptor_writer *writer, uint32_t number, size_t index, const pbx_enum_def *def) {
  const size_t start = open_declaration(writer, number, index, &def->element);
  for (size_t i = 0; i < def->value_count; i++) {
    const size_t value = open_declaration(writer, PBX_PROTO_ENUM_VALUE, i, &def->values[i].element);
    write_proto_number(writer, PBX_PROTO_VALUE_NUMBER, def->values[i].number);
    write_proto_options(writer, PBX_PROTO_VALUE_OPTIONS, &def->values[i].element);
    close_declaration(writer, value);
  }
  write_proto_options(writer, PBX_PROTO_ENUM_OPTIONS, &def->element);
  write_reserved_protos(writer, PBX_PROTO_ENUM_RESERVED_RANGE, PBX_PROTO_ENUM_RESERVED_NAME, &def->reserved);
  write_proto_unless_zero(writer, PBX_PROTO_ENUM_VISIBILITY, def->visibility);
  close_declaration(writer, start);
}

static void write_message_proto(descriptor_writer *writer, uint32_t number, size_t index) {
  const pbx_type *type = &writer->file->types[writer->types_written++];
  const pbx_message_def *def = type->def;
  const size_t start = open_declaration(writer, number, index, &def->element);
  for (size_t i = 0; i < def->field_count; i++)
    write_field_proto(writer, PBX_PROTO_MESSAGE_FIELD, i, type->declared[i]);
  for (size_t i = 0; i < def->nested.message_count; i++) write_message_proto(writer, PBX_PROTO_MESSAGE_MESSAGE, i);
  for (size_t i = 0; i < def->nested.enum_count; i++)
    write_enum_proto(writer, PBX_PROTO_MESSAGE_ENUM, i, &def->nested.enums[i]);
  write_range_protos(writer, PBX_PROTO_MESSAGE_EXTENSION_RANGE, def->extension_ranges, def->extension_range_count);
  for (size_t i = 0; i < def->nested.extension_count; i++)
    write_field_proto(writer, PBX_PROTO_MESSAGE_EXTENSION, i, &type->extensions[i]);
  write_proto_options(writer, PBX_PROTO_MESSAGE_OPTIONS, &def->element);
  for (size_t i = 0; i < def->oneof_count; i++) {
    const size_t oneof = open_declaration(writer, PBX_PROTO_MESSAGE_ONEOF, i, &def->oneofs[i].element);
    write_proto_options(writer, PBX_PROTO_ONEOF_OPTIONS, &def->oneofs[i].element);
    close_declaration(writer, oneof);
  }
  write_reserved_protos(writer, PBX_PROTO_MESSAGE_RESERVED_RANGE, PBX_PROTO_MESSAGE_RESERVED_NAME, &def->reserved);
  write_proto_unless_zero(writer, PBX_PROTO_MESSAGE_VISIBILITY, def->visibility);
  close_declaration(writer, start);
}

static void write_service_proto(descriptor_writer *writer, size_t index, const pbx_service_def *def) {
  const size_t start = open_declaration(writer, PBX_PROTO_FILE_SERVICE, index, &def->element);
  for (size_t i = 0; i < def->method_count; i++) {
    const pbx_method_def *method = &def->methods[i];
    const size_t method_start = open_declaration(writer, PBX_PROTO_SERVICE_METHOD, i, &method->element);
    write_proto_string(writer, PBX_PROTO_METHOD_INPUT, method->input.text);
    write_proto_string(writer, PBX_PROTO_METHOD_OUTPUT, method->output.text);
    write_proto_options(writer, PBX_PROTO_METHOD_OPTIONS, &method->element);
    write_proto_unless_zero(writer, PBX_PROTO_METHOD_CLIENT_STREAMING, method->client_streaming);
    write_proto_unless_zero(writer, PBX_PROTO_METHOD_SERVER_STREAMING, method->server_streaming);
    close_declaration(writer, method_start);
  }
  write_proto_options(writer, PBX_PROTO_SERVICE_OPTIONS, &def->element);
  close_declaration(writer, start);
}

// ---- Files

// Imports for options come after the others, so an index means the same among those and among all.
static void write_import_names(descriptor_writer *writer, uint32_t number) {
  const pbx_file_def *def = writer->file->def;
  for (size_t i = 0; i < def->import_count; i++) {
    const pbx_import_def *import = &def->imports[i];
    if ((import->kind == PBX_IMPORT_OPTION) != (number == PBX_PROTO_FILE_OPTION_DEPENDENCY)) continue;
    write_proto_string(writer, number, import->element.name);
    if (import->kind == PBX_IMPORT_OPTION) continue;
    enter_location(writer, number, i, &import->element);
    writer->path_size -= 2;
  }
}

static void write_import_indexes(const descriptor_writer *writer, uint32_t number, pbx_import_kind kind) {
  const pbx_file_def *def = writer->file->def;
  for (size_t i = 0; i < def->import_count; i++)
    if (def->imports[i].kind == kind) write_proto_number(writer, number, (int64_t)i);
}

static void write_file_after_name(pbx_ctx *ctx, pbx_buffer *out, const pbx_file *file, bool with_comments) {
  descriptor_writer *writer =
      &(descriptor_writer){.ctx = ctx, .out = out, .file = file, .with_comments = with_comments};
  const pbx_file_def *def = file->def;
  const bool has_edition = def->edition >= PBX_EDITION_2023;
  write_file_location(writer, PBX_PROTO_FILE_SYNTAX, &def->element);
  write_file_location(writer, PBX_PROTO_FILE_PACKAGE, &def->package);
  if (file->package.size) write_proto_string(writer, PBX_PROTO_FILE_PACKAGE, file->package);
  write_import_names(writer, PBX_PROTO_FILE_DEPENDENCY);
  for (size_t i = 0; i < def->top.message_count; i++) write_message_proto(writer, PBX_PROTO_FILE_MESSAGE, i);
  for (size_t i = 0; i < def->top.enum_count; i++) write_enum_proto(writer, PBX_PROTO_FILE_ENUM, i, &def->top.enums[i]);
  for (size_t i = 0; i < def->service_count; i++) write_service_proto(writer, i, &def->services[i]);
  for (size_t i = 0; i < def->top.extension_count; i++)
    write_field_proto(writer, PBX_PROTO_FILE_EXTENSION, i, &file->extensions[i]);
  write_proto_options(writer, PBX_PROTO_FILE_OPTIONS, &def->element);
  if (writer->locations.size) pbx_write_len(ctx, out, PBX_PROTO_FILE_SOURCE_INFO, pbx_buffer_bytes(&writer->locations));
  pbx_buffer_free(ctx, &writer->locations);
  write_import_indexes(writer, PBX_PROTO_FILE_PUBLIC_DEPENDENCY, PBX_IMPORT_PUBLIC);
  write_import_indexes(writer, PBX_PROTO_FILE_WEAK_DEPENDENCY, PBX_IMPORT_WEAK);
  if (def->edition != PBX_EDITION_PROTO2)
    write_proto_string(writer, PBX_PROTO_FILE_SYNTAX, has_edition ? PBX_STR("editions") : PBX_STR("proto3"));
  if (has_edition) write_proto_number(writer, PBX_PROTO_FILE_EDITION, def->edition);
  write_import_names(writer, PBX_PROTO_FILE_OPTION_DEPENDENCY);
}

void pbx_write_file_descriptor(pbx_ctx *ctx, pbx_buffer *out, const pbx_file *file, bool with_comments) {
  pbx_write_len(ctx, out, PBX_PROTO_OWN_NAME, pbx_as_bytes(file->name));
  write_file_after_name(ctx, out, file, with_comments);
}

bool pbx_files_are_alike(pbx_ctx *ctx, const pbx_file *a, const pbx_file *b) {
  pbx_buffer first = {0};
  pbx_buffer second = {0};
  write_file_after_name(ctx, &first, a, false);
  write_file_after_name(ctx, &second, b, false);
  const bool are_alike = pbx_bytes_equal(pbx_buffer_bytes(&first), pbx_buffer_bytes(&second));
  pbx_buffer_free(ctx, &first);
  pbx_buffer_free(ctx, &second);
  return are_alike;
}

typedef struct {
  const pbx_file *file;
  size_t imports_visited;
} pending_file;

// A set has one file of each name, so a user's copy of a built-in file stands in for it everywhere.
void pbx_write_descriptor_set(pbx_ctx *ctx, pbx_buffer *out, pbx_file_list files, bool with_comments) {
  pbx_hash_table seen = {0};
  PBX_LIST(pending_file) stack = {0};
  for (size_t i = 0; i < files.count; i++) {
    if (!pbx_hash_add(ctx, &seen, files.items[i]->name, files.items[i]))
      PBX_PUSH(ctx, stack, (pending_file){files.items[i], 0});
    while (stack.count) {
      pending_file *top = &stack.items[stack.count - 1];
      if (top->imports_visited == top->file->def->import_count) {
        const size_t start = open_proto_body(ctx, out, PBX_PROTO_SET_FILE);
        pbx_write_file_descriptor(ctx, out, top->file, with_comments);
        close_proto_body(ctx, out, start);
        stack.count--;
        continue;
      }
      const pbx_file *import = top->file->imports[top->imports_visited++];
      if (pbx_hash_add(ctx, &seen, import->name, import)) continue;
      if (import->origin == PBX_ORIGIN_BUILTIN) import = pbx_pool_find_file(ctx, import->pool, import->name);
      PBX_PUSH(ctx, stack, (pending_file){import, 0});
    }
  }
}
