// Indentation, blank lines and comments.
#include "compiler/layout.h"

static void layout_indent(pbx_layout *layout) {
  for (size_t i = 0; i < layout->depth; i++) pbx_append_text(layout->ctx, layout->out, "  ");
}

static void layout_newline(pbx_layout *layout) { pbx_append_char(layout->ctx, layout->out, '\n'); }

// A comment that does not end its last line came from /* */, and goes back there unless it would end that early.
static bool suits_block_comment(pbx_str text) {
  if (pbx_str_ends_with(text, PBX_STR("\n")) || pbx_str_ends_with(text, PBX_STR("/"))) return false;
  for (size_t i = 1; i < text.size; i++) {
    const char previous = text.data[i - 1];
    if (text.data[i] == '/' ? previous == '*' || previous == '\n' : text.data[i] == '*' && previous == '/')
      return false;
  }
  return true;
}

// Starts where the output is, and ends its last line.
static void layout_comment(pbx_layout *layout, pbx_str text) {
  const bool is_block = suits_block_comment(text);
  if (pbx_str_ends_with(text, PBX_STR("\n"))) text.size--;
  pbx_append_text(layout->ctx, layout->out, is_block ? "/*" : "//");
  for (size_t i = 0; i < text.size; i++) {
    pbx_append_char(layout->ctx, layout->out, (char)(text.data[i] ? text.data[i] : ' '));
    if (text.data[i] != '\n') continue;
    layout_indent(layout);
    pbx_append_text(layout->ctx, layout->out, is_block ? " *" : "//");
  }
  pbx_append_text(layout->ctx, layout->out, is_block ? "*/\n" : "\n");
}

void pbx_begin_statement(pbx_layout *layout, const pbx_comments *comments) {
  const size_t detached_count = comments ? comments->detached_count : 0;
  pbx_tick(layout->ctx);
  if (layout->out->size && (layout->wants_gap || detached_count)) layout_newline(layout);
  layout->wants_gap = false;
  for (size_t i = 0; i < detached_count; i++) {
    layout_indent(layout);
    layout_comment(layout, comments->detached[i]);
    layout_newline(layout);
  }
  if (comments && comments->leading.size) {
    layout_indent(layout);
    layout_comment(layout, comments->leading);
  }
  layout_indent(layout);
}

// A trailing comment of several // lines stands below its statement, and needs a blank line after it.
static void layout_trailing_comment(pbx_layout *layout, const pbx_comments *comments) {
  if (!comments || comments->trailing.size == 0) {
    layout_newline(layout);
    return;
  }
  const pbx_str text = comments->trailing;
  if (memchr(text.data, '\n', text.size - 1)) {
    layout_newline(layout);
    layout_indent(layout);
    layout->wants_gap = true;
  } else {
    pbx_append_char(layout->ctx, layout->out, ' ');
  }
  layout_comment(layout, text);
}

void pbx_end_statement(pbx_layout *layout, const pbx_comments *comments) {
  pbx_append_char(layout->ctx, layout->out, ';');
  layout_trailing_comment(layout, comments);
}

void pbx_open_block(pbx_layout *layout, const pbx_comments *comments) {
  pbx_append_text(layout->ctx, layout->out, " {");
  layout->depth++;
  layout_trailing_comment(layout, comments);
  layout->block_start = comments && comments->trailing.size ? 0 : layout->out->size;
}

void pbx_close_block(pbx_layout *layout) {
  layout->depth--;
  if (layout->out->size == layout->block_start)
    layout->out->size--; // an empty block closes on its own line
  else
    layout_indent(layout);
  pbx_append_text(layout->ctx, layout->out, "}\n");
  layout->wants_gap = true;
}

void pbx_leave_gap(pbx_layout *layout) {
  if (layout->out->size != layout->block_start) layout->wants_gap = true;
}
