## Sources, by layer. Headers need no line.
sources =

## base
sources += src/base/base64.c
sources += src/base/time.c
sources += src/base/decimal.c
sources += src/base/number_parse.c
sources += src/base/number.c
sources += src/base/arena.c
sources += src/base/buffer.c
sources += src/base/context.c
sources += src/base/hash.c
sources += src/base/heap.c
sources += src/base/sort.c
sources += src/base/source.c
sources += src/base/suggest.c
sources += src/base/utf8.c

## wire

## schema
sources += src/schema/builtin_well_known.c
sources += src/schema/builtin_features.c
sources += src/schema/builtin_descriptor.c
sources += src/schema/builtin.c
sources += src/schema/finish.c
sources += src/schema/schema.c

## message

## text
sources += src/text/literal.c

## json

## protoscope

## compiler

## stream

## sqlite
sources += src/sqlite/extension.c

## The library

DEFS = -DPBX_VERSION='"$(PACKAGE_VERSION)"' $(FEATURES)
AM_CPPFLAGS = -I$(srcdir)/src
AM_CFLAGS = -std=c11 -fPIC -fvisibility=hidden -Wall -Wextra -Wconversion
ARFLAGS = cr

lib_LIBRARIES = libpbext.a
libpbext_a_SOURCES = $(sources)

extension = pbext.$(SHARED_SUFFIX)
all-local: $(extension)
$(extension): $(libpbext_a_OBJECTS)
	$(AM_V_CCLD)$(LINK) $(SHARED_LDFLAGS) $(libpbext_a_OBJECTS) $(LIBS)

CLEANFILES = $(extension)

## Tests: `make check`, or `make check ONLY=test/text/print.test` for some files or folders

check-local: $(extension)
	@PBEXT_LIBRARY='$(abs_builddir)/$(extension)' $(TCLSH) $(srcdir)/test/run.tcl $(ONLY)
