import { EpispecError } from "../error.js";
import { suggest } from "../words.js";

export const METHODS = ["auto", "rk45", "stiff", "rk4", "euler"] as const;

export interface SolverOptions {
  readonly method?: (typeof METHODS)[number];
  readonly rtol?: number;
  readonly atol?: number;
  /** The step of `rk4` and `euler`. */
  readonly dt?: number;
  /** One million unless given; twenty million with a fixed step. */
  readonly maxSteps?: number;
}

export function requireSolvable({ method = "auto", rtol, atol, dt }: SolverOptions): void {
  if (!METHODS.includes(method))
    throw new EpispecError("E502", `There is no method \`${method}\`.`, suggest(method, METHODS, "methods"));
  if (rtol !== undefined && !(rtol >= 1e-14 && rtol < 1))
    throw new EpispecError("E502", "`rtol` must be at least 1e-14, and below 1.");
  if (atol !== undefined && !(atol > 0 && atol < Number.POSITIVE_INFINITY))
    throw new EpispecError("E502", "`atol` must be above 0.");
  const fixed = method === "rk4" || method === "euler";
  if (fixed && !(dt !== undefined && dt > 0 && dt < Number.POSITIVE_INFINITY))
    throw new EpispecError("E502", `The method \`${method}\` needs a step above 0.`, "Give one with --dt.");
  if (!fixed && dt !== undefined)
    throw new EpispecError(
      "E502",
      `The method \`${method}\` chooses its own steps, so it takes no \`dt\`.`,
      "Use --method rk4 or euler with --dt.",
    );
}
