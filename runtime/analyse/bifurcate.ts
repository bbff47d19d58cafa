import { EpispecError, type Notice, unlessRefused } from "../error.js";
import type { Model } from "../model.js";
import { bisect } from "../solve/crossing.js";
import { runValues } from "../solve/simulate.js";
import { withValue } from "../values.js";
import { short } from "../words.js";
import { conservationLaws } from "./conserved.js";
import { Continuation, type Family, type Special, type Station, stateOf, valueOfParameter } from "./continuation.js";
import {
  describeState,
  type Equilibrium,
  type ExactSearch,
  findEquilibria,
  isSame,
  usualDiseaseFree,
} from "./equilibria.js";
import { frozenNotices } from "./r0.js";
import { negligible, type Stability, SteadyProblem, stabilityOf } from "./steady.js";

export interface BranchPoint {
  readonly value: number;
  /** The total in the infected compartments. */
  readonly infected: number;
  readonly state: Equilibrium["state"];
  readonly stability: Stability;
}

export interface Bifurcations {
  /** Each in order along the branch. */
  readonly branches: readonly { readonly kind: Equilibrium["kind"]; readonly points: readonly BranchPoint[] }[];
  /** By rising value. */
  readonly points: readonly (Omit<BranchPoint, "stability"> & { readonly kind: Special["kind"] })[];
  readonly notices: readonly Notice[];
}

const STEPS = 100;
const SEEDS = 8;

function familyOf(model: Model, name: string, low: number, high: number): Family {
  const valuesAt = (value: number): ReturnType<typeof runValues> => runValues(model, withValue(model, {}, name, value));
  // Only totals that hold across the span: one that holds at a single value is part of a bifurcation.
  const laws = conservationLaws(
    [0.31, 0.77].map((share) => new SteadyProblem(model, valuesAt(low + share * (high - low)), []).system),
  );
  const recent = new Map<number, SteadyProblem>();
  const at = (value: number): SteadyProblem => {
    if (recent.size > 8) recent.clear();
    if (!recent.has(value)) recent.set(value, new SteadyProblem(model, valuesAt(value), laws));
    return recent.get(value) as SteadyProblem;
  };
  return { low, high, at };
}

function branchPoint(family: Family, { z, eigenvalues }: Omit<Station, "tangent">): BranchPoint {
  return { ...pointAt(family, z), stability: eigenvalues.length ? stabilityOf(eigenvalues) : "neutral" };
}

function pointAt({ at }: Family, z: Float64Array): Omit<BranchPoint, "stability"> {
  const problem = at(valueOfParameter(z));
  return {
    value: valueOfParameter(z),
    infected: problem.prevalence(stateOf(z)),
    state: describeState(problem, stateOf(z)),
  };
}

/** The disease-free branch, and each value on it where an eigenvalue crosses the imaginary axis. */
function diseaseFreeBranch(family: Family): { points: BranchPoint[]; specials: Special[] } {
  const { low, high, at } = family;
  const look = (value: number): Omit<Station, "tangent"> | undefined =>
    unlessRefused(() => {
      const y = usualDiseaseFree(at(value));
      if (!y) return undefined;
      const x = at(value).system.pick(y);
      const eigenvalues = at(value).eigenvalues(x);
      return {
        z: Float64Array.of(...x, value),
        eigenvalues,
        unstable: eigenvalues.filter(([re]) => re > negligible(eigenvalues)).length,
      };
    });
  const grid = Array.from(
    { length: STEPS + 1 },
    (_, k) =>
      look(k < STEPS ? low + ((high - low) * k) / STEPS : high) ??
      (k % STEPS ? undefined : look(k ? high - 1e-9 * (high - low) : low + 1e-9 * (high - low))),
  );
  const specials: Special[] = [];
  const stations = grid.flatMap((station, k) => {
    const before = grid[k - 1];
    const crossings: Omit<Station, "tangent">[] = [];
    for (let from = before; from && station && from.unstable !== station.unstable && crossings.length < 5; ) {
      const { unstable } = from;
      const value = bisect(
        (each) => look(each)?.unstable !== unstable,
        valueOfParameter(from.z),
        valueOfParameter(station.z),
      );
      from = look(value);
      const crossing = from?.eigenvalues[Math.min(unstable, from.unstable)];
      if (!from || !crossing) break;
      if (Math.min(value - low, high - value) > 1e-8 * (high - low))
        specials.push({ kind: crossing[1] ? "hopf" : "transcritical", z: from.z });
      crossings.push({ ...from, eigenvalues: [] });
    }
    return station ? [...crossings, station] : [];
  });
  const points = stations.map((station) => branchPoint(family, station));
  // A crossing that falls on the grid is met twice.
  const isRepeat = (point: BranchPoint, before?: BranchPoint): boolean =>
    point.stability === "neutral" &&
    before?.stability === "neutral" &&
    point.value - before.value < 1e-8 * (high - low);
  return { points: points.filter((point, k) => !isRepeat(point, points[k - 1])), specials };
}

/** Whether a branch already passes through this state. */
function passes(family: Family, stations: readonly Station[], x: Float64Array, value: number): boolean {
  return stations.some(({ z }, k) => {
    const before = stations[k - 1]?.z ?? z;
    // A branch may stop just short of the edge of the span.
    const atEnd =
      (k === 0 || k === stations.length - 1) &&
      Math.abs(valueOfParameter(z) - value) <= 1e-6 * (family.high - family.low);
    const share = atEnd ? 1 : (value - valueOfParameter(before)) / (valueOfParameter(z) - valueOfParameter(before));
    if (!(share >= 0 && share <= 1)) return false;
    const found = family.at(value).solve(x.map((_, i) => before[i] + share * (z[i] - before[i])));
    return found !== undefined && isSame(found, x, 1e-5);
  });
}

/** The steady states as one parameter goes from `low` to `high`. */
export function findBifurcations(
  model: Model,
  name: string,
  low: number,
  high: number,
  exact?: ExactSearch,
): Bifurcations {
  if (!(low < high))
    throw new EpispecError("E502", "The span to vary over must go from a lesser value to a greater one.");
  const family = familyOf(model, name, low, high);
  const continuation = new Continuation(family);
  const healthy = diseaseFreeBranch(family);
  const specials = [...healthy.specials];
  const notices = frozenNotices(model);
  const beside = healthy.specials.flatMap(({ z }) =>
    [-1, 1].map(
      (side) => valueOfParameter(z) + side * 1e-3 * Math.min(high - low, Math.abs(valueOfParameter(z)) || high - low),
    ),
  );
  const seeds = [
    ...Array.from({ length: SEEDS }, (_, k) => low + ((high - low) * (k + 0.37)) / SEEDS),
    ...beside,
    low,
    high,
  ].filter((value) => value >= low && value <= high);
  const traced: Station[][] = [];
  for (const value of seeds) {
    const { found = [], notices: doubts = [] } = unlessRefused(() => findEquilibria(family.at(value), exact)) ?? {};
    for (const doubt of doubts)
      if (doubt.code === "W602" && !notices.some(({ code }) => code === doubt.code)) notices.push(doubt);
    for (const { x, equilibrium } of found) {
      if (
        equilibrium.kind !== "endemic" ||
        equilibrium.continuum ||
        traced.some((stations) => passes(family, stations, x, value))
      )
        continue;
      const z = Float64Array.of(...x, value);
      const start = continuation.station(
        z,
        z.map((_, k) => Number(k === x.length)),
      );
      if (!start) continue;
      const onwards = continuation.follow(start);
      const ways =
        onwards.ending === "closed"
          ? [onwards]
          : [continuation.follow({ ...start, tangent: start.tangent.map((each) => -each) }), onwards];
      const stations =
        ways.length > 1 ? [...ways[0].stations.slice(1).reverse(), ...onwards.stations] : onwards.stations;
      if (stations.length < 2) continue;
      traced.push(stations);
      specials.push(...ways.flatMap((way) => way.specials));
      for (const way of ways.filter(({ ending }) => ending === "lost")) {
        notices.push({
          code: "W602",
          message: `A branch could not be followed past ${name} = ${short(valueOfParameter(way.stations[way.stations.length - 1].z))}.`,
        });
      }
    }
  }
  const distinct = specials.filter(
    ({ kind, z }, k) =>
      !specials
        .slice(0, k)
        .some(
          (other) =>
            other.kind === kind &&
            Math.abs(valueOfParameter(other.z) - valueOfParameter(z)) <= 1e-4 * Math.abs(valueOfParameter(z)),
        ),
  );
  for (const { z } of distinct.filter(({ kind, atCorner }) => kind === "hopf" && atCorner))
    notices.push({
      code: "W524",
      message: `The point at ${name} = ${short(valueOfParameter(z))} is listed as Hopf, but lies at a corner of a rate. Two eigenvalues jump across the imaginary axis there, so the usual theory of the cycles does not apply.`,
    });
  const endemic = traced.map((stations) => ({
    kind: "endemic" as const,
    points: stations.map((station) => branchPoint(family, station)),
  }));
  return {
    branches: [
      ...(healthy.points.length ? [{ kind: "disease-free" as const, points: healthy.points }] : []),
      ...endemic,
    ],
    points: distinct.map(({ kind, z }) => ({ kind, ...pointAt(family, z) })).sort((a, b) => a.value - b.value),
    notices: [...new Map(notices.map((notice) => [notice.message, notice])).values()],
  };
}
