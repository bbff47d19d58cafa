import { expect, test } from "vitest";
import { folder } from "../support/specs.js";
import { fuzz, KINDS } from "./fuzz.js";

test.each(KINDS)("mutated %s end in a result or a diagnostic", async (kind) => {
  const scratch = folder();
  for (let seed = 0; seed < 60; seed++) expect(await fuzz(kind, seed, scratch)).toBeUndefined();
});
