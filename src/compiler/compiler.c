// Takes sources as users have them, and hands them to the parser or the pool.
#include "compiler/compiler.h"

#include "base/arena.h"
#include "compiler/parser.h"

#include <inttypes.h>

static void proto_check_size(pbx_ctx *ctx, pbx_str name, pbx_bytes saved) {
  if (saved.size > (size_t)PBX_MAX_PROTO_MEGABYTES << 20)
    pbx_fail_at(ctx, &(pbx_source){name, PBX_STR("")}, 0, "a .proto source may have at most %d MB",
                PBX_MAX_PROTO_MEGABYTES);
}

pbx_str pbx_proto_text(pbx_ctx *ctx, pbx_str name, pbx_bytes saved) {
  proto_check_size(ctx, name, saved);
  return pbx_with_line_feeds(ctx, pbx_decode_text(ctx, name, saved));
}

static pbx_file_def *proto_parse_source(pbx_ctx *ctx, pbx_str name, pbx_bytes saved) {
  return pbx_parse_proto(ctx, (pbx_source){name, pbx_proto_text(ctx, name, saved)});
}

const pbx_frontend *pbx_proto_frontend(void) {
  static const pbx_frontend frontend = {proto_parse_source, pbx_interpret_options, pbx_locate_option};
  return &frontend;
}

pbx_file_sources pbx_sources_of(pbx_ctx *ctx, pbx_str name, pbx_bytes source) {
  if (pbx_is_descriptor_set(source)) return pbx_split_descriptor_set(ctx, source);
  if (!name.data) name = pbx_format(ctx, "%016" PRIx64 ".proto", pbx_hash(source, 0));
  proto_check_size(ctx, name, source);
  pbx_file_source *file = PBX_NEW(ctx, pbx_file_source);
  *file = (pbx_file_source){name, source, pbx_proto_frontend()};
  return (pbx_file_sources){file, 1};
}

pbx_str pbx_add_sources(pbx_ctx *ctx, pbx_pool *pool, pbx_file_sources files) {
  pbx_hash_table imported = {0};
  for (size_t i = 0; i < files.count; i++) {
    const pbx_file_def *file = pbx_pool_add(ctx, pool, &files.items[i], PBX_ORIGIN_CONNECTION);
    for (size_t j = 0; j < file->import_count; j++) pbx_hash_add(ctx, &imported, file->imports[j].element.name, file);
  }
  size_t last = files.count - 1;
  while (last > 0 && pbx_hash_get(&imported, files.items[last].name)) last--;
  return files.items[last].name;
}
