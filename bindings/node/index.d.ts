/** The path of the extension's library, for programs that load it themselves. */
export function loadablePath(): string;

/** Loads pbext into a connection, such as a Database of better-sqlite3. */
export function load<Result>(connection: { loadExtension(path: string): Result }): Result;
