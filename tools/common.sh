# shellcheck shell=sh
# What the scripts in this folder share: installing missing packages, and building. Sourcing it enters the top folder.

cd "$(dirname "$0")/.." || exit
cores=$(getconf _NPROCESSORS_ONLN)

fail() {
  echo "$(basename "$0"): $*" >&2
  exit 1
}

has_program() { command -v "$1" >/dev/null; }
has_deb() { dpkg-query -W -f '${Status}' "$1" 2>/dev/null | grep -q 'ok installed'; }
has_tcl_sqlite() { echo 'exit [catch {package require sqlite3}]' | tclsh 2>/dev/null; }

# shellcheck disable=SC2086 # CC and CPPFLAGS are lists of words
has_header() { echo "#include <$1>" | ${CC:-cc} ${CPPFLAGS:-} -E - >/dev/null 2>&1; }

# ---- Packages

manager=none
for candidate in brew dnf apt-get; do
  if has_program $candidate; then manager=$candidate; fi
done

# The SQLite that comes with macOS cannot load extensions, and Homebrew keeps its own off the search paths.
if [ $manager = brew ]; then
  brew=$(brew --prefix)
  export PATH="$brew/opt/sqlite/bin:$brew/opt/tcl-tk/bin:$PATH"
  export CPPFLAGS="-I$brew/opt/sqlite/include -I$brew/include ${CPPFLAGS:-}"
  export LDFLAGS="-L$brew/opt/sqlite/lib -L$brew/lib ${LDFLAGS:-}"
fi

missing=

# lack APT DNF BREW: notes a missing package, by its name for each manager.
lack() {
  case $manager in
  dnf) missing="$missing $2" ;;
  brew) missing="$missing $3" ;;
  *) missing="$missing $1" ;;
  esac
}

want_build_packages() {
  has_header stdio.h || lack "gcc libc6-dev" gcc gcc
  has_program make || lack make make make
  if [ ! -f configure ]; then
    has_program autoreconf || lack autoconf autoconf autoconf
    has_program automake || lack automake automake automake
  fi
  has_header sqlite3ext.h || lack libsqlite3-dev sqlite-devel sqlite
  has_header zlib.h || lack zlib1g-dev zlib-devel zlib
  has_header zstd.h || lack libzstd-dev libzstd-devel zstd
  sqlite3 :memory: '.help load' 2>/dev/null | grep -q '^\.load' || lack sqlite3 sqlite sqlite
}

want_test_packages() {
  want_build_packages
  has_tcl_sqlite || lack "tcl libsqlite3-tcl" "tcl sqlite-tcl" tcl-tk
  has_program zstd || lack zstd zstd zstd
}

# For the scripts that run only on Debian and its relatives.
want_debs() {
  [ $manager = apt-get ] || fail "this needs Debian or Ubuntu, with: $*"
  for package; do has_deb "$package" || missing="$missing $package"; done
}

as_root() {
  if [ "$(id -u)" = 0 ]; then
    "$@"
  elif has_program sudo; then
    sudo "$@"
  else
    fail "there is no sudo; run this as root, then try again: $*"
  fi
}

# shellcheck disable=SC2086 # $missing is a list of words
install_missing() {
  [ -n "$missing" ] || return 0
  [ $manager != none ] || fail "found no apt, dnf or brew; install what Debian calls$missing"
  echo "Installing with $manager:$missing"
  case $manager in
  apt-get)
    as_root apt-get -qq update || echo "Some package lists are out of date; going on with those."
    as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120 install \
      --no-install-recommends $missing >/dev/null
    ;;
  dnf) as_root dnf -q -y install $missing ;;
  brew) brew install $missing ;;
  esac && missing=
}

# ---- Building

make_configure() { [ -f configure ] || autoreconf -fi 2>/dev/null || autoreconf -fi; }

# build [CONFIGURE_ARGUMENT...]: builds in the current folder. A folder that is configured stays as it is.
build() {
  make_configure
  [ -f Makefile ] || ./configure --quiet "$@"
  make -s -j"$cores" >/dev/null
}

# enter_copy NAME: enters build/NAME, an up-to-date copy of the sources, for a build with other flags.
# Automake cannot build in a second folder from sources that hold a build of their own.
enter_copy() {
  make_configure
  copy=build/$1
  if [ ! -d "$copy" ]; then
    mkdir -p "$copy"
    cp -pR .build-aux Makefile.am Makefile.in aclocal.m4 configure configure.ac "$copy"
  fi
  find docs sql src test tools -type d ! -name .deps | (cd "$copy" && xargs mkdir -p)
  list_sources | while read -r file; do cmp -s "$file" "$copy/$file" || cp "$file" "$copy/$file"; done
  (cd "$copy" && list_sources) | while read -r file; do [ -e "$file" ] || rm "$copy/$file"; done
  cd "$copy" || exit
}

list_sources() {
  find Makefile.am configure.ac LICENSE README.md package.json pyproject.toml docs sql src test tools \
    -name '.?*' -prune -o -type f ! -name '*.[ao]' ! -name '*.driver' ! -name '*.gc[dn][ao]' -print
}
