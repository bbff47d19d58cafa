/** What the model gives at each observation, and how that changes with the estimates. */
import { EXTRA, OutputReader, type Outputs } from "../analyse/outputs.js";
import type { Notice } from "../error.js";
import { layoutOf } from "../layout.js";
import type { Model, Values } from "../model.js";
import { Sampler } from "../solve/grid.js";
import { Integration } from "../solve/integration.js";
import type { SolverOptions } from "../solve/options.js";
import { allocateRows } from "../solve/simulate.js";
import { valuesFrom } from "../varied.js";
import { differenceAt } from "./difference.js";
import type { Scale } from "./scale.js";
import { SLOPE, type Slopes, valuesAlong, withSlopes } from "./with-slopes.js";

/** An incidence counts from `since`. */
export interface Moments {
  readonly times: Float64Array;
  readonly since: Float64Array;
}

export interface Prediction {
  /** For each series, at each of its times. */
  readonly means: readonly Float64Array[];
  /** The same for each estimate, along its own scale. */
  readonly slopes: readonly (readonly Float64Array[])[];
  readonly notices: readonly Notice[];
}

export interface Subject {
  readonly model: Model;
  readonly names: readonly string[];
  readonly scales: readonly Scale[];
  /** One for each series. */
  readonly outputs: Outputs;
  /** Without them, slopes come from differences. */
  readonly slopes?: Slopes;
  readonly solver: SolverOptions;
}

export class Predictor {
  private readonly valuesAt: (point: ArrayLike<number>) => Values;
  private readonly larger?: Model;
  private readonly grid: Float64Array;
  private readonly rowOf: ReadonlyMap<number, number>;

  constructor(
    private readonly subject: Subject,
    private readonly series: readonly Moments[],
  ) {
    const { model, names, slopes } = subject;
    this.valuesAt = valuesFrom(model, names);
    this.larger = slopes && withSlopes(model, slopes, names.length);
    this.grid = Float64Array.from(new Set(series.flatMap(({ times, since }) => [...times, ...since]))).sort();
    this.rowOf = new Map(Array.from(this.grid, (time, row) => [time, row]));
  }

  valuesOf(point: readonly number[]): Values {
    return this.valuesAt(point.map((place, k) => this.subject.scales[k].valueAt(place)));
  }

  private withSeeds(values: Values, point: readonly number[], slopes: Slopes): Values {
    const { model, names, scales } = this.subject;
    const seeded = valuesFrom(
      {
        ...model,
        resolve: (seeds) =>
          slopes.resolve({
            ...values,
            ...Object.fromEntries(Object.entries(seeds).map(([name, seed]) => [name + SLOPE, seed])),
          }),
      },
      names,
    );
    const own = point.flatMap((place, k) =>
      Object.entries(seeded(point.map((_, j) => (j === k ? scales[k].slopeAt(place) : 0)))).flatMap(([name, value]) =>
        name.endsWith(SLOPE) ? [[name + k, value]] : [],
      ),
    );
    return { ...values, ...Object.fromEntries(own) };
  }

  private solve(model: Model, values: Values, count: number): Prediction {
    const { outputs, slopes, solver } = this.subject;
    const { grid, series } = this;
    const { size } = layoutOf(this.subject.model);
    const counted = outputs.counters.length;
    const counters = Array.from({ length: count + 1 }, (_, k) =>
      outputs.counters.map(({ flow, cell }) => ({ flow: flow + k * this.subject.model.flows.length, cell })),
    ).flat();
    const run = new Integration(model, values, grid[grid.length - 1], solver, counters);
    const [width, firstCounter] = [run.atol.length, (count + 1) * size];
    const states = allocateRows(grid.length, width);
    // Slopes pass through 0, where only an absolute tolerance can be met.
    run.equations.initial(states);
    const slack = 1e-10 * states.subarray(0, size).reduce((most, value) => Math.max(most, Math.abs(value)), 1e-3);
    run.atol.fill(slack, size, firstCounter).fill(slack, firstCounter + counted);
    const inForce: Values[] = [];
    run.run(new Sampler(grid, states, width, () => inForce.push(run.values)));

    const state = { model: this.subject.model, values, notify: (notice: Notice) => run.notify(notice) };
    const reader = new OutputReader(outputs, state);
    const extras = EXTRA.counters + 2 * counted;
    const [pair, extra, out] = [2 * size, 2 * extras, outputs.count].map((length) => new Float64Array(length));
    const plain = new Float64Array(size + counted);
    const along = new Map(
      Array.from(new Set(inForce), (each) => [
        each,
        Array.from({ length: count }, (_, k) => slopes?.equations(valuesAlong(each, k))),
      ]),
    );
    const found = Array.from({ length: count + 1 }, () => series.map(({ times }) => new Float64Array(times.length)));
    for (const [column, { times, since }] of series.entries()) {
      for (const [at, time] of times.entries()) {
        const row = this.rowOf.get(time) ?? 0;
        const [now, before] = [row, this.rowOf.get(since[at]) ?? 0].map((each) =>
          states.subarray(each * width, (each + 1) * width),
        );
        const gather = (k: number): void => {
          pair.set(now.subarray(k * size, (k + 1) * size), k && size);
          for (let c = 0, first = firstCounter + k * counted; c < counted; c++)
            extra.set([now[first + c], now[first + c] - before[first + c]], (k && extras) + EXTRA.counters + 2 * c);
        };
        gather(0);
        state.values = inForce[row];
        plain.set(now.subarray(0, size));
        plain.set(now.subarray(firstCounter, firstCounter + counted), size);
        reader.countFrom(before.subarray(firstCounter, firstCounter + counted));
        found[0][column][at] = reader.read(time, plain)[column];
        for (let k = 1; k <= count; k++) {
          gather(k);
          along.get(inForce[row])?.[k - 1]?.outputs(time, pair, extra, out);
          found[k][column][at] = out[column];
        }
      }
    }
    return { means: found[0], slopes: found.slice(1), notices: run.notices };
  }

  meansAt(point: readonly number[]): Prediction {
    return this.solve(this.subject.model, this.valuesOf(point), 0);
  }

  at(point: readonly number[]): Prediction {
    const { slopes, scales } = this.subject;
    if (this.larger && slopes)
      return this.solve(this.larger, this.withSeeds(this.valuesOf(point), point, slopes), point.length);
    const differences = point.map((place, k) => {
      const { rises, length } = differenceAt(scales[k], place, (at) =>
        Float64Array.from(this.meansAt(point.with(k, at)).means.flatMap((means) => [...means])),
      );
      let next = 0;
      return this.series.map(({ times }) => times.map(() => rises[next++] / length));
    });
    return { ...this.meansAt(point), slopes: differences };
  }
}
