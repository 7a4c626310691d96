#include "schema/standard_options.h"

bool pbx_seek_record(pbx_reader *in, uint32_t tag, pbx_record *record) {
  while (in->at < in->end && pbx_try_read_record(in, 0, record))
    if (record->tag == tag) return true;
  return false;
}

int64_t pbx_option_number(pbx_bytes options, uint32_t number) {
  int64_t value = PBX_OPTION_UNSET;
  pbx_record record;
  for (pbx_reader in = pbx_reader_of(options); pbx_seek_record(&in, pbx_tag(number, PBX_WIRE_VARINT), &record);)
    value = (uint32_t)record.bits;
  return value;
}

pbx_str pbx_option_string(pbx_bytes options, uint32_t number) {
  pbx_str value = {0};
  pbx_record record;
  for (pbx_reader in = pbx_reader_of(options); pbx_seek_record(&in, pbx_tag(number, PBX_WIRE_LEN), &record);)
    value = pbx_as_str(record.body);
  return value;
}

static void merge_feature_set(pbx_own_features *own, pbx_bytes feature_set) {
  static const uint8_t highest[PBX_FEATURE_END] = {
      [PBX_FEATURE_PRESENCE] = PBX_PRESENCE_LEGACY_REQUIRED,
      [PBX_FEATURE_ENUM_TYPE] = PBX_ENUM_TYPE_CLOSED,
      [PBX_FEATURE_REPEATED_ENCODING] = PBX_REPEATED_EXPANDED,
      [PBX_FEATURE_UTF8] = PBX_UTF8_NONE,
      [PBX_FEATURE_MESSAGE_ENCODING] = PBX_ENCODING_DELIMITED,
      [PBX_FEATURE_JSON_FORMAT] = PBX_JSON_FORMAT_BEST_EFFORT,
      [PBX_FEATURE_STYLE] = PBX_STYLE_2026,
      [PBX_FEATURE_VISIBILITY] = PBX_LOCAL_STRICT,
  };
  own->is_present = true;
  for (pbx_feature feature = PBX_FEATURE_PRESENCE; feature < PBX_FEATURE_END; feature++) {
    const int64_t value = pbx_option_number(feature_set, feature);
    const int64_t lowest = feature == PBX_FEATURE_UTF8 ? PBX_UTF8_VERIFY : 1;
    if (value >= lowest && value <= highest[feature])
      own->set.of[feature] = (uint8_t)value;
    else if (value != PBX_OPTION_UNSET)
      own->wrong = feature;
  }
}

pbx_own_features pbx_features_set_by(const pbx_element *element, pbx_element_kind kind) {
  static const uint8_t features_number[] = {
      [PBX_ELEMENT_FILE] = 50,      [PBX_ELEMENT_EXTENSION_RANGE] = 50,
      [PBX_ELEMENT_MESSAGE] = 12,   [PBX_ELEMENT_FIELD] = 21,
      [PBX_ELEMENT_ONEOF] = 1,      [PBX_ELEMENT_ENUM] = 7,
      [PBX_ELEMENT_ENUM_VALUE] = 2, [PBX_ELEMENT_SERVICE] = 34,
      [PBX_ELEMENT_METHOD] = 35,
  };
  const uint32_t tag = pbx_tag(features_number[kind], PBX_WIRE_LEN);
  pbx_own_features own = {0};
  pbx_record record;
  for (pbx_reader in = pbx_reader_of(pbx_options_of(element)); pbx_seek_record(&in, tag, &record);)
    merge_feature_set(&own, record.body);
  return own;
}

pbx_features pbx_inherit_features(pbx_features parent, const pbx_element *element, pbx_element_kind kind) {
  if (!element->options) return parent;
  const pbx_features own = pbx_features_set_by(element, kind).set;
  for (size_t i = 0; i < PBX_FEATURE_END; i++)
    if (own.of[i]) parent.of[i] = own.of[i];
  return parent;
}

pbx_features pbx_edition_features(pbx_edition edition) {
  const bool is_proto2 = edition == PBX_EDITION_PROTO2;
  const bool is_2024 = edition >= PBX_EDITION_2024;
  return (pbx_features){{
      [PBX_FEATURE_PRESENCE] = edition == PBX_EDITION_PROTO3 ? PBX_PRESENCE_IMPLICIT : PBX_PRESENCE_EXPLICIT,
      [PBX_FEATURE_ENUM_TYPE] = is_proto2 ? PBX_ENUM_TYPE_CLOSED : PBX_ENUM_TYPE_OPEN,
      [PBX_FEATURE_REPEATED_ENCODING] = is_proto2 ? PBX_REPEATED_EXPANDED : PBX_REPEATED_PACKED,
      [PBX_FEATURE_UTF8] = is_proto2 ? PBX_UTF8_NONE : PBX_UTF8_VERIFY,
      [PBX_FEATURE_MESSAGE_ENCODING] = PBX_ENCODING_LENGTH_PREFIXED,
      [PBX_FEATURE_JSON_FORMAT] = is_proto2 ? PBX_JSON_FORMAT_BEST_EFFORT : PBX_JSON_FORMAT_ALLOW,
      [PBX_FEATURE_STYLE] = is_2024 ? PBX_STYLE_2024 : PBX_STYLE_LEGACY,
      [PBX_FEATURE_VISIBILITY] = is_2024 ? PBX_EXPORT_TOP_LEVEL : PBX_EXPORT_ALL,
  }};
}

pbx_feature_support pbx_feature_support_of(const pbx_element *element, uint32_t number) {
  pbx_feature_support support = {0};
  pbx_record outer;
  pbx_reader options = pbx_reader_of(pbx_options_of(element));
  while (pbx_seek_record(&options, pbx_tag(number, PBX_WIRE_LEN), &outer)) {
    support.is_present = true;
    pbx_record record;
    for (pbx_reader in = pbx_reader_of(outer.body); in.at < in.end && pbx_try_read_record(&in, 0, &record);) {
      if (record.tag == pbx_tag(1, PBX_WIRE_VARINT)) support.introduced = (uint32_t)record.bits;
      if (record.tag == pbx_tag(2, PBX_WIRE_VARINT)) support.deprecated = (uint32_t)record.bits;
      if (record.tag == pbx_tag(3, PBX_WIRE_LEN)) support.deprecation_warning = pbx_as_str(record.body);
      if (record.tag == pbx_tag(4, PBX_WIRE_VARINT)) support.removed = (uint32_t)record.bits;
      if (record.tag == pbx_tag(5, PBX_WIRE_LEN)) support.removal_error = pbx_as_str(record.body);
    }
  }
  return support;
}
