// The built-in files one by one, for the list in builtin.c. They state the same facts as the files of protoc 35.1.
#ifndef PBX_SCHEMA_BUILTIN_FILES_H
#define PBX_SCHEMA_BUILTIN_FILES_H

#include "schema/builtin.h"

// Makes a string of .proto declarations that are written as C tokens, so that they need no quoting and no build step.
#define PBX_PROTO_TEXT(...) #__VA_ARGS__

extern const pbx_builtin pbx_builtin_any;
extern const pbx_builtin pbx_builtin_api;
extern const pbx_builtin pbx_builtin_c_sharp_features;
extern const pbx_builtin pbx_builtin_cpp_features;
extern const pbx_builtin pbx_builtin_descriptor;
extern const pbx_builtin pbx_builtin_duration;
extern const pbx_builtin pbx_builtin_empty;
extern const pbx_builtin pbx_builtin_field_mask;
extern const pbx_builtin pbx_builtin_go_features;
extern const pbx_builtin pbx_builtin_java_features;
extern const pbx_builtin pbx_builtin_plugin;
extern const pbx_builtin pbx_builtin_source_context;
extern const pbx_builtin pbx_builtin_struct;
extern const pbx_builtin pbx_builtin_timestamp;
extern const pbx_builtin pbx_builtin_type;
extern const pbx_builtin pbx_builtin_wrappers;

#endif
