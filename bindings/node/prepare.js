// Compiles the extension into the package. npm runs this before it packs, and when it installs from git.
"use strict";

const { spawnSync } = require("node:child_process");
const { loadablePath } = require("./index.js");

process.exit(spawnSync("sh", ["bindings/compile", loadablePath()], { stdio: "inherit" }).status ?? 1);
