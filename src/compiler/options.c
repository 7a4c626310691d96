// Records options as they are written.
#include "compiler/options.h"

#include "base/arena.h"

// part = name | "(" full name ")"
static pbx_option_part option_parse_part(pbx_proto_lexer *lexer) {
  pbx_option_part part = {.name.offset = pbx_proto_offset(lexer)};
  part.is_extension = pbx_proto_accept(lexer, '(');
  if (part.is_extension) {
    part.name.text = pbx_proto_expect_full_name(lexer, "the name of an extension");
    pbx_proto_expect(lexer, ')');
  } else {
    part.name.text = pbx_proto_expect_name(lexer, "the name of an option");
  }
  return part;
}

// option = part { "." part } "=" constant
pbx_written_option pbx_parse_option(pbx_proto_lexer *lexer) {
  const char *start = lexer->token.text.data;
  pbx_written_option option = {.first_part = option_parse_part(lexer)};
  pbx_option_part *last = &option.first_part;
  for (size_t depth = 1; pbx_proto_accept(lexer, '.'); depth++) {
    if (depth == PBX_MAX_DEPTH) PBX_PROTO_FAIL(lexer, "the name of an option has more than %d parts", PBX_MAX_DEPTH);
    last->next = PBX_NEW(lexer->ctx, pbx_option_part);
    last = last->next;
    *last = option_parse_part(lexer);
  }
  option.name = pbx_str_between(start, pbx_proto_gap(lexer).data);
  pbx_proto_expect(lexer, '=');
  option.value = pbx_parse_constant(lexer);
  return option;
}

bool pbx_option_is(const pbx_written_option *option, const char *name) { return pbx_str_is(option->name, name); }

bool pbx_option_is_custom(const pbx_written_option *option) {
  const pbx_option_part *part = &option->first_part;
  while (part && !part->is_extension) part = part->next;
  return part != NULL;
}

void pbx_add_option(pbx_ctx *ctx, pbx_element *element, const pbx_written_option *option) {
  if (!element->options) element->options = PBX_NEW(ctx, pbx_options_def);
  if (!element->options->written) element->options->written = PBX_NEW(ctx, pbx_written_options);
  pbx_written_options *list = element->options->written;
  pbx_written_option *copy = pbx_alloc(ctx, sizeof *copy);
  *copy = *option;
  copy->next = NULL;
  *(list->last ? &list->last->next : &list->first) = copy;
  list->last = copy;
  *(pbx_option_is_custom(copy) ? &list->has_custom : &list->has_standard) = true;
}

const pbx_written_option *pbx_first_option(const pbx_element *element) {
  return element->options && element->options->written ? element->options->written->first : NULL;
}

const pbx_written_option *pbx_find_option(const pbx_element *element, const char *name) {
  const pbx_written_option *option = pbx_first_option(element);
  while (option && !pbx_option_is(option, name)) option = option->next;
  return option;
}

size_t pbx_locate_option(const pbx_written_options *options, pbx_str name) {
  for (const pbx_written_option *option = options->first; option; option = option->next)
    for (const pbx_option_part *part = &option->first_part; part; part = part->next)
      if (pbx_str_equal(pbx_str_after_last(part->name.text, '.'), name)) return part->name.offset;
  return 0;
}
