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
sources += src/wire/reader.c

## schema
sources += src/schema/any.c
sources += src/schema/check_features.c
sources += src/schema/compare.c
sources += src/schema/diagnostic.c
sources += src/schema/standard_options.c
sources += src/schema/scope.c
sources += src/schema/pool.c
sources += src/schema/names.c
sources += src/schema/lookup.c
sources += src/schema/link.c
sources += src/schema/index.c
sources += src/schema/descriptor_write.c
sources += src/schema/descriptor_read.c
sources += src/schema/derive.c
sources += src/schema/default_value.c
sources += src/schema/declare.c
sources += src/schema/connect.c
sources += src/schema/check_type.c
sources += src/schema/check_style.c
sources += src/schema/check_options.c
sources += src/schema/check_numbers.c
sources += src/schema/check_file.c
sources += src/schema/check_field.c
sources += src/schema/check_declarations.c
sources += src/schema/change.c
sources += src/schema/builtin_well_known.c
sources += src/schema/builtin_features.c
sources += src/schema/builtin_descriptor.c
sources += src/schema/builtin.c
sources += src/schema/finish.c
sources += src/schema/schema.c

## message
sources += src/message/ordinals.c
sources += src/message/edit_plain.c
sources += src/message/guess.c
sources += src/message/infer.c
sources += src/message/evidence.c
sources += src/message/raw_path.c
sources += src/message/diff.c
sources += src/message/tree.c
sources += src/message/draft.c
sources += src/message/prune.c
sources += src/message/edit.c
sources += src/message/survey.c
sources += src/message/index.c
sources += src/message/find.c
sources += src/message/get.c
sources += src/message/matches.c
sources += src/message/path.c
sources += src/message/path_literal.c
sources += src/message/path_spell.c
sources += src/message/builder.c
sources += src/message/canonical.c
sources += src/message/fault.c
sources += src/message/map.c
sources += src/message/records.c
sources += src/message/validate.c
sources += src/message/value.c
sources += src/message/view.c

## text
sources += src/text/print_node.c
sources += src/text/url.c
sources += src/text/skip.c
sources += src/text/print_unknown.c
sources += src/text/print.c
sources += src/text/parse_scalar.c
sources += src/text/parse_name.c
sources += src/text/parse_error.c
sources += src/text/parse.c
sources += src/text/lexer.c
sources += src/text/literal.c

## json
sources += src/json/skip.c
sources += src/json/scanner.c
sources += src/json/print_well_known.c
sources += src/json/print.c
sources += src/json/parse_well_known.c
sources += src/json/parse_scalar.c
sources += src/json/parse.c
sources += src/json/indent.c
sources += src/json/string.c

## protoscope
sources += src/protoscope/print.c
sources += src/protoscope/parse.c
sources += src/protoscope/lexer.c

## compiler
sources += src/compiler/option_text.c
sources += src/compiler/spelling.c
sources += src/compiler/layout.c
sources += src/compiler/describe.c
sources += src/compiler/outline.c
sources += src/compiler/parser.c
sources += src/compiler/parse_message.c
sources += src/compiler/parse_field.c
sources += src/compiler/options.c
sources += src/compiler/lexer.c
sources += src/compiler/interpret.c
sources += src/compiler/constant.c
sources += src/compiler/compiler.c
sources += src/compiler/comments.c

## stream
sources += src/stream/zstd_routines.c
sources += src/stream/compression.c
sources += src/stream/crc32c.c
sources += src/stream/damage.c
sources += src/stream/detect.c
sources += src/stream/framing.c
sources += src/stream/record_reader.c
sources += src/stream/spelling.c
sources += src/stream/splitter.c
sources += src/stream/stream.c
sources += src/stream/wrapper.c
sources += src/stream/proto_load.c
sources += src/stream/proto_tree.c
sources += src/stream/file.c
sources += src/stream/glob.c

## sqlite
sources += src/sqlite/raw_functions.c
sources += src/sqlite/diff_table.c
sources += src/sqlite/tree_table.c
sources += src/sqlite/directory.c
sources += src/sqlite/schemas_table.c
sources += src/sqlite/call_pool.c
sources += src/sqlite/schemas.c
sources += src/sqlite/dependents.c
sources += src/sqlite/store_change.c
sources += src/sqlite/store_write.c
sources += src/sqlite/store.c
sources += src/sqlite/uses.c
sources += src/sqlite/ddl.c
sources += src/sqlite/changes_table.c
sources += src/sqlite/catalog.c
sources += src/sqlite/vtab.c
sources += src/sqlite/vtab_arguments.c
sources += src/sqlite/vtab_cells.c
sources += src/sqlite/vtab_columns.c
sources += src/sqlite/vtab_cursor.c
sources += src/sqlite/vtab_index.c
sources += src/sqlite/vtab_layout.c
sources += src/sqlite/vtab_plan.c
sources += src/sqlite/vtab_shadow.c
sources += src/sqlite/vtab_source.c
sources += src/sqlite/edit_functions.c
sources += src/sqlite/new_value.c
sources += src/sqlite/each_table.c
sources += src/sqlite/path_cache.c
sources += src/sqlite/path_functions.c
sources += src/sqlite/value.c
sources += src/sqlite/protoscope_functions.c
sources += src/sqlite/json_functions.c
sources += src/sqlite/statement.c
sources += src/sqlite/record_functions.c
sources += src/sqlite/text_functions.c
sources += src/sqlite/schema_functions.c
sources += src/sqlite/guard.c
sources += src/sqlite/arguments.c
sources += src/sqlite/call.c
sources += src/sqlite/collation.c
sources += src/sqlite/connection.c
sources += src/sqlite/input.c
sources += src/sqlite/message_functions.c
sources += src/sqlite/results.c
sources += src/sqlite/table.c
sources += src/sqlite/extension.c

## The library

DEFS = -DPBX_VERSION='"$(PACKAGE_VERSION)"' -D_XOPEN_SOURCE=700 -D_FILE_OFFSET_BITS=64 $(FEATURES)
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

amalgamation:
	$(AM_V_GEN)$(SHELL) $(srcdir)/tools/amalgamate .

CLEANFILES += pbext.c pbext.h
.PHONY: amalgamation

## Installing

include_HEADERS = src/sqlite/pbext.h
man7_MANS = docs/pbext.7
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = pbext.pc

## A bare `.load pbext` finds the library through ldconfig's cache, which takes only files that are named lib*,
## and lists them under their SONAME.
update_loader_cache = test -n '$(DESTDIR)' || test "$$(id -u)" != 0 || $(LDCONFIG)

install-exec-local: $(extension)
	$(MKDIR_P) '$(DESTDIR)$(libdir)'
	$(INSTALL_PROGRAM) $(extension) '$(DESTDIR)$(libdir)/lib$(extension)'
	cd '$(DESTDIR)$(libdir)' && rm -f $(extension) && $(LN_S) lib$(extension) $(extension)
	$(update_loader_cache)

install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(docdir)/docs' '$(DESTDIR)$(pkgdatadir)/sql'
	$(INSTALL_DATA) $(srcdir)/README.md $(srcdir)/LICENSE '$(DESTDIR)$(docdir)'
	$(INSTALL_DATA) $(srcdir)/docs/*.md '$(DESTDIR)$(docdir)/docs'
	find $(srcdir)/sql -type f | while read -r file; do \
	  folder=$$(dirname '$(DESTDIR)$(pkgdatadir)'"/$${file#$(srcdir)/}"); \
	  $(MKDIR_P) "$$folder" && $(INSTALL_DATA) "$$file" "$$folder" || exit; \
	done

uninstall-local:
	cd '$(DESTDIR)$(libdir)' 2>/dev/null && rm -f $(extension) lib$(extension) || :
	rm -rf '$(DESTDIR)$(pkgdatadir)/sql'
	cd $(srcdir) && for file in README.md LICENSE docs/*.md; do rm -f '$(DESTDIR)$(docdir)'"/$$file"; done
	rmdir '$(DESTDIR)$(pkgdatadir)' '$(DESTDIR)$(docdir)/docs' '$(DESTDIR)$(docdir)' 2>/dev/null || :
	$(update_loader_cache)

## The tarball takes whole folders, and then drops what a build has left in them.

EXTRA_DIST = LICENSE MANIFEST.in README.md package.json pyproject.toml setup.py bindings docs sql src test tools

dist-hook:
	chmod -R u+w $(distdir)
	find $(distdir) \( -name '*.[ao]' -o -name '*.driver' -o -name '*.egg-info' -o -name .deps -o -name .dirstamp \
	  -o -name __pycache__ -o -path '*/node/lib' \) -prune -exec rm -rf {} +

## Tests: `make check`, or `make check ONLY=test/text/print.test` for some files or folders

drivers = test/drivers/allocation.driver test/drivers/locale.driver test/drivers/threads.driver

check-local: $(extension) $(drivers)
	@PBEXT_LIBRARY='$(abs_builddir)/$(extension)' $(TCLSH) $(srcdir)/test/run.tcl $(ONLY)

## Test programs link pbext and SQLite. tools/fuzz runs `make fuzzer NAME=...` with the flags that a target needs.

check_LIBRARIES = test/libhost.a
test_libhost_a_SOURCES = test/drivers/host.c test/fuzz/fuzz.c
test_libhost_a_CPPFLAGS = $(AM_CPPFLAGS) -I$(srcdir)/test -DSAMPLES_FOLDER='"$(abs_srcdir)/test/samples"'

link_test = $(AM_V_CCLD)$(COMPILE) -I$(srcdir)/test $(LDFLAGS)
test_libs = test/libhost.a libpbext.a $(LIBS) -lsqlite3 -pthread

SUFFIXES = .driver
.c.driver:
	$(link_test) -o $@ $< $(test_libs)
$(drivers): test/libhost.a libpbext.a

fuzzer: test/libhost.a libpbext.a
	$(link_test) -fsanitize=fuzzer -o $(NAME)_fuzzer $(srcdir)/test/fuzz/$(NAME)_fuzzer.c $(test_libs)

CLEANFILES += $(drivers)
.PHONY: fuzzer

## The benchmark: `make bench`, or `make bench SQLITE3=/path/to/sqlite3 ROWS=20000`

SQLITE3 = sqlite3
ROWS = 100000

bench: $(extension)
	@$(TCLSH) $(srcdir)/tools/bench.tcl '$(SQLITE3)' '$(abs_builddir)/$(extension)' $(ROWS)

.PHONY: bench
