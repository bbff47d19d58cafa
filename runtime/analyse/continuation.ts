/** Following a branch of steady states through folds, by pseudo-arclength continuation. */

import { EpispecError } from "../error.js";
import type { Complex } from "../linear/eigenvalues.js";
import { factorise, fromEntries } from "../linear/matrix.js";
import { magnitude } from "../linear/vector.js";
import { negligible, type SteadyProblem } from "./steady.js";

export interface Family {
  readonly low: number;
  readonly high: number;
  at(value: number): SteadyProblem;
}

export interface Station {
  /** The state, then the parameter. */
  readonly z: Float64Array;
  /** The direction of travel. */
  readonly tangent: Float64Array;
  /** Empty at a bifurcation. */
  readonly eigenvalues: readonly Complex[];
  readonly unstable: number;
}

export interface Special {
  readonly kind: "transcritical" | "fold" | "hopf";
  readonly z: Float64Array;
  /** It lies at a corner of a rate, where eigenvalues jump. */
  readonly atCorner?: boolean;
}

export const valueOfParameter = (z: Float64Array): number => z[z.length - 1];
export const stateOf = (z: Float64Array): Float64Array => z.subarray(0, -1);

/** In one step no state changes by more than this share of itself, nor the parameter by more than a hundredth of its span. */
const LONGEST = 0.2;
const MOST_STEPS = 3000;
const SHORTEST = 1e-7;
/** The first step beyond a corner. */
const PAST_CORNER = 1e-3;

export class Continuation {
  constructor(private readonly family: Family) {}

  /** Each state is measured against itself, so that a trace of infection is followed as closely as a large class. */
  private scales(z: Float64Array): Float64Array {
    const { low, high } = this.family;
    const largest = magnitude(stateOf(z));
    const { onGrid } = this.family.at(valueOfParameter(z));
    const gridScale = magnitude(stateOf(z).filter((_, k) => onGrid[k]));
    return z.map((value, k) =>
      k === z.length - 1 ? (high - low) / (100 * LONGEST) : (onGrid[k] ? gridScale : Math.abs(value)) || 1e-6 * largest,
    );
  }

  /** Solves the linearised equations, with the move along `tangent` as the last. Returns a change in z. */
  private linear(
    z: Float64Array,
    tangent: Float64Array,
    scales: Float64Array,
    right: (residual: Float64Array) => number[],
  ): Float64Array | undefined {
    const { low, high, at } = this.family;
    const [x, p, n] = [stateOf(z), valueOfParameter(z), z.length - 1];
    const h = 1e-7 * (Math.abs(p) + 1e-4 * (high - low)) * (p > (low + high) / 2 ? -1 : 1);
    const shifted = at(p + h).residual(x);
    const problem = at(p);
    const [residual, slopes] = [problem.residual(x), problem.slopes(x)];
    const rowSize = Float64Array.from(z, (_, k) =>
      k < n ? Math.abs(((shifted[k] - residual[k]) / h) * scales[n]) : 1,
    );
    slopes((row, column, value) => {
      rowSize[row] += Math.abs(value * scales[column]);
    });
    const matrix = fromEntries(n + 1, (entry) => {
      slopes((row, column, value) => entry(row, column, (value * scales[column]) / rowSize[row]));
      for (let k = 0; k < n; k++) entry(k, n, (((shifted[k] - residual[k]) / h) * scales[n]) / rowSize[k]);
      for (let k = 0; k <= n; k++) entry(n, k, tangent[k] / scales[k]);
    });
    return factorise(matrix)
      ?.solve(Float64Array.from(right(residual), (value, k) => value / rowSize[k]))
      .map((value, k) => value * scales[k]);
  }

  /** `heading` is roughly the direction of travel. */
  station(z: Float64Array, heading: Float64Array): Station | undefined {
    const scales = this.scales(z);
    const direction = this.linear(z, heading, scales, (residual) => [...residual.fill(0), 1]);
    if (!direction?.every(Number.isFinite)) return undefined;
    const length = magnitude(direction.map((value, k) => value / scales[k]));
    const eigenvalues = this.family.at(valueOfParameter(z)).eigenvalues(stateOf(z));
    return {
      z,
      tangent: direction.map((value) => value / length),
      eigenvalues,
      unstable: eigenvalues.filter(([re]) => re > negligible(eigenvalues)).length,
    };
  }

  private advance({ z: from, tangent }: Station, length: number): Station | undefined {
    const scales = this.scales(from);
    let z = from.map((value, k) => value + length * tangent[k]);
    try {
      for (let round = 0; round < 8; round++) {
        const change = this.linear(z, tangent, scales, (residual) => [...residual, 0]);
        const size = change ? magnitude(change.map((value, k) => value / scales[k])) : Number.NaN;
        if (!change || !(size < 0.5 * length + 1e-9)) return undefined;
        z = z.map((value, k) =>
          from[k] === 0 && Math.abs(value - change[k]) < 1e-9 * scales[k] ? 0 : value - change[k],
        );
        if (size < 1e-9) return this.station(z, tangent);
      }
    } catch (error) {
      if (!(error instanceof EpispecError)) throw error;
    }
    return undefined;
  }

  /** The place in a step where `changed` starts to hold. */
  private locate(from: Station, to: Station, length: number, changed: (station: Station) => boolean): Station {
    let [near, far, best] = [0, length, to];
    for (let round = 0; round < 32; round++) {
      const middle = this.advance(from, (near + far) / 2);
      if (!middle) break;
      if (changed(middle)) [far, best] = [(near + far) / 2, middle];
      else near = (near + far) / 2;
    }
    return best;
  }

  private specialIn(from: Station, to: Station, length: number): { special: Special; station: Station } | undefined {
    if (to.unstable === from.unstable) return undefined;
    const turned = (station: Station): boolean =>
      valueOfParameter(station.tangent) * valueOfParameter(from.tangent) < 0;
    const station = this.locate(from, to, length, turned(to) ? turned : ({ unstable }) => unstable !== from.unstable);
    const nearest = ({ eigenvalues }: Station): Complex =>
      eigenvalues.reduce((a, b) => (Math.abs(b[0]) < Math.abs(a[0]) ? b : a));
    const [re, im] = nearest(station);
    // A pair that crosses smoothly is now far closer to the axis than it was at the ends of the step.
    const atCorner =
      (to.unstable - from.unstable) % 2 === 0 &&
      Math.abs(re) > 0.1 * Math.max(...[from, to].map((end) => Math.abs(nearest(end)[0])));
    const kind = turned(to) ? "fold" : im !== 0 || atCorner ? "hopf" : "transcritical";
    return { special: { kind, z: station.z, atCorner }, station };
  }

  /**
   * The way on from a corner, as of min(I, capacity), where the branch may turn too sharply for any step to follow.
   * The slopes just beyond it give the new line, and only one way along that line stays beyond it.
   */
  private roundCorner(here: Station): Station | undefined {
    const scales = this.scales(here.z);
    const apart = (a: Station, b: Station): number =>
      Math.min(
        ...[1, -1].map((way) => magnitude(a.tangent.map((value, k) => (value - way * b.tangent[k]) / scales[k]))),
      );
    const beyond = this.station(
      here.z.map((value, k) => value + 100 * SHORTEST * here.tangent[k]),
      here.tangent,
    );
    if (!beyond || apart(beyond, here) < 1e-2) return undefined;
    return [1, -1]
      .map((way) => this.advance({ ...beyond, tangent: beyond.tangent.map((value) => way * value) }, PAST_CORNER))
      .find((next) => next && apart(next, beyond) < apart(next, here));
  }

  /** The last station, where the next step would leave the parameter's span. */
  private atEdge({ z, tangent }: Station, edge: number): Station | undefined {
    try {
      const x = this.family
        .at(edge)
        .solve(
          stateOf(z).map((value, k) =>
            Math.max(value / 20, value + (tangent[k] * (edge - valueOfParameter(z))) / valueOfParameter(tangent)),
          ),
        );
      const near =
        x &&
        magnitude(x.map((value, k) => value - z[k])) < 2 * LONGEST * magnitude(stateOf(z)) &&
        this.family.at(edge).prevalence(x) > 0;
      return near ? this.station(Float64Array.of(...x, edge), tangent) : undefined;
    } catch (error) {
      if (!(error instanceof EpispecError)) throw error;
      return undefined;
    }
  }

  /** Travels until the branch leaves the span, meets a branch with an empty state, closes on itself, or is lost. */
  follow(start: Station): { stations: Station[]; specials: Special[]; ending: "left" | "closed" | "lost" } {
    const { low, high } = this.family;
    const [stations, specials]: [Station[], Special[]] = [[start], []];
    const peaks = start.z.slice();
    const { infected, onGrid } = this.family.at(valueOfParameter(start.z));
    for (let [here, length] = [start, LONGEST / 4]; stations.length < MOST_STEPS; ) {
      if (length <= SHORTEST) {
        const next = this.roundCorner(here);
        if (!next) break;
        const turned = valueOfParameter(next.tangent) * valueOfParameter(here.tangent) < 0;
        if (turned || next.unstable !== here.unstable) {
          // With no turn, eigenvalues jump across the imaginary axis in pairs.
          specials.push({ kind: turned ? "fold" : "hopf", z: here.z, atCorner: true });
          stations[stations.length - 1] = { ...here, eigenvalues: [] };
        }
        stations.push(next);
        [here, length] = [next, PAST_CORNER];
      }
      const [p, speed] = [valueOfParameter(here.z), valueOfParameter(here.tangent)];
      const edge = speed > 0 ? high : low;
      // A state that vanishes at the edge is measured against itself, so steps alone never arrive.
      const arrived = Math.abs(edge - p) < 1e-7 * (high - low);
      const last =
        arrived || Math.abs(edge - p) <= Math.abs(speed) * length
          ? edge === p
            ? here
            : this.atEdge(here, edge)
          : undefined;
      if (arrived)
        return { stations: last && last !== here ? [...stations, last] : stations, specials, ending: "left" };
      const next = last ?? (Math.abs(edge - p) > Math.abs(speed) * length ? this.advance(here, length) : undefined);
      if (!next) {
        length /= 2;
        continue;
      }
      const found = this.specialIn(here, next, last ? Math.abs((edge - p) / speed) : length);
      const fading = infected.find(
        (k) => !onGrid[k] && next.z[k] > 0 && next.z[k] < 1e-6 * peaks[k] && next.tangent[k] < 0,
      );
      // So close to another branch, an eigenvalue is too small to have a sure sign.
      if (found && !(found.special.kind === "transcritical" && infected.some((k) => next.z[k] < 1e-3 * peaks[k]))) {
        specials.push(found.special);
        stations.push({ ...found.station, eigenvalues: [] });
      }
      if (next !== here) stations.push(next);
      if (fading !== undefined && !last) {
        const z = next.z.map((value, k) => value - (next.tangent[k] * next.z[fading]) / next.tangent[fading]);
        if (Math.min(valueOfParameter(z) - low, high - valueOfParameter(z)) > 1e-5 * (high - low))
          specials.push({
            kind: "transcritical",
            z: z.map((value, k) => (Math.abs(value) < 1e-3 * Math.abs(next.z[k]) ? 0 : value)),
          });
      }
      if (last || fading !== undefined || magnitude(next.z) > 1e12 * magnitude(start.z))
        return { stations, specials, ending: "left" };
      const scales = this.scales(start.z);
      if (
        specials.length > 1 &&
        magnitude(next.z.map((value, k) => (value - start.z[k]) / scales[k])) < 0.6 * LONGEST &&
        speed * valueOfParameter(start.tangent) > 0
      )
        return { stations: [...stations, start], specials, ending: "closed" };
      for (const k of infected) peaks[k] = Math.max(peaks[k], next.z[k]);
      [here, length] = [next, Math.min(LONGEST, 1.5 * length)];
    }
    return { stations, specials, ending: "lost" };
  }
}
