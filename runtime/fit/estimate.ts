/** Maximum likelihood from several starts, with intervals. */
import { nextGeneration } from "../analyse/r0.js";
import { pointOf } from "../ensemble/design.js";
import { Z } from "../ensemble/statistics.js";
import { EpispecError, type Notice } from "../error.js";
import { type Summit, type Surface, tryAt } from "./climb.js";
import { climbCorners, summitsNear } from "./corners.js";
import { differenceAt } from "./difference.js";
import { profile, type Target, Uncertainty } from "./intervals.js";
import { type Likelihood, likelihoodOf, type Series } from "./likelihood.js";
import { type Prediction, Predictor, type Subject } from "./predict.js";
import { Scale } from "./scale.js";

export interface SearchOptions {
  /** The first is the spec's own values. */
  readonly starts?: number;
  readonly seed?: number;
  /** Intervals from profiles of the likelihood, which take longer and need not be symmetric. */
  readonly profile?: boolean;
}

/** An end that the data do not fix is the bound, or null where there is none. */
export interface Estimate {
  readonly value: number;
  readonly lower: number | null;
  readonly upper: number | null;
}

export interface Estimation {
  readonly point: readonly number[];
  readonly estimates: readonly Estimate[];
  readonly r0: Estimate | null;
  readonly likelihood: Likelihood;
  readonly prediction: Prediction;
  readonly converged: boolean;
  /** The slopes at the estimates came from the sensitivity equations. */
  readonly exact: boolean;
  readonly starts: { readonly tried: number; readonly agreeing: number };
  readonly confounded: readonly (readonly number[])[];
  readonly correlations: readonly (readonly number[])[];
  readonly notices: readonly Notice[];
}

const STARTS = 8;
const SAME_SUMMIT = 0.05;
/** The tolerance at which the starts are compared. */
const ROUGH = 1e-6;
const ROUGH_AIM = SAME_SUMMIT / 10;
const DECADES = 12;

/** A logarithm that heads for 0 never arrives, and its slope fades on the way, which looks like having no effect. */
export function vanishes({ logarithmic, range, start }: Scale, { value, lower }: Estimate): boolean {
  return logarithmic && range[0] === 0 && value < 1e-3 * start && !(Number(lower) > 1e-6 * value);
}

function summitsOf(surface: Surface, { scales }: Subject, { starts = STARTS, seed = 1 }: SearchOptions): Summit[] {
  const shares = new Float64Array(scales.length);
  const failures: EpispecError[] = [];
  const summits = Array.from({ length: starts }, (_, start) => {
    if (start)
      pointOf({ kind: "hypercube", ranges: scales.map(() => [0, 1]), samples: starts - 1, seed }, start - 1, shares);
    try {
      return [
        climbCorners(
          surface,
          scales.map((scale, k) => (start ? scale.spread(shares[k], start % 2 === 0) : scale.placeOf(scale.start))),
          scales,
          { aim: ROUGH_AIM },
        ),
      ];
    } catch (error) {
      if (!(error instanceof EpispecError)) throw error;
      failures.push(error);
      return [];
    }
  }).flat();
  if (!summits.length) throw failures[0];
  return summits;
}

/** A rate far too high ends the epidemic at once, and no slope leads down from there. Tries each value at lower powers of 10. */
function lowerDecades(
  surface: Surface,
  { point, local }: Summit,
  scales: readonly Scale[],
): readonly number[] | undefined {
  let best: { value: number; point?: readonly number[] } = { value: local.value + 1 };
  for (const [k, scale] of scales.entries()) {
    const lower = (decade: number): number =>
      scale.bounded(scale.placeOf(scale.valueAt(point[k]) / 10 ** (decade + 1)));
    for (const place of new Set(Array.from({ length: DECADES }, (_, decade) => lower(decade)))) {
      const value = tryAt(surface, point.with(k, place))?.value ?? Number.NEGATIVE_INFINITY;
      if (value > best.value) best = { value, point: point.with(k, place) };
    }
  }
  return best.point;
}

function logR0(predictor: Predictor, { model, scales }: Subject): Target {
  const valueAt = (point: readonly number[]): number =>
    Math.log(nextGeneration(model, predictor.valuesOf(point)).value);
  const gradientAt = (point: readonly number[]): number[] =>
    point.map((place, k) => {
      const { rises, length } = differenceAt(scales[k], place, (at) => Float64Array.of(valueAt(point.with(k, at))));
      return Math.abs(rises[0]) < 1e-11 ? 0 : rises[0] / length;
    });
  return { valueAt, gradientAt };
}

function estimateOn(subject: Subject, series: readonly Series[], options: SearchOptions): Estimation {
  const { scales, model } = subject;
  const predictor = new Predictor(subject, series);
  const surface: Surface = (point) => likelihoodOf(series, predictor.at(point));
  const rough = new Predictor(subject, series, ROUGH);
  const roughly: Surface = (point) => likelihoodOf(series, rough.at(point));
  const reached = summitsOf(roughly, subject, options).sort((a, b) => b.local.value - a.local.value);
  const lower = lowerDecades((point) => likelihoodOf(series, rough.meansAt(point)), reached[0], scales);
  if (lower && tryAt(roughly, lower)) reached.unshift(climbCorners(roughly, lower, scales));
  const near = summitsNear(roughly, reached[0], scales, { aim: ROUGH_AIM });
  const agreeing = reached.filter(({ local }) =>
    near.some((each) => Math.abs(each.local.value - local.value) < SAME_SUMMIT),
  );
  let summit = climbCorners(surface, near[0].point, scales);
  for (let round = 0; ; round++) {
    const { point, converged } = summit;

    const uncertainty = new Uncertainty(surface, summit, scales);
    const better: (readonly number[])[] = [];
    const estimateOf = (target: Target, back: (level: number) => number): Estimate => {
      const [centre, error] = [target.valueAt(point), Math.sqrt(uncertainty.covariance(target.gradientAt(point)))];
      const walked = options.profile && error > 0 ? profile(surface, summit, scales, target, error) : undefined;
      if (walked?.better) better.push(walked.better);
      // A neighbouring summit that is nearly as high belongs inside the interval.
      const rivals = near.slice(1).flatMap((rival) => {
        const reach = error * Math.sqrt(Z * Z - 2 * Math.max(0, summit.local.value - rival.local.value));
        return reach >= 0 ? [-1, 1].map((side) => target.valueAt(rival.point) + side * (walked ? 0 : reach)) : [];
      });
      const ends = [...(walked?.ends ?? [centre - Z * error, centre + Z * error]), ...rivals];
      const [lower, upper] = [Math.min(...ends), Math.max(...ends)]
        .map(back)
        .map((end) => (Number.isFinite(end) ? end : null));
      return { value: back(centre), lower, upper };
    };
    const units = point.map((_, k) => point.map((__, j) => Number(j === k)));
    const estimates = scales.map((scale, place) =>
      estimateOf({ place, valueAt: (at) => at[place], gradientAt: () => units[place] }, (level) =>
        scale.valueAt(level),
      ),
    );
    const notices: Notice[] = [];
    let r0: Estimate | null = null;
    try {
      if (model.infected.length) {
        notices.push(...nextGeneration(model, predictor.valuesOf(point)).notices);
        r0 = estimateOf(logR0(predictor, subject), Math.exp);
      }
    } catch (error) {
      if (!(error instanceof EpispecError)) throw error;
      notices.push({ code: "W520", message: `There is no R0. ${error.message}` });
    }
    if (better.length && round < 3) {
      summit = climbCorners(surface, better[0], scales);
      continue;
    }
    const prediction = predictor.meansAt(point);
    const correlations = units.map((a) =>
      units.map((b) => uncertainty.covariance(a, b) / Math.sqrt(uncertainty.covariance(a) * uncertainty.covariance(b))),
    );
    const starts = { tried: options.starts ?? STARTS, agreeing: agreeing.length };
    return {
      point,
      estimates,
      r0,
      likelihood: likelihoodOf(series, prediction),
      prediction,
      converged,
      exact: predictor.at(point).exact ?? false,
      starts,
      confounded: uncertainty.confounded,
      correlations,
      notices: [...prediction.notices, ...notices],
    };
  }
}

/** Also returns the subject with the scales that `point` is on. */
export function estimate(subject: Subject, series: readonly Series[], options: SearchOptions): [Subject, Estimation] {
  const found = estimateOn(subject, series, options);
  const scales = subject.scales.map((scale, k) =>
    vanishes(scale, found.estimates[k]) ? new Scale(scale.start, scale.range, true) : scale,
  );
  if (scales.every((scale, k) => scale === subject.scales[k])) return [subject, found];
  const plain = { ...subject, scales };
  const again = estimateOn(plain, series, options);
  return again.likelihood.value > found.likelihood.value - SAME_SUMMIT ? [plain, again] : [subject, found];
}
