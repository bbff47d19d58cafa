// npm run fuzz -- [SECONDS] [FIRST SEED]. Inputs run in a worker, so that a hang or a full heap is reported too.
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";

const PATIENCE = 15_000;
const bundle = new URL("../../.fuzz/fuzz.mjs", import.meta.url);

/** Resolves with the seed to go on from. */
function runFrom(first, until, scratch, tally) {
  const worker = new Worker(new URL(import.meta.url), {
    workerData: { first, until, scratch },
    resourceLimits: { maxOldGenerationSizeMb: 512, stackSizeMb: 1 },
  });
  let now = { kind: "start", seed: first };
  const found = (text) => {
    const place = text.split("\n")[1] ?? text;
    if (!tally.finds.has(place)) console.log(`${text}\n`);
    tally.finds.add(place);
  };
  const watchdog = setTimeout(() => {
    found(`${now.kind} ${now.seed}: no answer`);
    worker.terminate();
  }, PATIENCE);
  worker.on("message", (message) => {
    watchdog.refresh();
    if (typeof message === "string") return found(message);
    now = message;
    tally.inputs++;
  });
  worker.on("error", (error) => found(`${now.kind} ${now.seed}: ${error.message}`));
  return new Promise((done) =>
    worker.on("exit", () => {
      clearTimeout(watchdog);
      done(now.seed + 1);
    }),
  );
}

if (isMainThread) {
  const [seconds = 300, first = 0] = process.argv.slice(2).map(Number);
  const { build } = await import("esbuild");
  mkdirSync(new URL(".", bundle), { recursive: true });
  await build({
    entryPoints: [fileURLToPath(new URL("fuzz.ts", import.meta.url))],
    outfile: fileURLToPath(bundle),
    bundle: true,
    format: "esm",
    platform: "node",
    packages: "external",
  });
  const [scratch, until] = [mkdtempSync(join(tmpdir(), "epispec-fuzz-")), Date.now() + seconds * 1000];
  const tally = { inputs: 0, finds: new Set() };
  let seed = first;
  while (Date.now() < until) seed = await runFrom(seed, until, scratch, tally);
  rmSync(scratch, { recursive: true });
  console.log(`${tally.inputs} inputs, seeds ${first} to ${seed - 1}: ${tally.finds.size} faults.`);
  process.exitCode = tally.finds.size ? 1 : 0;
} else {
  const { fuzz, KINDS } = await import(bundle);
  for (let seed = workerData.first; Date.now() < workerData.until; seed++)
    for (const kind of KINDS) {
      parentPort.postMessage({ kind, seed });
      const fault = await fuzz(kind, seed, workerData.scratch);
      if (fault) parentPort.postMessage(fault);
    }
}
