import { cellsOf, findCell } from "../../runtime/cells.js";
import { EpispecError, type Notice } from "../../runtime/error.js";
import { type Estimate, type Estimation, estimate, type SearchOptions } from "../../runtime/fit/estimate.js";
import type { Subject } from "../../runtime/fit/predict.js";
import { Scale } from "../../runtime/fit/scale.js";
import { loadOutputs } from "../../runtime/load.js";
import { requireSolvable, type SolverOptions } from "../../runtime/solve/options.js";
import { resolveValues } from "../../runtime/values.js";
import { short } from "../../runtime/words.js";
import { type Compiled, compile, type SpecOptions } from "../compile.js";
import { cautionsOf } from "../fit/cautions.js";
import { slopesOf } from "../fit/lower-slopes.js";
import { type Data, lineOf, readData } from "../fit/read-data.js";
import type { FitSection } from "../fit/read-fit.js";
import { LIMITS } from "../limits.js";
import { planOutputs } from "../outputs/lower-columns.js";
import { requireCount, requireRunnable, requireSeed, solverOf } from "./many-runs.js";

export interface FitOptions
  extends SpecOptions,
    SearchOptions,
    Pick<SolverOptions, "method" | "rtol" | "atol" | "maxSteps"> {
  /** Writes the estimates into the spec, as a scenario of this name. */
  readonly save?: string;
  /** Replaces that scenario if it exists. */
  readonly force?: boolean;
  /** Draws the data against the fit, as SVG or PNG. */
  readonly plot?: string;
  readonly log?: boolean;
}

export interface FittedSeries {
  readonly noise: string;
  /** The negative binomial's size, or the normal's standard deviation. */
  readonly dispersion: number | null;
  readonly time: readonly number[];
  readonly observed: readonly number[];
  readonly fitted: readonly number[];
}

export interface Fit {
  readonly estimates: Readonly<Record<string, Estimate>>;
  readonly r0: Estimate | null;
  readonly logLikelihood: number;
  /** It counts each estimated dispersion as a parameter. */
  readonly aic: number;
  readonly converged: boolean;
  readonly intervals: "curvature" | "profile";
  readonly gradients: "exact" | "differences";
  readonly starts: Estimation["starts"];
  readonly rows: Data["rows"];
  readonly series: Readonly<Record<string, FittedSeries>>;
  readonly notices: readonly Notice[];
}

/** A trial that needs more is far from any fit. */
const MOST_STEPS = 50_000;
/** Fewer could round the time of an event, in calendar years, past an observation. */
const SAVED_DIGITS = 12;

function scalesOf({ model, executable }: Compiled, names: readonly string[]): Scale[] {
  const values = resolveValues(executable, {});
  return names.map((name) => {
    const { quantity, cell = 0 } = findCell(
      executable,
      [...executable.parameters, ...executable.compartments],
      name,
      "parameter",
    );
    const range = model.parameters.find((each) => each.name === quantity.name)?.range;
    const given = cellsOf(values[quantity.name])[cell];
    const start =
      Number.isNaN(given) && range
        ? range[0] > 0
          ? Math.sqrt(range[0] * range[1])
          : (range[0] + range[1]) / 2
        : given;
    if (Number.isNaN(start)) throw new EpispecError("E503", `\`${name}\` needs a value to start from, or a range.`);
    if (range && !(range[0] < range[1] && start >= range[0] && start <= range[1]))
      throw new EpispecError(
        "E504",
        `\`${name}\` starts at ${short(start)}, and must stay in its range, ${range.join(" to ")}.`,
        "Change the value or widen the range.",
      );
    return new Scale(start, range);
  });
}

export function subjectOf(
  compiled: Compiled,
  { estimate: names, observe, columns }: FitSection,
  options: FitOptions,
): Subject {
  if (names.length > LIMITS.estimates)
    throw new EpispecError("E107", `${names.length} estimates are past the limit, ${LIMITS.estimates}.`);
  const values = observe.map(({ value }) => value);
  const plan = planOutputs(
    compiled,
    values.map((value) => ({ names: [""], indices: [], value })),
    columns,
  );
  const solver = { ...solverOf(options), maxSteps: options.maxSteps ?? MOST_STEPS };
  requireSolvable(solver);
  requireRunnable(compiled, names, plan.needs);
  const estimated = new Set(names.map((name) => name.split("[")[0]));
  return {
    model: compiled.executable,
    names,
    scales: scalesOf(compiled, names),
    outputs: loadOutputs(plan),
    slopes: slopesOf(compiled.system, estimated, values, columns),
    solver,
  };
}

/** A count where the model allows none has no likelihood, and any number given for it would be made up. */
function requirePossible({ observe }: FitSection, { series, cells }: Data, { prediction }: Estimation): void {
  for (const [column, { values, noise }] of series.entries()) {
    const at = prediction.means[column].findIndex(
      (mean, k) => noise !== "normal" && (mean <= 0 ? values[k] > 0 || mean < -1e-6 : false),
    );
    if (at < 0) continue;
    const { key, text } = observe[column];
    throw new EpispecError(
      "E610",
      `Line ${lineOf(cells[column][at])} has ${values[at]} in \`${key.text}\`, where \`${text}\` is ${short(prediction.means[column][at])} even at the best fit, so that count is impossible.`,
      "Start the model earlier, add the first cases to `model`, or start from values nearer the data.",
    );
  }
}

export async function fitCompiled(compiled: Compiled, file: string, options: FitOptions = {}): Promise<Fit> {
  const { fit: section } = compiled;
  if (!section) throw new EpispecError("E312", "This spec has no `fit` section.", "docs/fitting.md shows one.");
  requireCount(options.starts ?? 1, "number of starts");
  requireSeed(options.seed);
  const asked = subjectOf(compiled, section, options);
  const data = await readData(compiled, section, file, options);
  const count =
    asked.names.length +
    data.series.filter(({ noise, dispersion }) => noise !== "poisson" && dispersion === undefined).length;
  const observations = data.series.reduce((sum, { values }) => sum + values.length, 0);
  if (observations < count)
    throw new EpispecError("E610", `${observations} observations cannot fix ${count} estimates and dispersions.`);
  const [subject, found] = estimate(asked, data.series, options);
  requirePossible(section, data, found);
  const { likelihood, prediction, r0, converged, starts } = found;
  if (options.plot !== undefined)
    await (await import("../fit/draw-fit.js")).drawFit(options.plot, section, subject, data, found, options.log);
  const series = data.series.map(({ noise, times, values }, k) => [
    section.observe[k].key.text,
    {
      noise,
      dispersion: likelihood.dispersions[k] || null,
      time: [...times],
      observed: [...values],
      fitted: [...prediction.means[k]],
    },
  ]);
  return {
    estimates: Object.fromEntries(subject.names.map((name, k) => [name, found.estimates[k]])),
    r0,
    logLikelihood: likelihood.value,
    aic: 2 * count - 2 * likelihood.value,
    converged,
    intervals: options.profile ? "profile" : "curvature",
    gradients: found.exact ? "exact" : "differences",
    starts,
    rows: data.rows,
    series: Object.fromEntries(series),
    notices: [
      ...data.notices,
      ...section.columns.notices,
      ...cautionsOf(subject, section, data, found, options.profile),
      ...found.notices,
    ],
  };
}

/** Estimates parameters from a table by maximum likelihood, as the spec's `fit` section says. */
export async function fit(spec: string, data: string, options: FitOptions = {}): Promise<Fit> {
  const compiled = await compile(spec, options);
  const { save } = options;
  if (save === undefined) return fitCompiled(compiled, data, options);
  const { requireSavable, saveScenario } = await import("../fit/save-scenario.js");
  requireSavable(compiled, save, options.force);
  const found = await fitCompiled(compiled, data, options);
  if (found.converged)
    await saveScenario(
      compiled,
      save,
      new Map(
        Object.entries(found.estimates).map(([name, { value }]) => [name, Number(value.toPrecision(SAVED_DIGITS))]),
      ),
      options,
    );
  return found;
}
