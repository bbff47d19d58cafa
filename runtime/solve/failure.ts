import { EpispecError } from "../error.js";
import { cellOfState, layoutOf } from "../layout.js";
import type { Equations, Model } from "../model.js";
import { routeName, routeRates, routesOf } from "../routes.js";
import { short } from "../words.js";

/** Why no step can be taken from this state. `reach` is how far ahead the solver looked. */
export function explainFailure(
  model: Model,
  equations: Equations,
  t: number,
  y: Float64Array,
  reach: number,
): EpispecError {
  const routes = routesOf(model, equations);
  const states = y.subarray(0, layoutOf(model).size);
  const slope = new Float64Array(y.length);
  equations.rhs(t, y, slope);
  const rates = routeRates(model, equations, t, y);
  const fastest = routeName(model, routes[largest(rates)]);
  const biggest = largest(states);
  const growth = slope[biggest] / y[biggest];
  if (Math.abs(y[biggest]) > 1e150 || (growth * t > 1e8 && growth < Number.POSITIVE_INFINITY)) {
    const message = `The solution blows up at time ${short(t)}: \`${cellOfState(model, biggest)}\` grows without bound, driven by the flow \`${fastest}\`.`;
    return new EpispecError("E511", message, "Check that flow's rate; with a fixed step, try a smaller one.");
  }
  for (const ahead of [0, 1e-3 * reach, reach / 2, reach]) {
    const probe = ahead ? y.map((value, i) => value + ahead * slope[i]) : y;
    const found = routeRates(model, equations, t + ahead, probe);
    const bad = found.findIndex((rate) => !Number.isFinite(rate));
    if (bad < 0) continue;
    const message = `The rate of the flow \`${routeName(model, routes[bad])}\` is not a finite number at time ${short(t)}.`;
    return new EpispecError(
      "E510",
      message,
      "Look for a division by zero, or a logarithm, root or power of a negative number.",
    );
  }
  const message = `The solver cannot get past time ${short(t)}, where the flow \`${fastest}\` has the rate ${short(rates[largest(rates)])}.`;
  return new EpispecError("E511", message, "A rate may be singular there, or the tolerances too tight.");
}

export function largest(values: Float64Array): number {
  return values.reduce((best, value, i) => (Math.abs(value) > Math.abs(values[best]) ? i : best), 0);
}
