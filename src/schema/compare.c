// Compares two versions of a file by the language guide's rules for updating a message.
//
// Fields and enum values are matched by number, since that is all that the data holds. Types are matched by name, by
// the fields that refer to them, and last by their shape, so that a renamed type is compared and not reported as lost.
#include "schema/compare.h"

#include "base/buffer.h"

typedef struct {
  pbx_named_type before, after;
} type_pair;

typedef struct {
  pbx_ctx *ctx;
  const pbx_file *before, *after;
  pbx_schema_changes changes;
  PBX_LIST(type_pair) pairs;               // to compare, in turn
  pbx_hash_table is_paired;                // by the bytes of a type_pair
  pbx_hash_table old_matched, new_matched; // by full name
} file_comparison;

const char *pbx_verdict_name(pbx_verdict verdict) {
  static const char *const names[] = {"safe", "lossy", "breaking"};
  return names[verdict];
}

PBX_PRINTF(4, 5)
static void note_change(file_comparison *c, pbx_str element, pbx_verdict verdict, const char *format, ...) {
  va_list args;
  va_start(args, format);
  const pbx_str detail = pbx_vformat(c->ctx, format, args);
  va_end(args);
  const pbx_schema_change change = {pbx_copy_str(c->ctx, element), verdict, detail};
  PBX_PUSH(c->ctx, c->changes, change);
}

static void pair_types(file_comparison *c, pbx_named_type before, pbx_named_type after) {
  type_pair *pair = PBX_NEW(c->ctx, type_pair);
  *pair = (type_pair){before, after};
  if (pbx_hash_add(c->ctx, &c->is_paired, (pbx_str){(const char *)pair, sizeof *pair}, pair)) return;
  PBX_PUSH(c->ctx, c->pairs, *pair);
  pbx_hash_put(c->ctx, &c->old_matched, pbx_named_type_name(before), pair);
  pbx_hash_put(c->ctx, &c->new_matched, pbx_named_type_name(after), pair);
}

// ---- The type of a field

static const char *spelled_type(const pbx_field *field) {
  if (field->message) return field->message->full_name.data;
  return field->enumeration ? field->enumeration->full_name.data : pbx_kind_name(field->kind);
}

static bool is_zigzag_kind(pbx_kind kind) { return kind == PBX_SINT32 || kind == PBX_SINT64; }

static bool integers_fit(const pbx_field *before, const pbx_field *after) {
  if (after->kind == PBX_BOOL || after->is_closed_enum) return false;
  if (before->kind == PBX_BOOL) return true;
  const bool widens = pbx_kind_is_64_bit_integer(after->kind) && !pbx_kind_is_64_bit_integer(before->kind);
  const bool narrows = pbx_kind_is_64_bit_integer(before->kind) && !pbx_kind_is_64_bit_integer(after->kind);
  if (pbx_kind_is_unsigned(before->kind) == pbx_kind_is_unsigned(after->kind)) return !narrows;
  return pbx_kind_is_unsigned(before->kind) && widens;
}

typedef struct {
  pbx_verdict verdict;
  const char *reason;
} judgement;

// For two fields of different kinds.
static judgement judge_kinds(const pbx_field *before, const pbx_field *after) {
  const judgement incompatible = {PBX_BREAKING, "the encodings differ"};
  const pbx_wire_type wire_type = pbx_kind_wire_type(before->kind);
  if (wire_type != pbx_kind_wire_type(after->kind)) return incompatible;
  if (wire_type == PBX_WIRE_LEN) {
    if (after->kind == PBX_BYTES) return (judgement){PBX_SAFE, "old values read as their bytes"};
    if (before->kind != PBX_BYTES) return incompatible;
    return (judgement){PBX_LOSSY,
                       after->kind == PBX_STRING ? "old values must be UTF-8" : "old values must be such messages"};
  }
  if (pbx_kind_is_real(before->kind) || pbx_kind_is_real(after->kind)) return incompatible;
  if (is_zigzag_kind(before->kind) != is_zigzag_kind(after->kind)) return incompatible;
  if (integers_fit(before, after)) return (judgement){PBX_SAFE, "every old value fits"};
  return (judgement){PBX_LOSSY, "old values that do not fit read otherwise"};
}

// The types of two fields of one kind. One that another file declares, then as now, is a matter for that file.
static void compare_referents(file_comparison *c, const pbx_field *before, const pbx_field *after) {
  const pbx_named_type old_type = {before->message, before->enumeration};
  const pbx_named_type new_type = {after->message, after->enumeration};
  const pbx_str old_file = pbx_named_type_file(old_type)->name;
  const bool keeps_name = pbx_str_equal(pbx_named_type_name(old_type), pbx_named_type_name(new_type));
  if (keeps_name && pbx_str_equal(old_file, pbx_named_type_file(new_type)->name)) return;
  if (!keeps_name && !(before->is_map && after->is_map))
    note_change(c, before->full_name, PBX_SAFE, "%s becomes %s, which is compared with it", spelled_type(before),
                spelled_type(after));
  pair_types(c, old_type, new_type);
}

static bool has_other_default(const pbx_field *before, const pbx_field *after) {
  if (before->is_repeated || after->is_repeated) return false;
  if (before->kind == after->kind && !before->has_default && !after->has_default) return false; // see compare_enums
  if (pbx_kind_is_bytes(before->kind)) return !pbx_bytes_equal(before->default_bytes, after->default_bytes);
  return before->default_bits != after->default_bits;
}

static void compare_field_types(file_comparison *c, const pbx_field *before, const pbx_field *after) {
  if (before->kind != after->kind) {
    const judgement change = judge_kinds(before, after);
    if (before->message && after->message)
      note_change(c, before->full_name, change.verdict, "a %s becomes a %s: %s", pbx_kind_name(before->kind),
                  pbx_kind_name(after->kind), change.reason);
    else
      note_change(c, before->full_name, change.verdict, "%s becomes %s: %s", spelled_type(before), spelled_type(after),
                  change.reason);
    if (change.verdict == PBX_BREAKING) return;
  } else if (before->message || before->enumeration) {
    compare_referents(c, before, after);
  } else if (after->verifies_utf8 && !before->verifies_utf8) {
    note_change(c, before->full_name, PBX_LOSSY, "is now verified: old values must be UTF-8");
  }
  if (has_other_default(before, after))
    note_change(c, before->full_name, PBX_LOSSY, "has another default: where it is absent, it reads otherwise");
}

// ---- The rest of a field

static void compare_labels(file_comparison *c, const pbx_field *before, const pbx_field *after) {
  const pbx_str name = before->full_name;
  if (after->is_required && !before->is_required) {
    note_change(c, name, PBX_BREAKING, "becomes required, and old messages may lack it");
  } else if (before->is_repeated && !after->is_repeated) {
    if (before->is_packed)
      note_change(c, name, PBX_BREAKING, "is no longer repeated: a packed list does not read as one value");
    else
      note_change(c, name, PBX_LOSSY, "is no longer repeated: the elements of a list collapse into one value");
  } else if (after->is_map && !before->is_map) {
    note_change(c, name, PBX_LOSSY, "becomes a map: of entries with one key, only the last is read");
  } else if (after->is_repeated && (before->is_map != after->is_map || !before->is_repeated)) {
    note_change(c, name, PBX_SAFE, "becomes a list");
  } else if (before->is_required && !after->is_required) {
    note_change(c, name, PBX_SAFE, "is no longer required");
  } else if (before->has_presence != after->has_presence && before->kind == after->kind && !before->oneof &&
             !after->oneof) {
    if (after->has_presence)
      note_change(c, name, PBX_SAFE, "gains presence: old zeros were not written, and read as absent");
    else
      note_change(c, name, PBX_LOSSY, "loses presence: zero and absent read alike");
  }
}

static void compare_fields(file_comparison *c, const pbx_field *before, const pbx_field *after) {
  if (!pbx_str_equal(before->name, after->name))
    note_change(c, before->full_name, PBX_SAFE, "is renamed to %s", after->name.data);
  else if (!pbx_str_equal(before->json_name, after->json_name))
    note_change(c, before->full_name, PBX_SAFE, "is renamed to %s in JSON", after->json_name.data);
  compare_field_types(c, before, after);
  compare_labels(c, before, after);
  if (before->oneof && !after->oneof)
    note_change(c, before->full_name, PBX_SAFE, "leaves the oneof %s", before->oneof->name.data);
}

// Either counterpart may be NULL. A field that is renamed, while its name goes to a fresh number, has not moved.
static void follow_field(file_comparison *c, const pbx_field *before, const pbx_field *by_number,
                         const pbx_field *by_name) {
  pbx_tick(c->ctx);
  if (by_number && by_number->is_extension) pbx_hash_put(c->ctx, &c->new_matched, by_number->full_name, by_number);
  const bool has_moved = by_name && by_name->number != before->number;
  if (has_moved && (!by_number || pbx_field_numbered(before->owner, by_name->number)))
    note_change(c, before->full_name, PBX_BREAKING, "number %u becomes %u: old values stay under %u",
                (unsigned)before->number, (unsigned)by_name->number, (unsigned)before->number);
  else if (by_number)
    compare_fields(c, before, by_number);
  else
    note_change(c, before->full_name, PBX_SAFE,
                "is removed: old values become unknown fields, so never reuse number %u", (unsigned)before->number);
}

static bool reserves_number(const pbx_reserved_def *reserved, int64_t number, bool includes_end) {
  for (size_t i = 0; i < reserved->range_count; i++)
    if (number >= reserved->ranges[i].start && number < (int64_t)reserved->ranges[i].end + includes_end) return true;
  return false;
}

static void note_addition(file_comparison *c, pbx_str name, bool was_reserved, int64_t number) {
  if (was_reserved)
    note_change(c, name, PBX_BREAKING, "takes the reserved number %lld, which old data may still use",
                (long long)number);
  else
    note_change(c, name, PBX_SAFE, "is added");
}

// ---- Messages

// Old messages may have set several members of a oneof together, unless they all were in one oneof then.
static void compare_oneof(file_comparison *c, const pbx_type *before, const pbx_oneof *oneof) {
  const pbx_oneof *existing = NULL; // that its members had
  size_t old_members = 0;
  for (size_t i = 0; i < oneof->field_count; i++) {
    const pbx_field *old = pbx_field_numbered(before, oneof->fields[i]->number);
    if (!old) continue;
    old_members++;
    if (old->oneof && (!existing || pbx_str_equal(old->oneof->name, oneof->name))) existing = old->oneof;
  }
  for (size_t i = 0; i < oneof->field_count; i++) {
    const pbx_field *old = pbx_field_numbered(before, oneof->fields[i]->number);
    if (!old || (existing && old->oneof == existing)) continue;
    if (existing)
      note_change(c, old->full_name, PBX_BREAKING, "joins the existing oneof %s: it and another member hide each other",
                  oneof->name.data);
    else if (old_members > 1)
      note_change(c, old->full_name, PBX_LOSSY,
                  "joins the new oneof %s with other fields: where several are set, only the last is read",
                  oneof->name.data);
    else
      note_change(c, old->full_name, PBX_SAFE, "joins the new oneof %s", oneof->name.data);
  }
}

// A number may pass from a field to an extension, or back.
static const pbx_field *field_or_extension(file_comparison *c, const pbx_type *type, uint32_t number) {
  const pbx_field *field = pbx_field_numbered(type, number);
  return field ? field : pbx_find_extension(c->ctx, type, number);
}

static void compare_messages(file_comparison *c, const pbx_type *before, const pbx_type *after) {
  if (before->is_message_set != after->is_message_set)
    note_change(c, before->full_name, PBX_BREAKING, "changes message_set_wire_format: the encodings differ");
  for (size_t i = 0; i < before->field_count; i++) {
    const pbx_field *field = &before->fields[i];
    follow_field(c, field, field_or_extension(c, after, field->number), pbx_field_named(after, field->name));
  }
  for (size_t i = 0; i < after->field_count; i++) {
    const pbx_field *field = &after->fields[i];
    pbx_tick(c->ctx);
    const pbx_field *namesake = pbx_field_named(before, field->name);
    if (pbx_field_numbered(before, field->number) || (namesake && !pbx_field_numbered(after, namesake->number)))
      continue;
    if (field->is_required)
      note_change(c, field->full_name, PBX_BREAKING, "is added as required, and old messages lack it");
    else
      note_addition(c, field->full_name, reserves_number(&before->def->reserved, field->number, false), field->number);
  }
  for (size_t i = 0; i < after->oneof_count; i++) compare_oneof(c, before, &after->oneofs[i]);
}

// ---- Enums

static pbx_str value_element(file_comparison *c, const pbx_enum *enumeration, const pbx_enum_value *value) {
  return pbx_format(c->ctx, "%s.%s", enumeration->full_name.data, value->name.data);
}

static void follow_enum_value(file_comparison *c, const pbx_enum *before, const pbx_enum *after,
                              const pbx_enum_value *value) {
  const pbx_enum_value *by_name = pbx_enum_named(after, value->name);
  const pbx_enum_value *by_number = pbx_enum_numbered(after, value->number);
  if (by_name && by_name->number == value->number) return;
  const pbx_str element = value_element(c, before, value);
  if (by_name && (!by_number || pbx_enum_numbered(before, by_name->number)))
    note_change(c, element, PBX_BREAKING, "number %d becomes %d: old values stay %d", (int)value->number,
                (int)by_name->number, (int)value->number);
  else if (by_number)
    note_change(c, element, PBX_SAFE, "is renamed to %s", by_number->name.data);
  else
    note_change(c, element, PBX_LOSSY, "is removed: old values %s",
                after->is_closed ? "become unknown fields" : "read as a number");
}

static void compare_enums(file_comparison *c, const pbx_enum *before, const pbx_enum *after) {
  if (after->is_closed && !before->is_closed)
    note_change(c, before->full_name, PBX_LOSSY, "becomes closed: numbers that it does not list become unknown fields");
  const pbx_enum_value *old_first = &before->values[0];
  const pbx_enum_value *new_first = &after->values[0];
  if (old_first->number != new_first->number && !pbx_str_equal(old_first->name, new_first->name))
    note_change(c, before->full_name, PBX_LOSSY, "starts with %s: an absent field's default is no longer %s",
                new_first->name.data, old_first->name.data);
  for (size_t i = 0; i < before->value_count; i++) follow_enum_value(c, before, after, &before->values[i]);
  for (size_t i = 0; i < after->value_count; i++) {
    const pbx_enum_value *value = &after->values[i];
    pbx_tick(c->ctx);
    const pbx_enum_value *namesake = pbx_enum_named(before, value->name);
    if (pbx_enum_numbered(before, value->number) || (namesake && !pbx_enum_numbered(after, namesake->number))) continue;
    note_addition(c, value_element(c, after, value), reserves_number(&before->def->reserved, value->number, true),
                  value->number);
  }
}

// ---- Files

// The messages of a file, and then its enums.
static size_t declared_type_count(const pbx_file *file) { return file->type_count + file->enum_count; }

static pbx_named_type declared_type_at(const pbx_file *file, size_t index) {
  if (index < file->type_count) return (pbx_named_type){.message = &file->types[index]};
  return (pbx_named_type){.enumeration = &file->enums[index - file->type_count]};
}

// A map's entry is matched through its field alone.
static bool is_unmatched(const pbx_hash_table *matched, pbx_named_type type) {
  return !pbx_hash_get(matched, pbx_named_type_name(type)) && !(type.message && type.message->is_map_entry);
}

static void match_by_name(file_comparison *c, pbx_named_type type) {
  const pbx_str absolute = pbx_format(c->ctx, ".%s", pbx_named_type_name(type).data);
  const pbx_wanted_type wanted = type.message ? PBX_WANT_MESSAGE : PBX_WANT_ENUM;
  const pbx_named_type found = pbx_pool_find_type(c->ctx, c->after->pool, absolute, wanted);
  if (found.message || found.enumeration) pair_types(c, type, found);
}

// A key that is the same for a type and for what it was renamed to.
typedef pbx_str rename_clue(pbx_ctx *ctx, pbx_named_type type);

// For a change of package.
static pbx_str name_in_package(pbx_ctx *ctx, pbx_named_type type) {
  const size_t package_size = pbx_named_type_file(type)->package.size;
  const pbx_str name = pbx_str_from(pbx_named_type_name(type), package_size + (package_size > 0));
  return pbx_format(ctx, "%c%s", type.message ? 'm' : 'e', name.data);
}

static pbx_str shape_of_type(pbx_ctx *ctx, pbx_named_type type) {
  pbx_buffer shape = {0};
  pbx_append_char(ctx, &shape, type.message ? 'm' : 'e');
  for (size_t i = 0; type.message && i < type.message->field_count; i++)
    pbx_append_format(ctx, &shape, " %u:%d", (unsigned)type.message->fields[i].number,
                      (int)type.message->fields[i].kind);
  for (size_t i = 0; type.enumeration && i < type.enumeration->number_count; i++)
    pbx_append_format(ctx, &shape, " %d", (int)type.enumeration->by_number[i]->number);
  return pbx_buffer_to_arena(ctx, &shape);
}

static void match_by_clue(file_comparison *c, rename_clue *clue) {
  pbx_hash_table added = {0};
  for (size_t i = 0; i < declared_type_count(c->after); i++) {
    pbx_named_type *type = PBX_NEW(c->ctx, pbx_named_type);
    *type = declared_type_at(c->after, i);
    if (is_unmatched(&c->new_matched, *type)) pbx_hash_add(c->ctx, &added, clue(c->ctx, *type), type);
  }
  for (size_t i = 0; added.count && i < declared_type_count(c->before); i++) {
    const pbx_named_type type = declared_type_at(c->before, i);
    if (!is_unmatched(&c->old_matched, type)) continue;
    const pbx_str key = clue(c->ctx, type);
    const pbx_named_type *renamed = pbx_hash_get(&added, key);
    if (!renamed) continue;
    pbx_hash_remove(&added, key);
    note_change(c, pbx_named_type_name(type), PBX_SAFE, "is renamed to %s", pbx_named_type_name(*renamed).data);
    pair_types(c, type, *renamed);
  }
}

// Comparing a pair may add more. Returns how many are done.
static size_t compare_pairs(file_comparison *c, size_t done) {
  for (; done < c->pairs.count; done++) {
    const type_pair pair = c->pairs.items[done];
    if (pair.before.message)
      compare_messages(c, pair.before.message, pair.after.message);
    else
      compare_enums(c, pair.before.enumeration, pair.after.enumeration);
  }
  return done;
}

// The type that an old extension's extendee has become, or NULL.
static const pbx_type *new_extendee(file_comparison *c, const pbx_field *extension) {
  const pbx_type *same = pbx_pool_find_message(c->ctx, c->after->pool, extension->owner->full_name);
  const type_pair *pair = pbx_hash_get(&c->old_matched, extension->owner->full_name);
  return same || !pair ? same : pair->after.message;
}

static void compare_extensions(file_comparison *c) {
  for (size_t i = 0; i < c->before->extension_count; i++) {
    const pbx_field *extension = &c->before->extensions[i];
    const pbx_type *owner = new_extendee(c, extension);
    const pbx_field *by_name = owner ? pbx_find_extension_named(c->ctx, owner, extension->full_name) : NULL;
    if (by_name) pbx_hash_put(c->ctx, &c->new_matched, by_name->full_name, by_name);
    const bool keeps_number = by_name && by_name->number == extension->number; // a rival may have that number too
    follow_field(c, extension, keeps_number || !owner ? by_name : field_or_extension(c, owner, extension->number),
                 by_name);
  }
  for (size_t i = 0; i < c->after->extension_count; i++)
    if (!pbx_hash_get(&c->new_matched, c->after->extensions[i].full_name))
      note_change(c, c->after->extensions[i].full_name, PBX_SAFE, "is added");
}

static void note_unmatched(file_comparison *c, const pbx_file *file, const pbx_hash_table *matched, judgement change) {
  for (size_t i = 0; i < declared_type_count(file); i++) {
    const pbx_named_type type = declared_type_at(file, i);
    if (is_unmatched(matched, type)) note_change(c, pbx_named_type_name(type), change.verdict, "%s", change.reason);
  }
}

pbx_schema_changes pbx_compare_files(pbx_ctx *ctx, const pbx_file *before, const pbx_file *after) {
  file_comparison c = {.ctx = ctx, .before = before, .after = after};
  for (size_t i = 0; i < declared_type_count(before); i++) match_by_name(&c, declared_type_at(before, i));
  match_by_clue(&c, name_in_package);
  size_t done = compare_pairs(&c, 0);
  match_by_clue(&c, shape_of_type);
  done = compare_pairs(&c, done);
  compare_extensions(&c);
  compare_pairs(&c, done);
  note_unmatched(&c, before, &c.old_matched, (judgement){PBX_LOSSY, "is removed: data of this type has no schema"});
  note_unmatched(&c, after, &c.new_matched, (judgement){PBX_SAFE, "is added"});
  return c.changes;
}
