"""Protobuf as a native data type of SQLite.

import sqlite3, pbext
db = sqlite3.connect("log.db")
pbext.load(db)
db.execute("SELECT pb_load('events.proto')")
"""

import sqlite3
import sys
from pathlib import Path

__all__ = ["load", "loadable_path"]


def loadable_path() -> str:
    """Returns the path of the extension's library, for programs that load it themselves."""
    suffix = {"darwin": "dylib", "win32": "dll"}.get(sys.platform, "so")
    return str(Path(__file__).resolve().parent / "lib" / f"pbext.{suffix}")


def load(connection: sqlite3.Connection) -> None:
    """Loads pbext into the connection, and leaves the loading of extensions turned off."""
    if not hasattr(connection, "enable_load_extension"):
        raise sqlite3.NotSupportedError(
            f"the sqlite3 module of {sys.executable} cannot load extensions; "
            "use a Python that was built with --enable-loadable-sqlite-extensions, such as Debian's or Homebrew's"
        )
    connection.enable_load_extension(True)
    try:
        connection.load_extension(loadable_path())
    finally:
        connection.enable_load_extension(False)
