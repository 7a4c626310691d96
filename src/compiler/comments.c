// Groups the comments between two declarations into blocks, and takes their markers off.
#include "compiler/comments.h"

#include "base/arena.h"
#include "base/utf8.h"

typedef struct {
  pbx_ctx *ctx;
  const char *at, *end; // what is left of the gap
  pbx_str block;        // the open block with its markers: one /* */ comment, or // comments on adjacent lines
  bool can_trail;       // the block may still go to the declaration before
  pbx_str trailing;
  PBX_LIST(pbx_str) detached;
} comment_sorter;

// ---- The text of a block

static const char *comment_skip_blanks(const char *at, const char *end) {
  while (at < end && *at != '\n' && pbx_is_space(*at)) at++;
  return at;
}

// Reads the bytes that are not UTF-8 as Windows-1252, of which Latin-1 is the printable part.
static pbx_str comment_as_utf8(pbx_ctx *ctx, pbx_bytes text) {
  static const uint16_t from_0x80[32] = {
      0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
      0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
      0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178,
  };
  uint8_t *const start = pbx_alloc(ctx, 3 * text.size), *to = start;
  for (const uint8_t *at = text.data, *end = at + text.size; at < end;) {
    uint32_t code_point;
    const size_t size = pbx_utf8_decode(at, end, &code_point);
    if (size == 0) code_point = *at < 0xA0 ? from_0x80[*at - 0x80] : *at;
    to = pbx_utf8_encode(to, code_point);
    at += pbx_max(size, 1);
  }
  return pbx_as_str(pbx_bytes_between(start, to));
}

// Each line but the first loses its indentation, and then its "//", or the "*" that decorates a block comment.
static pbx_str comment_text(pbx_ctx *ctx, pbx_str block) {
  const bool is_lines = block.data[1] == '/';
  const char *at = block.data + 2, *end = block.data + block.size - (is_lines ? 0 : 2);
  char *const start = pbx_alloc(ctx, block.size), *to = start;
  while (at < end) {
    const char *line_feed = memchr(at, '\n', (size_t)(end - at));
    size_t size = (size_t)((line_feed ? line_feed : end) - at);
    if (line_feed && size > 0 && at[size - 1] == '\r') size--;
    memcpy(to, at, size);
    to += size;
    if (!line_feed) break;
    *to++ = '\n';
    at = comment_skip_blanks(line_feed + 1, end);
    if (at < end) at += is_lines ? 2 : *at == '*';
  }
  const pbx_str text = pbx_str_between(start, to);
  return pbx_utf8_is_valid(pbx_as_bytes(text)) ? text : comment_as_utf8(ctx, pbx_as_bytes(text));
}

// ---- Blocks

static void comment_close_block(comment_sorter *sorter) {
  if (!sorter->block.data) return;
  const pbx_str text = comment_text(sorter->ctx, sorter->block);
  if (sorter->can_trail)
    sorter->trailing = text;
  else
    PBX_PUSH(sorter->ctx, sorter->detached, text);
  sorter->can_trail = false;
  sorter->block = (pbx_str){0};
}

// Passes over the rest of the line if it is blank.
static bool comment_accept_line_end(comment_sorter *sorter) {
  sorter->at = comment_skip_blanks(sorter->at, sorter->end);
  if (sorter->at == sorter->end || *sorter->at != '\n') return false;
  sorter->at++;
  return true;
}

static void comment_read(comment_sorter *sorter) {
  const char *start = sorter->at;
  const bool is_line = start[1] == '/';
  sorter->at = pbx_proto_comment_end(start, sorter->end);
  if (is_line && sorter->block.data && sorter->block.data[1] == '/')
    start = sorter->block.data;
  else
    comment_close_block(sorter);
  sorter->block = pbx_str_between(start, sorter->at);
  if (!is_line) comment_accept_line_end(sorter);
}

// A comment on the line where the declaration before has ended trails it. But if it alone parts that declaration from
// the next, it could be about either.
static void comment_read_first_line(comment_sorter *sorter, bool is_file_end) {
  if (comment_accept_line_end(sorter)) return;
  comment_read(sorter);
  const char *after = comment_skip_blanks(sorter->block.data + sorter->block.size, sorter->end);
  if (sorter->block.data[1] == '*' && after == sorter->end && !is_file_end) sorter->can_trail = false;
  comment_close_block(sorter);
}

pbx_comments pbx_sort_comments(const pbx_proto_lexer *lexer) {
  if (!lexer->follows_comment) return (pbx_comments){0};
  const pbx_str gap = pbx_proto_gap(lexer);
  const bool is_file_start = lexer->previous.size == 0;
  const bool is_file_end = lexer->token.kind == PBX_PROTO_END;
  comment_sorter sorter = {.ctx = lexer->ctx, .at = gap.data, .end = gap.data + gap.size, .can_trail = !is_file_start};
  if (!is_file_start) comment_read_first_line(&sorter, is_file_end);
  for (;;) {
    if (comment_accept_line_end(&sorter)) {
      comment_close_block(&sorter);
      sorter.can_trail = false;
    } else if (sorter.at < sorter.end) {
      comment_read(&sorter);
    } else {
      break;
    }
  }
  if (is_file_end || pbx_proto_at(lexer, '}')) comment_close_block(&sorter);
  return (pbx_comments){
      .leading = sorter.block.data ? comment_text(lexer->ctx, sorter.block) : (pbx_str){0},
      .trailing = sorter.trailing,
      .detached = sorter.detached.items,
      .detached_count = sorter.detached.count,
  };
}
