import { resolve } from "node:path";
import type { ReadOptions } from "../compile.js";
import { check } from "../operations/check.js";
import { showFailure } from "./diagnostics.js";
import { errorStyle, inform } from "./terminal.js";

const QUIET_MILLISECONDS = 60;

/** Runs now, and again whenever a spec or one of its data files changes, until interrupted. */
export async function watchSpecs(
  places: readonly string[],
  options: ReadOptions,
  run: () => Promise<void>,
): Promise<void> {
  const { watch } = await import("chokidar");
  const known = new Set(places.map((place) => resolve(place)));
  const watcher = watch([...known], { ignoreInitial: true, depth: 0 });
  const round = async (): Promise<void> => {
    try {
      for (const file of (await check(places, options)).specs
        .flatMap(({ files }) => files)
        .map((each) => resolve(each))) {
        if (!known.has(file)) watcher.add(file);
        known.add(file);
      }
      await run();
    } catch (error) {
      showFailure(error);
    }
    inform(errorStyle.dim("Watching for changes. Press Ctrl-C to stop."));
  };
  let queue = new Promise<void>((ready) => watcher.once("ready", () => ready())).then(round);
  let timer: NodeJS.Timeout | undefined;
  watcher.on("error", showFailure).on("all", (_, path) => {
    if (!known.has(resolve(path)) && !/\.(ya?ml|json)$/i.test(path)) return;
    // An editor's save is several events.
    clearTimeout(timer);
    timer = setTimeout(() => {
      queue = queue.then(round);
    }, QUIET_MILLISECONDS);
  });
  await queue;
}
