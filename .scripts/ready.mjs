// Before the tests: installs the dependencies on a fresh checkout, and builds the command.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

// Installing runs the build as well.
execSync(existsSync("node_modules/vitest") ? "npm run build" : "npm ci --no-audit --no-fund", { stdio: "inherit" });
