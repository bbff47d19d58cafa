#!/usr/bin/env node
/**
 * Starts the command from V8's cache of its compiled code, which saves a quarter of a short command's time.
 * A cache serves only the Node that made it; any other compiles as usual.
 */
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";

const beside = (name: string): string => fileURLToPath(new URL(name, import.meta.url));
const filename = beside("command.cjs");

export const cache = beside(`command-${process.version}-${process.platform}-${process.arch}.cache`);

export const script = new Script(readFileSync(filename, "utf8"), {
  filename,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});

script.runInThisContext()(createRequire(import.meta.url), import.meta.url, (name: string) => import(name));
