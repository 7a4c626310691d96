// Reads the standard options and features from serialized options, without descriptor.proto.
//
// Options may be NULL, and reading stops quietly at bad bytes, which check_options.c reports.
#ifndef PBX_SCHEMA_STANDARD_OPTIONS_H
#define PBX_SCHEMA_STANDARD_OPTIONS_H

#include "schema/descriptor.h"
#include "wire/reader.h"

// Field numbers in FileOptions, MessageOptions and so on.
enum {
  PBX_FILE_JAVA_PACKAGE = 1,
  PBX_FILE_JAVA_OUTER_CLASSNAME = 8,
  PBX_FILE_OPTIMIZE_FOR = 9,
  PBX_FILE_JAVA_MULTIPLE_FILES = 10,
  PBX_FILE_GO_PACKAGE = 11,
  PBX_FILE_CC_GENERIC_SERVICES = 16,
  PBX_FILE_JAVA_GENERIC_SERVICES = 17,
  PBX_FILE_JAVA_STRING_CHECK_UTF8 = 27,
  PBX_FILE_CC_ENABLE_ARENAS = 31,
  PBX_FILE_OBJC_CLASS_PREFIX = 36,
  PBX_FILE_CSHARP_NAMESPACE = 37,
  PBX_MESSAGE_SET_WIRE_FORMAT = 1,
  PBX_MESSAGE_MAP_ENTRY = 7,
  PBX_MESSAGE_LEGACY_JSON_CONFLICTS = 11,
  PBX_FIELD_CTYPE = 1,
  PBX_FIELD_PACKED = 2,
  PBX_FIELD_LAZY = 5,
  PBX_FIELD_JSTYPE = 6,
  PBX_FIELD_UNVERIFIED_LAZY = 15,
  PBX_FIELD_RETENTION = 17,
  PBX_FIELD_TARGETS = 19,
  PBX_FIELD_FEATURE_SUPPORT = 22,
  PBX_ENUM_ALLOW_ALIAS = 2,
  PBX_ENUM_LEGACY_JSON_CONFLICTS = 6,
  PBX_VALUE_FEATURE_SUPPORT = 4,
  PBX_RANGE_DECLARATION = 2,
  PBX_RANGE_VERIFICATION = 3,
  PBX_UNINTERPRETED_OPTION = 999,
};

enum { PBX_OPTION_UNSET = -1 };

static inline pbx_bytes pbx_options_of(const pbx_element *element) {
  return element->options && element->options->bytes.size ? element->options->bytes : PBX_NO_BYTES;
}

// Reads on to the next record with this tag.
bool pbx_seek_record(pbx_reader *in, uint32_t tag, pbx_record *record);

// The last value of a bool, an enum or an int32, as 32 unsigned bits, or PBX_OPTION_UNSET.
int64_t pbx_option_number(pbx_bytes options, uint32_t number);

// The last value of a string. Its pointer is NULL if there is none.
pbx_str pbx_option_string(pbx_bytes options, uint32_t number);

static inline bool pbx_option_is_on(const pbx_element *element, uint32_t number) {
  return element->options && pbx_option_number(pbx_options_of(element), number) > 0;
}

// The features that one declaration sets itself.
typedef struct {
  pbx_features set;
  bool is_present;   // though perhaps empty
  pbx_feature wrong; // one that is set to its UNKNOWN value, or 0
} pbx_own_features;

pbx_own_features pbx_features_set_by(const pbx_element *element, pbx_element_kind kind);
pbx_features pbx_inherit_features(pbx_features parent, const pbx_element *element, pbx_element_kind kind);
pbx_features pbx_edition_features(pbx_edition edition);

// In which editions an option or an option's enum value may be used. An edition that is not given is 0.
typedef struct {
  bool is_present;
  uint32_t introduced, deprecated, removed;
  pbx_str deprecation_warning, removal_error; // with a NULL pointer if absent
} pbx_feature_support;

// `number` is PBX_FIELD_FEATURE_SUPPORT or PBX_VALUE_FEATURE_SUPPORT.
pbx_feature_support pbx_feature_support_of(const pbx_element *element, uint32_t number);

#endif
