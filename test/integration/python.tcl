# The Python package installs outside the checkout, from git and from a wheel, and runs the manual's program.
source [file dirname [info script]]/support.tcl

write_demo_log
write_text count.py [manual_block install.md python]
run git clone --quiet $root source

test from-git "" -body {
  install_python_package git git+file://$root
  run git/bin/python count.py
} -result $events_by_status

test from-wheel "a wheel that is built from the source distribution" -body {
  run env -C source /usr/bin/python3 -c "from setuptools import build_meta; build_meta.build_sdist('[pwd]')"
  run git/bin/pip wheel --no-index --no-build-isolation [glob pbext-*.tar.gz]
  file delete -force source
  install_python_package wheel [glob pbext-*-py3-none-linux_*.whl]
  run wheel/bin/python count.py
} -result $events_by_status

test path "the sqlite3 shell loads the package's library" -body {
  set path [run wheel/bin/python -c {import pbext; print(pbext.loadable_path())}]
  run sqlite3 :memory: ".load $path" {SELECT pb_valid(X'0807')}
} -result 1

test loading-is-off "SQL cannot load other extensions afterwards" -body {
  run wheel/bin/python -c {import sqlite3, pbext
db = sqlite3.connect(":memory:")
pbext.load(db)
db.execute("SELECT load_extension('other')")}
} -returnCodes error -match glob -result "*not authorized*"

finish
