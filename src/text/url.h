// The names that may stand between square brackets: an extension's full name, or an Any's type URL.
#ifndef PBX_TEXT_URL_H
#define PBX_TEXT_URL_H

#include "base/bytes.h"

bool pbx_is_url_character(char c);

// identifier { "." identifier }
bool pbx_is_dotted_name(pbx_str name);

// A prefix of URL characters that does not start with a slash, then a slash and a dotted name.
bool pbx_is_type_url(pbx_str url);

#endif
