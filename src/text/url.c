// The syntax of names between square brackets.
#include "text/url.h"

#include "base/number.h"

bool pbx_is_url_character(char c) { return pbx_is_name_part(c) || (c && strchr("./-~!$&()*+,;=%", c)); }

bool pbx_is_dotted_name(pbx_str name) {
  bool is_at_start = true;
  for (size_t i = 0; i < name.size; i++) {
    const char c = name.data[i];
    if (is_at_start ? !pbx_is_name_start(c) : !pbx_is_name_part(c) && c != '.') return false;
    is_at_start = c == '.';
  }
  return !is_at_start;
}

bool pbx_is_type_url(pbx_str url) {
  const pbx_str name = pbx_str_after_last(url, '/');
  if (name.size == url.size || url.data[0] == '/' || !pbx_is_dotted_name(name)) return false;
  // The slash and the name end an escape that is cut short, before it can run past the end.
  for (const char *at = url.data; at < name.data; at++) {
    if (!pbx_is_url_character(*at)) return false;
    if (*at == '%' && (pbx_hex_value(at[1]) > 15 || pbx_hex_value(at[2]) > 15)) return false;
  }
  return true;
}
