import { type Problem, type Stepper, vectors } from "./stepper.js";

/** Euler's method or classical Runge–Kutta on the grid `origin + k h`, to which it returns after each stop. */
export class FixedStep implements Stepper {
  previous = 0;
  t = 0;
  readonly y: Float64Array;
  private readonly before: Float64Array;
  private readonly trial: Float64Array;
  private readonly k: Float64Array[];

  constructor(
    private readonly problem: Problem,
    size: number,
    private readonly euler: boolean,
    private readonly origin: number,
    readonly h: number,
  ) {
    [this.y, this.before, this.trial, ...this.k] = vectors(7, size);
  }

  restart(t: number, y: Float64Array): void {
    this.y.set(y);
    this.previous = this.t = t;
  }

  step(limit: number): boolean {
    const { t, y, before, trial, k, origin } = this;
    const grid = origin + (Math.floor((t - origin) / this.h + 1e-7) + 1) * this.h;
    const end = grid > limit - 1e-7 * this.h ? limit : grid;
    const h = end - t;
    this.problem.rhs(t, y, k[0]);
    for (let s = 1; s < 4 && !this.euler; s++) {
      for (let i = 0; i < y.length; i++) trial[i] = y[i] + (s < 3 ? h / 2 : h) * k[s - 1][i];
      this.problem.rhs(s < 3 ? t + h / 2 : end, trial, k[s]);
    }
    for (let i = 0; i < y.length; i++) {
      trial[i] = y[i] + h * (this.euler ? k[0][i] : (k[0][i] + 2 * k[1][i] + 2 * k[2][i] + k[3][i]) / 6);
      if (!Number.isFinite(trial[i])) return false;
    }
    before.set(y);
    y.set(trial);
    [this.previous, this.t] = [t, end];
    return true;
  }

  interpolate(t: number, out: Float64Array, offset: number): void {
    const { before, k } = this;
    const h = this.t - this.previous;
    const x = (t - this.previous) / h;
    const [first, middle, last] = [
      x - 1.5 * x * x + (2 / 3) * x ** 3,
      x * x - (2 / 3) * x ** 3,
      (2 / 3) * x ** 3 - (x * x) / 2,
    ];
    for (let i = 0; i < before.length; i++) {
      out[offset + i] =
        before[i] + h * (this.euler ? x * k[0][i] : first * k[0][i] + middle * (k[1][i] + k[2][i]) + last * k[3][i]);
    }
  }
}
