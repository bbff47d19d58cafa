import { firstStep, type Problem, type Stepper, smallestStep, vectors } from "./stepper.js";

/** The Dormand–Prince 5(4) pair, with dense output of order 4. */
export class DormandPrince implements Stepper {
  previous = 0.5;
  t = 0.5;
  h = 0.5;
  y: Float64Array;
  private before: Float64Array;
  /** The slopes at the start of the latest step, at its inner stages, and at its end. */
  private readonly k: Float64Array[];
  private readonly trial: Float64Array;
  /** Each state's interpolating polynomial, made when first asked for. */
  private readonly dense: Float64Array;
  private denseReady = false;

  constructor(
    private readonly problem: Problem,
    size: number,
  ) {
    [this.y, this.before, this.trial] = vectors(3, size);
    this.k = vectors(7, size);
    this.dense = new Float64Array(4 * size);
  }

  restart(t: number, y: Float64Array): void {
    this.y.set(y);
    this.previous = this.t = t;
    this.problem.rhs(t, this.y, this.k[6]);
    this.h = firstStep(this.problem, t, this.y, this.k[6]);
  }

  /** Steps from `before` into `y`, and returns the error as a multiple of the tolerance. */
  private attempt(t: number, end: number): number {
    const { before: y, y: next, trial, k, problem } = this;
    const { rhs, rtol, atol } = problem;
    const k1 = k[0];
    const k2 = k[1];
    const k3 = k[2];
    const k4 = k[3];
    const k5 = k[4];
    const k6 = k[5];
    const k7 = k[6];
    const n = y.length;
    const h = end - t;
    for (let i = 0; i < n; i++) trial[i] = y[i] + h * 0.2 * k1[i];
    rhs(t + 0.2 * h, trial, k2);
    for (let i = 0; i < n; i++) trial[i] = y[i] + h * ((3 / 40) * k1[i] + (9 / 40) * k2[i]);
    rhs(t + 0.3 * h, trial, k3);
    for (let i = 0; i < n; i++) trial[i] = y[i] + h * ((44 / 45) * k1[i] - (56 / 15) * k2[i] + (32 / 9) * k3[i]);
    rhs(t + 0.8 * h, trial, k4);
    for (let i = 0; i < n; i++) {
      trial[i] =
        y[i] + h * ((19372 / 6561) * k1[i] - (25360 / 2187) * k2[i] + (64448 / 6561) * k3[i] - (212 / 729) * k4[i]);
    }
    rhs(t + (8 / 9) * h, trial, k5);
    for (let i = 0; i < n; i++) {
      trial[i] =
        y[i] +
        h *
          ((9017 / 3168) * k1[i] -
            (355 / 33) * k2[i] +
            (46732 / 5247) * k3[i] +
            (49 / 176) * k4[i] -
            (5103 / 18656) * k5[i]);
    }
    rhs(end, trial, k6);
    for (let i = 0; i < n; i++) {
      next[i] =
        y[i] +
        h *
          ((35 / 384) * k1[i] + (500 / 1113) * k3[i] + (125 / 192) * k4[i] - (2187 / 6784) * k5[i] + (11 / 84) * k6[i]);
    }
    rhs(end, next, k7);
    let worst = 0;
    let finite = 0;
    for (let i = 0; i < n; i++) {
      const error =
        (71 / 57600) * k1[i] -
        (71 / 16695) * k3[i] +
        (71 / 1920) * k4[i] -
        (17253 / 339200) * k5[i] +
        (22 / 525) * k6[i] -
        0.025 * k7[i];
      const size = Math.abs(next[i]);
      const ratio = Math.abs(error) / (atol[i] + rtol * size);
      if (ratio > worst) worst = ratio;
      finite += 0 * (ratio + size);
    }
    return h * worst + finite;
  }

  step(limit: number): boolean {
    const { t, k, y } = this;
    const slope = k[6];
    k[6] = k[0];
    k[0] = slope;
    this.y = this.before;
    this.before = y;
    this.denseReady = false;
    for (let growth = 6, h = this.h; h >= smallestStep(t); growth = 1) {
      const end = t + 1.01 * h >= limit ? limit : t + h;
      const error = this.attempt(t, end);
      if (error <= 1) {
        this.previous = t;
        this.t = end;
        this.h = (end - t) * Math.min(growth, stepFactor(error));
        return true;
      }
      h = (end - t) * (error > 1 ? Math.max(0.1, stepFactor(error)) : 0.1);
      if (Number.isNaN(error) && end > this.problem.end && t < this.problem.end) {
        limit = this.problem.end;
        h = limit - t;
      }
    }
    this.y.set(y);
    return false;
  }

  /** The latest step times the fastest rate that it met. The method is unstable above 3.3. */
  stiffness(): number {
    const { y, trial, k, problem } = this;
    let [slopes, states] = [0, 0];
    for (let i = 0; i < y.length; i++) {
      const weight = 1 / (problem.atol[i] + problem.rtol * Math.abs(y[i]));
      slopes += (weight * (k[6][i] - k[5][i])) ** 2;
      states += (weight * (y[i] - trial[i])) ** 2;
    }
    return (this.t - this.previous) * Math.sqrt(slopes / states);
  }

  private prepare(): void {
    const { y, before, dense, k } = this;
    const k1 = k[0];
    const k3 = k[2];
    const k4 = k[3];
    const k5 = k[4];
    const k6 = k[5];
    const k7 = k[6];
    const h = this.t - this.previous;
    for (let i = 0; i < y.length; i++) {
      const change = y[i] - before[i];
      const bend = h * k1[i] - change;
      dense[4 * i] = change;
      dense[4 * i + 1] = bend;
      dense[4 * i + 2] = change - h * k7[i] - bend;
      dense[4 * i + 3] =
        h *
        ((-12715105075 / 11282082432) * k1[i] +
          (87487479700 / 32700410799) * k3[i] -
          (10690763975 / 1880347072) * k4[i] +
          (701980252875 / 199316789632) * k5[i] -
          (1453857185 / 822651844) * k6[i] +
          (69997945 / 29380423) * k7[i]);
    }
    this.denseReady = true;
  }

  interpolate(t: number, out: Float64Array, offset: number): void {
    if (!this.denseReady) this.prepare();
    const { before, dense } = this;
    const a = (t - this.previous) / (this.t - this.previous);
    const b = a * (1 - a);
    const c = a * b;
    const d = b * b;
    for (let i = 0, j = 0; i < before.length; i++, j += 4) {
      out[offset + i] = before[i] + (a * dense[j] + b * dense[j + 1] + c * dense[j + 2] + d * dense[j + 3]);
    }
  }
}

/** Close to 0.9 × error^(-1/5), from square roots, which cost a tenth of `Math.pow`. */
function stepFactor(error: number): number {
  const eighth = Math.sqrt(Math.sqrt(Math.sqrt(error)));
  return 0.9 / (eighth * Math.sqrt(eighth));
}
