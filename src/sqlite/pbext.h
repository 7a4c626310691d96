// pbext's public interface, for programs that link it instead of loading it.
//
//   sqlite3_auto_extension((void (*)(void))sqlite3_pbext_init);
//
// After that call, every new connection has pbext's functions and tables. All else is done in SQL.
#ifndef PBEXT_H
#define PBEXT_H

#include <sqlite3.h>

#ifdef __cplusplus
extern "C" {
#endif

// SQLite calls this for each connection. Returns SQLITE_OK, or an error code and perhaps a message in `*error`.
int sqlite3_pbext_init(sqlite3 *db, char **error, const sqlite3_api_routines *api);

#ifdef __cplusplus
}
#endif

#endif
