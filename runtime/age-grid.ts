import type { Notice } from "./error.js";
import { layoutOf } from "./layout.js";
import type { Equations, Model, Values } from "./model.js";
import { routeRates, routesOf } from "./routes.js";

/** Where a cell is crossed in 1.5 mean waiting times, the share who survive it is wrong by 0.1%. */
const FASTEST = 1.5;

/** Notices for age grids whose cells are too wide for the rates out of them, at ages that people reach. */
export function coarseGrids(model: Model, values: Values, equations: Equations): Notice[] {
  const { blocks, size } = layoutOf(model);
  const aged = blocks.filter(({ age }) => age);
  if (!aged.length) return [];
  const y = new Float64Array(size);
  equations.initial(y);
  for (const { offset, end } of aged) y.fill(1, offset, end);
  const rates = routeRates(model, equations, model.time.start, y);
  const hazard = new Float64Array(size + 1);
  for (const [k, { flow, from }] of routesOf(model, equations).entries()) if (flow >= 0) hazard[from + 1] += rates[k];
  return aged.flatMap(({ name, offset, parts }) => {
    const widths = values[`${name}.width`] as Float64Array;
    for (let cell = 0, lost = 0; 3 * cell < parts && lost < 5; cell++) {
      const crossing = hazard[offset + 3 * cell + 2] * widths[cell];
      if (crossing > FASTEST)
        return [
          {
            code: "W513",
            message: `The age grid of \`${name}\` is too coarse for the rates out of it. Set \`age.cells\` to ${Math.ceil((parts * crossing) / 3)}.`,
          },
        ];
      lost += crossing;
    }
    return [];
  });
}
