// The declarations of the well-known types: Any, Timestamp, Struct, the wrappers and their kin.
#include "schema/builtin_files.h"

// clang-format off
const pbx_builtin pbx_builtin_any = {
  .name = "google/protobuf/any.proto",
  .package = "google.protobuf",
  .types = "Any",
  .generated = {"AnyProto", "anypb", false},
  .source = PBX_PROTO_TEXT(
  syntax = "proto3";
  package google.protobuf;

  message Any {
    string type_url = 1;
    bytes value = 2;
  }
)};

const pbx_builtin pbx_builtin_source_context = {
  .name = "google/protobuf/source_context.proto",
  .package = "google.protobuf",
  .types = "SourceContext",
  .generated = {"SourceContextProto", "sourcecontextpb", false},
  .source = PBX_PROTO_TEXT(
  syntax = "proto3";
  package google.protobuf;

  message SourceContext { string file_name = 1; }
)};

const pbx_builtin pbx_builtin_type = {
  .name = "google/protobuf/type.proto",
  .package = "google.protobuf",
  .types = "Type Field Field.Kind Field.Cardinality Enum EnumValue Option Syntax",
  .generated = {"TypeProto", "typepb", true},
  .source = PBX_PROTO_TEXT(
  syntax = "proto3";
  package google.protobuf;
  import "google/protobuf/any.proto";
  import "google/protobuf/source_context.proto";

  message Type {
    string name = 1;
    repeated Field fields = 2;
    repeated string oneofs = 3;
    repeated Option options = 4;
    SourceContext source_context = 5;
    Syntax syntax = 6;
    string edition = 7;
  }

  message Field {
    Kind kind = 1;
    Cardinality cardinality = 2;
    int32 number = 3;
    string name = 4;
    string type_url = 6;
    int32 oneof_index = 7;
    bool packed = 8;
    repeated Option options = 9;
    string json_name = 10;
    string default_value = 11;
    enum Kind {
      TYPE_UNKNOWN = 0;
      TYPE_DOUBLE = 1;
      TYPE_FLOAT = 2;
      TYPE_INT64 = 3;
      TYPE_UINT64 = 4;
      TYPE_INT32 = 5;
      TYPE_FIXED64 = 6;
      TYPE_FIXED32 = 7;
      TYPE_BOOL = 8;
      TYPE_STRING = 9;
      TYPE_GROUP = 10;
      TYPE_MESSAGE = 11;
      TYPE_BYTES = 12;
      TYPE_UINT32 = 13;
      TYPE_ENUM = 14;
      TYPE_SFIXED32 = 15;
      TYPE_SFIXED64 = 16;
      TYPE_SINT32 = 17;
      TYPE_SINT64 = 18;
    }
    enum Cardinality {
      CARDINALITY_UNKNOWN = 0;
      CARDINALITY_OPTIONAL = 1;
      CARDINALITY_REQUIRED = 2;
      CARDINALITY_REPEATED = 3;
    }
  }

  message Enum {
    string name = 1;
    repeated EnumValue enumvalue = 2;
    repeated Option options = 3;
    SourceContext source_context = 4;
    Syntax syntax = 5;
    string edition = 6;
  }

  message EnumValue {
    string name = 1;
    int32 number = 2;
    repeated Option options = 3;
  }

  message Option {
    string name = 1;
    Any value = 2;
  }

  enum Syntax {
    SYNTAX_PROTO2 = 0;
    SYNTAX_PROTO3 = 1;
    SYNTAX_EDITIONS = 2;
  }
)};

const pbx_builtin pbx_builtin_api = {
  .name = "google/protobuf/api.proto",
  .package = "google.protobuf",
  .types = "Api Method Mixin",
  .generated = {"ApiProto", "apipb", false},
  .source = PBX_PROTO_TEXT(
  syntax = "proto3";
  package google.protobuf;
  import "google/protobuf/source_context.proto";
  import "google/protobuf/type.proto";

  message Api {
    string name = 1;
    repeated Method methods = 2;
    repeated Option options = 3;
    string version = 4;
    SourceContext source_context = 5;
    repeated Mixin mixins = 6;
    Syntax syntax = 7;
    string edition = 8;
  }

  message Method {
    string name = 1;
    string request_type_url = 2;
    bool request_streaming = 3;
    string response_type_url = 4;
    bool response_streaming = 5;
    repeated Option options = 6;
    Syntax syntax = 7 [deprecated = true];
    string edition = 8 [deprecated = true];
  }

  message Mixin {
    string name = 1;
    string root = 2;
  }
)};

const pbx_builtin pbx_builtin_duration = {
  .name = "google/protobuf/duration.proto",
  .package = "google.protobuf",
  .types = "Duration",
  .generated = {"DurationProto", "durationpb", true},
  .source = PBX_PROTO_TEXT(
  syntax = "proto3";
  package google.protobuf;

  message Duration {
    int64 seconds = 1;
    int32 nanos = 2;
  }
)};

const pbx_builtin pbx_builtin_empty = {
  .name = "google/protobuf/empty.proto",
  .package = "google.protobuf",
  .types = "Empty",
  .generated = {"EmptyProto", "emptypb", true},
  .source = PBX_PROTO_TEXT(
  syntax = "proto3";
  package google.protobuf;

  message Empty {}
)};

const pbx_builtin pbx_builtin_field_mask = {
  .name = "google/protobuf/field_mask.proto",
  .package = "google.protobuf",
  .types = "FieldMask",
  .generated = {"FieldMaskProto", "fieldmaskpb", true},
  .source = PBX_PROTO_TEXT(
  syntax = "proto3";
  package google.protobuf;

  message FieldMask { repeated string paths = 1; }
)};

const pbx_builtin pbx_builtin_struct = {
  .name = "google/protobuf/struct.proto",
  .package = "google.protobuf",
  .types = "Struct Struct.FieldsEntry Value ListValue NullValue",
  .generated = {"StructProto", "structpb", true},
  .source = PBX_PROTO_TEXT(
  syntax = "proto3";
  package google.protobuf;

  message Struct { map<string, Value> fields = 1; }

  message Value {
    oneof kind {
      NullValue null_value = 1;
      double number_value = 2;
      string string_value = 3;
      bool bool_value = 4;
      Struct struct_value = 5;
      ListValue list_value = 6;
    }
  }

  message ListValue { repeated Value values = 1; }

  enum NullValue { NULL_VALUE = 0; }
)};

const pbx_builtin pbx_builtin_timestamp = {
  .name = "google/protobuf/timestamp.proto",
  .package = "google.protobuf",
  .types = "Timestamp",
  .generated = {"TimestampProto", "timestamppb", true},
  .source = PBX_PROTO_TEXT(
  syntax = "proto3";
  package google.protobuf;

  message Timestamp {
    int64 seconds = 1;
    int32 nanos = 2;
  }
)};

const pbx_builtin pbx_builtin_wrappers = {
  .name = "google/protobuf/wrappers.proto",
  .package = "google.protobuf",
  .types = "DoubleValue FloatValue Int64Value UInt64Value Int32Value UInt32Value BoolValue StringValue BytesValue",
  .generated = {"WrappersProto", "wrapperspb", true},
  .source = PBX_PROTO_TEXT(
  syntax = "proto3";
  package google.protobuf;

  message DoubleValue { double value = 1; }
  message FloatValue { float value = 1; }
  message Int64Value { int64 value = 1; }
  message UInt64Value { uint64 value = 1; }
  message Int32Value { int32 value = 1; }
  message UInt32Value { uint32 value = 1; }
  message BoolValue { bool value = 1; }
  message StringValue { string value = 1; }
  message BytesValue { bytes value = 1; }
)};
// clang-format on
