// SQLite's interface as an extension sees it, with what older headers lack.
#ifndef PBX_SQLITE_API_H
#define PBX_SQLITE_API_H

// Other extensions that are linked into the same program have a `sqlite3_api` too.
#define sqlite3_api pbx_sqlite_api
#include <sqlite3ext.h>
SQLITE_EXTENSION_INIT3

#ifndef SQLITE_RESULT_SUBTYPE
#define SQLITE_RESULT_SUBTYPE 0x001000000
#endif

enum { PBX_OLDEST_SQLITE = 3031000, PBX_JSON_SUBTYPE = 'J' };

#endif
