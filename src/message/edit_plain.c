#include "message/edit_plain.h"

typedef struct {
  const uint8_t *start;
  pbx_bytes body;
  uint32_t tag;
  size_t new_size; // of the body
} plain_record;

// Its tag alone tells its records, and no other field overrides them.
static bool is_plain_step(const pbx_step *step) {
  const pbx_field *field = step->field;
  return step->kind == PBX_STEP_FIELD && !field->is_repeated && !field->oneof && !field->is_closed_enum &&
         !field->is_extension && field->kind != PBX_GROUP && (field->message || !step->next);
}

// False unless there is exactly one, and the level is sound.
PBX_INLINE bool find_only_record(pbx_bytes level, uint32_t tag, unsigned depth, plain_record *found) {
  pbx_reader rest = {0};
  for (pbx_reader in = pbx_reader_of(level); in.at < in.end;) {
    const pbx_reader before = in;
    uint32_t skipped;
    if (PBX_UNLIKELY(!pbx_try_skip_record(&in, depth, &skipped))) return false;
    if (PBX_LIKELY(skipped != tag)) continue;
    if (rest.at) return false;
    rest = before;
  }
  pbx_record record;
  if (!rest.at || !pbx_try_read_record(&rest, depth, &record)) return false;
  *found = (plain_record){record.start, record.body, tag, 0};
  return true;
}

PBX_INLINE uint8_t *put_bytes_between(uint8_t *to, const uint8_t *start, const uint8_t *end) {
  return (uint8_t *)memcpy(to, start, (size_t)(end - start)) + (end - start);
}

// The last step's new record, as what goes before its bytes and those bytes. Both are empty if there is to be none.
static pbx_bytes put_plain_header(uint8_t **to, const pbx_field *field, const pbx_value *value) {
  if (!value || (!pbx_writes_zero(field) && pbx_is_implicit_zero(field, *value))) return PBX_NO_BYTES;
  *to = pbx_put_varint(*to, field->tag);
  const bool is_number = pbx_kind_is_numeric(field->kind);
  *to = is_number ? pbx_put_number(*to, pbx_tag_wire_type(field->tag), pbx_encode_bits(field->kind, value->bits))
                  : pbx_put_varint(*to, value->size);
  return is_number ? PBX_NO_BYTES : pbx_value_bytes(*value);
}

uint8_t *pbx_put_plain_edit(uint8_t *to, const pbx_step *steps, const pbx_value *value, pbx_bytes message,
                            unsigned depth) {
  plain_record records[PBX_MOST_PLAIN_STEPS];
  size_t count = 0;
  const pbx_field *field = NULL;
  for (const pbx_step *step = steps; step; step = step->next, count++) {
    if (count == PBX_MOST_PLAIN_STEPS || depth > PBX_MAX_DEPTH || !is_plain_step(step)) return NULL;
    field = step->field;
    if (!find_only_record(count ? records[count - 1].body : message, field->tag, depth++, &records[count])) return NULL;
  }
  if (!field) return NULL;

  uint8_t header[PBX_MAX_HEADER_SIZE];
  uint8_t *header_end = header;
  const pbx_bytes payload = put_plain_header(&header_end, field, value);
  size_t size = (size_t)(header_end - header) + payload.size; // of the record at `i`
  for (size_t i = count - 1; i > 0; i--) {
    plain_record *outer = &records[i - 1];
    outer->new_size =
        outer->body.size - (size_t)(records[i].body.data - records[i].start) - records[i].body.size + size;
    size = pbx_varint_size(outer->tag) + pbx_varint_size(outer->new_size) + outer->new_size;
  }

  const uint8_t *from = message.data;
  for (size_t i = 0; i + 1 < count; from = records[i++].body.data)
    to = pbx_put_varint(pbx_put_varint(put_bytes_between(to, from, records[i].start), records[i].tag),
                        records[i].new_size);
  const plain_record *last = &records[count - 1];
  to = put_bytes_between(put_bytes_between(to, from, last->start), header, header_end);
  to = put_bytes_between(to, payload.data, payload.data + payload.size);
  return put_bytes_between(to, last->body.data + last->body.size, message.data + message.size);
}
