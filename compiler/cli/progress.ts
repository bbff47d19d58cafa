import type { SingleBar } from "cli-progress";
import type { PoolOptions } from "../../runtime/ensemble/pool.js";
import { EXIT, exitWith, inform } from "./terminal.js";

const QUIET_MILLISECONDS = 500;

/** Runs long work with a bar on a terminal. Ctrl-C asks it to stop, and a second one ends the process. */
export async function withProgress<T>(
  work: (options: Pick<PoolOptions, "signal" | "onProgress">) => Promise<T>,
  rowsGoToScreen = false,
): Promise<T> {
  const bar: SingleBar | undefined =
    process.stderr.isTTY && !rowsGoToScreen
      ? new (await import("cli-progress")).default.SingleBar({
          format: "{bar} {value} of {total} runs, {eta_formatted} left",
          clearOnComplete: true,
          linewrap: true,
        })
      : undefined;
  const [controller, started] = [new AbortController(), performance.now()];
  const interrupt = (): void => controller.abort();
  let [finished, shown] = ["No runs", false];
  const onProgress = (done: number, total: number): void => {
    finished = `${done} of ${total} runs`;
    if (shown) bar?.update(done);
    else if (performance.now() - started > QUIET_MILLISECONDS) {
      shown = true;
      bar?.start(total, done);
    }
  };
  // A scheduler that ends a job sends SIGTERM.
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, interrupt);
  try {
    return await work({ signal: controller.signal, onProgress });
  } finally {
    for (const signal of ["SIGINT", "SIGTERM"]) process.off(signal, interrupt);
    if (shown) bar?.stop();
    if (controller.signal.aborted) {
      inform(`Interrupted. ${finished} had finished.`);
      exitWith(EXIT.trouble);
    }
  }
}
