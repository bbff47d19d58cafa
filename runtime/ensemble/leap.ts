/** Tau-leaping. Rates are taken at the leap's midpoint, and those who leave are drawn from those who are there. */
import { randomBinomial, randomPoisson } from "d3-random";
import type { Population } from "./population.js";
import type { Uniform } from "./random.js";

/** The share by which a count may change in a leap, after Cao, Gillespie and Petzold (2006). */
const CHANGE = 0.03;
const MOST_LEAVING = 0.05;
/** A leap over fewer jumps saves nothing. */
const FEWEST_JUMPS = 10;

export class Leaper {
  private readonly inflow: Float64Array;
  private readonly outflow: Float64Array;
  private readonly middle: Float64Array;
  private readonly later: Float64Array;
  private readonly binomial: typeof randomBinomial;
  private readonly poisson: typeof randomPoisson;

  constructor(
    private readonly population: Population,
    random: Uniform,
  ) {
    [this.inflow, this.outflow, this.middle] = [0, 1, 2].map(() => new Float64Array(population.size));
    this.later = new Float64Array(population.routes.length);
    [this.binomial, this.poisson] = [randomBinomial.source(random), randomPoisson.source(random)];
  }

  private balance(rates: Float64Array): void {
    const { inflow, outflow } = this;
    inflow.fill(0);
    outflow.fill(0);
    this.population.routes.forEach(({ from, to }, k) => {
      if (from >= 0) outflow[from] += rates[k];
      if (to >= 0) inflow[to] += rates[k];
    });
  }

  /** The length of a safe leap, or 0 where single jumps are as quick. */
  lengthFrom(t: number, rates: Float64Array, total: number, longest: number): number {
    const { inflow, outflow, population, later } = this;
    let tau = longest;
    this.balance(rates);
    for (let state = 0; state < population.size; state++) {
      const allowed = Math.max(CHANGE * population.y[state], 0.3);
      tau = Math.min(
        tau,
        allowed / Math.abs(inflow[state] - outflow[state]),
        allowed ** 2 / (inflow[state] + outflow[state]),
      );
      if (outflow[state]) tau = Math.min(tau, (MOST_LEAVING * population.y[state]) / outflow[state]);
    }
    const drifts = (time: number): boolean => {
      population.rates(time, later);
      return later.some((rate, k) => Math.abs(rate - rates[k]) > 2 * CHANGE * rates[k] + 0.01 / tau);
    };
    while (population.model.varying && tau * total >= FEWEST_JUMPS && (drifts(t + tau / 2) || drifts(t + tau)))
      tau /= 2;
    return tau * total >= FEWEST_JUMPS ? tau : 0;
  }

  /** Follows `lengthFrom`. */
  leap(t: number, tau: number): void {
    const { inflow, outflow, middle, population, later } = this;
    const { y, routes } = population;
    for (let state = 0; state < middle.length; state++)
      middle[state] = y[state] + (tau / 2) * (inflow[state] - outflow[state]);
    population.rates(t + tau / 2, later, middle);
    // From here, those who are still there to be drawn, and the share of them that no route has claimed yet.
    const [present, unclaimed] = [middle, outflow.fill(1)];
    const before = inflow;
    for (let state = 0; state < middle.length; state++) present[state] = before[state] = y[state];
    for (const [k, { from }] of routes.entries()) {
      const expected = later[k] * tau;
      if (expected && from < 0) population.move(k, this.poisson(expected)());
      if (!expected || from < 0 || !present[from]) continue;
      const share = expected / before[from];
      const count = this.binomial(present[from], share < unclaimed[from] ? share / unclaimed[from] : 1)();
      present[from] -= count;
      unclaimed[from] -= share;
      population.move(k, count);
    }
  }
}
