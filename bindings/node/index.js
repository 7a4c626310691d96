// Protobuf as a native data type of SQLite.
"use strict";

const fs = require("node:fs");
const path = require("node:path");

const platform = `${process.platform}-${process.arch}`;

function loadablePath() {
  const suffix = { darwin: "dylib", win32: "dll" }[process.platform] ?? "so";
  return path.join(__dirname, "lib", platform, `pbext.${suffix}`);
}

function load(connection) {
  if (!fs.existsSync(loadablePath())) {
    throw new Error(`this pbext package was not built for ${platform}; install it from the git repository instead`);
  }
  return connection.loadExtension(loadablePath());
}

module.exports = { load, loadablePath };
