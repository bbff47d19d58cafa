import { Breakpoints } from "./solve/breakpoints.js";
import { Events } from "./solve/events.js";

/** Runs the compiler's in-memory output, which may use what a generated module imports. */
export function load<T>(script: string): T {
  return new Function("Breakpoints", "Events", script)(Breakpoints, Events);
}
