AC_PREREQ([2.69])
AC_INIT([pbext], [0.1.0])
AC_CONFIG_SRCDIR([src/sqlite/extension.c])
AC_CONFIG_AUX_DIR([.build-aux])
AC_CANONICAL_HOST
AM_INIT_AUTOMAKE([foreign subdir-objects no-define nostdinc tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
AC_PROG_LN_S
AC_CHECK_PROGS([TCLSH], [tclsh8.6 tclsh], [tclsh])

AC_CHECK_HEADER([sqlite3ext.h], [],
  [AC_MSG_ERROR([sqlite3ext.h is missing: install libsqlite3-dev (apt), sqlite-devel (dnf) or sqlite (brew)])])
AC_SEARCH_LIBS([floor], [m])

# PBX_WITH_LIBRARY(option, macro, header, library, function, packages)
# A library that is used unless the user turns it off, so that no build lacks it by accident.
AC_DEFUN([PBX_WITH_LIBRARY], [
  AC_ARG_WITH([$1], [AS_HELP_STRING([--without-$1], [build without $1 compression])])
  AS_IF([test "x$with_$1" != xno], [
    pbx_found=no
    AC_CHECK_HEADER([$3], [AC_CHECK_LIB([$4], [$5], [pbx_found=yes])])
    AS_IF([test $pbx_found = no], [AC_MSG_ERROR([$1 is missing: install $6, or configure --without-$1])])
    FEATURES="$FEATURES -D$2"
    LIBS="-l$4 $LIBS"
  ])
])
PBX_WITH_LIBRARY([zlib], [PBX_HAVE_ZLIB], [zlib.h], [z], [inflate], [zlib1g-dev (apt) or zlib-devel (dnf)])
PBX_WITH_LIBRARY([zstd], [PBX_HAVE_ZSTD], [zstd.h], [zstd], [ZSTD_compressStream2],
  [libzstd-dev (apt), libzstd-devel (dnf) or zstd (brew)])
AC_SUBST([FEATURES])

# SQLite adds the platform's own suffix to the name in `.load ./pbext`.
AS_CASE([$host_os],
  [mingw* | cygwin* | msys*], [SHARED_SUFFIX=dll SHARED_LDFLAGS="-shared -static-libgcc"],
  [darwin*], [SHARED_SUFFIX=dylib SHARED_LDFLAGS=-dynamiclib],
  [SHARED_SUFFIX=so SHARED_LDFLAGS="-shared -Wl,-soname,pbext.so"])

# PBX_IF_SHARED_LINKS(question, flags, source, action)
AC_DEFUN([PBX_IF_SHARED_LINKS], [
  AC_MSG_CHECKING([whether $1])
  pbx_saved_libs=$LIBS
  LIBS="$SHARED_LDFLAGS -fPIC $2"
  AC_LINK_IFELSE([AC_LANG_SOURCE([$3])], [AC_MSG_RESULT([yes]); $4], [AC_MSG_RESULT([no])])
  LIBS=$pbx_saved_libs
])

# Clang's sanitizers leave symbols for the host program to define, so this flag cannot be a given.
PBX_IF_SHARED_LINKS([the linker can refuse undefined symbols], [-Wl,--no-undefined],
  [[int first(const int *p) { return *p + 1; }]], [SHARED_LDFLAGS="$SHARED_LDFLAGS -Wl,--no-undefined"])

# Most of the time of `.load` goes to mapping libraries and segments, so the extension has few of both.
PBX_IF_SHARED_LINKS([code and constants can share a segment], [-Wl,--fatal-warnings,-z,noseparate-code],
  [[int first(const int *p) { return *p + 1; }]], [SHARED_LDFLAGS="$SHARED_LDFLAGS -Wl,-z,noseparate-code"])
AC_ARG_ENABLE([shared-zstd], [AS_HELP_STRING([--enable-shared-zstd], [never link zstd into the loadable extension])])
SHARED_LIBS=$LIBS
AS_IF([test "x$with_zstd" != xno && test "x$enable_shared_zstd" != xyes && test $SHARED_SUFFIX = so], [
  pbx_static_zstd=-l:libzstd.a\ -Wl,--exclude-libs,libzstd.a
  PBX_IF_SHARED_LINKS([zstd can be linked into the extension], [$pbx_static_zstd], [[#include <zstd.h>
    int both(void) { return ZSTD_createCCtx() && ZSTD_createDCtx(); }]],
    [SHARED_LIBS=`echo "$SHARED_LIBS" | sed "s/-lzstd/$pbx_static_zstd/"`])
])

AS_CASE([$host_os], [linux-gnu*], [AC_PATH_PROG([LDCONFIG], [ldconfig], [:], [$PATH:/sbin:/usr/sbin])], [LDCONFIG=:])
AC_SUBST([SHARED_SUFFIX])
AC_SUBST([SHARED_LDFLAGS])
AC_SUBST([SHARED_LIBS])

AC_CONFIG_FILES([Makefile pbext.pc:src/sqlite/pbext.pc.in])
AC_OUTPUT
