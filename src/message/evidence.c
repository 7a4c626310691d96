#include "message/evidence.h"

#include "message/value.h"

#include <math.h>

bool pbx_is_plausible_real(pbx_wire_type wire_type, uint64_t bits) {
  const bool is_double = wire_type == PBX_WIRE_I64;
  const double real = is_double ? pbx_value_double(pbx_number_value(bits)) : pbx_value_float(pbx_number_value(bits));
  if (isnan(real))
    return is_double ? (uint32_t)bits <= 1 : (uint16_t)bits == 0; // other NaNs are small negative integers
  const double magnitude = real < 0 ? -real : real;
  if (magnitude == 0 || isinf(real)) return true;
  return is_double ? magnitude > 1e-30 && magnitude < 1e30 : magnitude > 1e-9 && magnitude < 1e12;
}

size_t pbx_count_control_bytes(pbx_bytes text) {
  size_t count = 0;
  for (size_t i = 0; i < text.size; i++) {
    const uint8_t byte = text.data[i];
    count += (byte < ' ' && byte != '\t' && byte != '\n' && byte != '\r') || byte == 0x7F;
  }
  return count;
}

// ---- Numbers

static void note_number(pbx_number_evidence *numbers, pbx_wire_type wire_type, uint64_t bits) {
  const int64_t value = wire_type == PBX_WIRE_I32 ? (int32_t)bits : (int64_t)bits;
  if (numbers->count == 0 || value < numbers->smallest) numbers->smallest = value;
  if (numbers->count == 0 || value > numbers->largest) numbers->largest = value;
  numbers->count++;
  numbers->zeros += bits == 0;
  if (wire_type != PBX_WIRE_VARINT) numbers->unusual_reals += !pbx_is_plausible_real(wire_type, bits);
}

static void note_varint_run(pbx_ctx *ctx, pbx_run_evidence *run, pbx_bytes payload) {
  for (pbx_reader in = pbx_reader_of(payload); !run->is_refuted && in.at < in.end;) {
    pbx_tick(ctx);
    const uint8_t *start = in.at;
    uint64_t bits;
    run->is_refuted = !pbx_try_read_varint(&in, &bits);
    if (run->is_refuted) return;
    const ptrdiff_t size = in.at - start;
    run->is_odd |= (size > 1 && in.at[-1] == 0) || (size == PBX_MAX_VARINT_SIZE && in.at[-1] > 1);
    note_number(&run->numbers, PBX_WIRE_VARINT, bits);
  }
}

static void note_fixed_run(pbx_ctx *ctx, pbx_run_evidence *run, pbx_wire_type wire_type, pbx_bytes payload) {
  const size_t width = wire_type == PBX_WIRE_I64 ? 8 : 4;
  run->is_refuted |= payload.size % width != 0;
  for (size_t at = 0; !run->is_refuted && at < payload.size; at += width) {
    pbx_tick(ctx);
    note_number(&run->numbers, wire_type, width == 8 ? pbx_load64(payload.data + at) : pbx_load32(payload.data + at));
  }
}

// ---- Messages

static void note_message(pbx_ctx *ctx, pbx_evidence *evidence, pbx_message_evidence *message, pbx_bytes bytes,
                         unsigned depth);

static void note_payload(pbx_ctx *ctx, pbx_evidence *evidence, pbx_payload_evidence *seen, pbx_bytes payload,
                         unsigned depth) {
  seen->total_size += payload.size;
  seen->shortest = pbx_min(seen->shortest, payload.size);
  seen->longest = pbx_max(seen->longest, payload.size);
  seen->has_other_start |= payload.size > 0 && payload.data[0] != '\n';
  seen->is_not_utf8 = seen->is_not_utf8 || !pbx_utf8_is_valid(payload);
  if (!seen->is_not_utf8) seen->control_bytes += pbx_count_control_bytes(payload);

  note_varint_run(ctx, &seen->varints, payload);
  note_fixed_run(ctx, &seen->runs32, PBX_WIRE_I32, payload);
  note_fixed_run(ctx, &seen->runs64, PBX_WIRE_I64, payload);
  for (size_t at = 0; !seen->runs64.is_refuted && at < payload.size; at += 8)
    seen->low_halves += pbx_load32(payload.data + at) != 0;

  seen->is_not_message = seen->is_not_message || depth > PBX_DEEPEST_INFERRED || !pbx_is_wire_format(payload, depth);
  if (seen->is_not_message) return;
  if (!seen->message) seen->message = PBX_NEW(ctx, pbx_message_evidence);
  note_message(ctx, evidence, seen->message, payload, depth);
}

// NULL if there is no room for it.
static pbx_field_evidence *field_evidence_of(pbx_ctx *ctx, pbx_evidence *evidence, pbx_message_evidence *message,
                                             uint32_t number) {
  pbx_field_evidence *field = pbx_hash_get(&message->by_number, (pbx_str){(const char *)&number, sizeof number});
  if (field) return field;
  const bool is_top = message == &evidence->top;
  if (is_top ? message->fields.count == PBX_MOST_TOP_FIELDS : evidence->nested_fields == PBX_MOST_NESTED_FIELDS) {
    message->is_incomplete = true;
    return NULL;
  }
  evidence->nested_fields += !is_top;
  field = PBX_NEW(ctx, pbx_field_evidence);
  field->number = number;
  PBX_PUSH(ctx, message->fields, field);
  pbx_hash_add(ctx, &message->by_number, (pbx_str){(const char *)&field->number, sizeof number}, field);
  return field;
}

static void note_record(pbx_ctx *ctx, pbx_evidence *evidence, pbx_field_evidence *field, const pbx_record *record,
                        unsigned depth) {
  const pbx_wire_type wire_type = pbx_tag_wire_type(record->tag);
  field->records[wire_type]++;
  switch (wire_type) {
  case PBX_WIRE_VARINT: note_number(&field->varints, wire_type, record->bits); break;
  case PBX_WIRE_I32: note_number(&field->fixed32, wire_type, record->bits); break;
  case PBX_WIRE_I64: note_number(&field->fixed64, wire_type, record->bits); break;
  case PBX_WIRE_SGROUP:
    if (!field->group) field->group = PBX_NEW(ctx, pbx_message_evidence);
    note_message(ctx, evidence, field->group, record->body, depth + 1);
    break;
  default:
    if (!field->payloads) {
      field->payloads = PBX_NEW(ctx, pbx_payload_evidence);
      field->payloads->shortest = SIZE_MAX;
    }
    note_payload(ctx, evidence, field->payloads, record->body, depth + 1);
  }
}

static void note_message(pbx_ctx *ctx, pbx_evidence *evidence, pbx_message_evidence *message, pbx_bytes bytes,
                         unsigned depth) {
  message->count++;
  for (pbx_reader in = pbx_reader_of(bytes); in.at < in.end;) {
    pbx_tick(ctx);
    const pbx_record record = pbx_read_record(ctx, &in, depth);
    pbx_field_evidence *field = field_evidence_of(ctx, evidence, message, pbx_tag_number(record.tag));
    if (!field) continue;
    field->is_repeated |= field->last_holder == message->count;
    field->holders += field->last_holder != message->count;
    field->last_holder = message->count;
    note_record(ctx, evidence, field, &record, depth);
  }
}

void pbx_gather_evidence(pbx_ctx *ctx, pbx_evidence *evidence, pbx_bytes blob) {
  if (pbx_is_wire_format(blob, 0))
    note_message(ctx, evidence, &evidence->top, blob, 0);
  else
    evidence->rejected++;
}
