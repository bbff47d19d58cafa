/** What the model gives at each observation, and how that changes with the estimates. */
import { OutputReader, type Outputs } from "../analyse/outputs.js";
import { type Notice, unlessRefused } from "../error.js";
import { layoutOf } from "../layout.js";
import type { Model, Values } from "../model.js";
import { Integration } from "../solve/integration.js";
import type { SolverOptions } from "../solve/options.js";
import { valuesFrom } from "../varied.js";
import { differenceAt } from "./difference.js";
import { type Moments, Observations } from "./observations.js";
import type { Scale } from "./scale.js";
import { Sensitivities } from "./sensitivities.js";
import type { Slopes, Stop } from "./slopes.js";

export interface Prediction {
  /** For each series, at each of its times. */
  readonly means: readonly Float64Array[];
  /** The same for each estimate, along its own scale. */
  readonly slopes: readonly (readonly Float64Array[])[];
  /** The slopes come from the sensitivity equations. */
  readonly exact?: boolean;
  /** In order of time. */
  readonly stops?: readonly Stop[];
  readonly notices: readonly Notice[];
}

export interface Subject {
  readonly model: Model;
  readonly names: readonly string[];
  readonly scales: readonly Scale[];
  /** One for each series. */
  readonly outputs: Outputs;
  readonly slopes: Slopes;
  readonly solver: SolverOptions;
}

/** After this many in a row, the sensitivities are not worth the wait. */
const MOST_FAILURES = 3;

const allFinite = (series: readonly Float64Array[]): boolean => series.every((each) => each.every(Number.isFinite));

export class Predictor {
  private failures = 0;
  private readonly valuesAt: (point: ArrayLike<number>) => Values;
  private readonly observations: Observations;
  private readonly sensitivities: Sensitivities;

  /** `loose` is a relative tolerance for those who need few digits. */
  constructor(
    private readonly subject: Subject,
    series: readonly Moments[],
    private readonly loose?: number,
  ) {
    this.valuesAt = valuesFrom(subject.model, subject.names);
    this.observations = new Observations(series);
    this.sensitivities = new Sensitivities({ ...subject, solver: this.solver }, this.observations);
  }

  private get solver(): SolverOptions {
    return { ...this.subject.solver, rtol: this.subject.solver.rtol ?? this.loose };
  }

  valuesOf(point: readonly number[]): Values {
    return this.valuesAt(point.map((place, k) => this.subject.scales[k].valueAt(place)));
  }

  meansAt(point: readonly number[], solver = this.solver): Prediction {
    const { model, outputs } = this.subject;
    const { observations } = this;
    const run = new Integration(model, this.valuesOf(point), observations.end, solver, outputs.counters);
    const host = { model, values: run.values, notify: run.notify.bind(run) };
    const reader = new OutputReader(outputs, host);
    const means = observations.blank();
    observations.follow(run, ({ column, at, t, now, before, values }) => {
      host.values = values;
      reader.countFrom(before.subarray(layoutOf(model).size));
      means[column][at] = reader.read(t, now)[column];
    });
    return { means, slopes: [], notices: run.notices };
  }

  /** Differences cannot bear a loose tolerance. */
  byDifferences(point: readonly number[]): Prediction {
    const { scales, solver } = this.subject;
    const slopes = point.map((place, k) => {
      const { rises, length } = differenceAt(scales[k], place, (at) =>
        Float64Array.from(this.meansAt(point.with(k, at), solver).means.flatMap((means) => [...means])),
      );
      let next = 0;
      return this.observations.blank().map((series) => series.map(() => rises[next++] / length));
    });
    return { ...this.meansAt(point, solver), slopes };
  }

  /**
   * Round values put two jumps at one instant, or leave a cohort empty, and there no slope exists.
   * So a model with corners takes its slopes from a hair away.
   */
  at(point: readonly number[]): Prediction {
    const { slopes, scales } = this.subject;
    const plain = slopes.smooth ? undefined : this.meansAt(point);
    const near = plain ? point.map((place, k) => scales[k].beside(place, k)) : point;
    const found =
      this.failures < MOST_FAILURES ? unlessRefused(() => this.sensitivities.at(this.valuesOf(near), near)) : undefined;
    if (found && allFinite(found.slopes.flat())) {
      this.failures = 0;
      return { ...found, means: (plain ?? found).means };
    }
    // The model may run where its sensitivities do not: they can be infinite, or jump a million times.
    if (allFinite((plain ?? this.meansAt(point)).means)) this.failures++;
    return this.byDifferences(point);
  }
}
