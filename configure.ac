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

# PBX_TRY_SHARED_FLAG(question, flag)
AC_DEFUN([PBX_TRY_SHARED_FLAG], [
  AC_MSG_CHECKING([whether $1])
  pbx_saved_ldflags=$LDFLAGS
  LDFLAGS="$LDFLAGS $SHARED_LDFLAGS -fPIC -Wl,--fatal-warnings $2"
  AC_LINK_IFELSE([AC_LANG_SOURCE([[int first(const int *p) { return *p + 1; }]])],
    [AC_MSG_RESULT([yes]); SHARED_LDFLAGS="$SHARED_LDFLAGS $2"], [AC_MSG_RESULT([no])])
  LDFLAGS=$pbx_saved_ldflags
])

# Clang's sanitizers leave symbols for the host program to define, so this flag cannot be a given.
PBX_TRY_SHARED_FLAG([the linker can refuse undefined symbols], [-Wl,--no-undefined])

# Most of the time of `.load` goes to mapping libraries and segments, so the extension has few of both.
PBX_TRY_SHARED_FLAG([code and constants can share a segment], [-Wl,-z,noseparate-code])
AS_CASE([$host_os:$with_zstd], [linux*:yes | linux*:], [
  AC_SEARCH_LIBS([dlopen], [dl])
  FEATURES="$FEATURES -DPBX_ZSTD_LIBRARY='\"libzstd.so.1\"'"
  PBX_TRY_SHARED_FLAG([the linker can leave out unused libraries], [-Wl,--as-needed])
])

AS_CASE([$host_os], [linux-gnu*], [AC_PATH_PROG([LDCONFIG], [ldconfig], [:], [$PATH:/sbin:/usr/sbin])], [LDCONFIG=:])
AC_SUBST([SHARED_SUFFIX])
AC_SUBST([SHARED_LDFLAGS])

AC_CONFIG_FILES([Makefile pbext.pc:src/sqlite/pbext.pc.in])
AC_OUTPUT
