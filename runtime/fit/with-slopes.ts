/** A model with its forward sensitivities, as one larger model that the usual solver can run. */
import type { OutputEquations } from "../analyse/outputs.js";
import { layoutOf } from "../layout.js";
import type { Equations, Model, Values } from "../model.js";
import { routesOf } from "../routes.js";

export const SLOPE = ".d";

/** Generated code for one direction. It reads the states and then their slopes, and values named `beta.d`. */
export interface Slopes {
  resolve(given: Partial<Values>): Values;
  equations(values: Values): Pick<Equations, "initial" | "rates" | "fire"> & OutputEquations;
}

/** Among the larger model's values and compartments, the slope of `beta` along direction 2 is `beta.d2`. */
export function valuesAlong(values: Values, direction: number): Values {
  const ending = SLOPE + direction;
  return Object.fromEntries(
    Object.entries(values).map(([name, value]) => [
      name.endsWith(ending) ? name.slice(0, -ending.length) + SLOPE : name,
      value,
    ]),
  );
}

export function withSlopes(model: Model, slopes: Slopes, count: number): Model {
  const { size } = layoutOf(model);
  const directions = Array.from({ length: count }, (_, k) => k);
  const copies = <T extends { name: string }>(items: readonly T[], more = {}): T[] => [
    ...items,
    ...directions.flatMap((k) => items.map((item) => ({ ...item, ...more, name: item.name + SLOPE + k }))),
  ];
  const pair = new Float64Array(2 * size);
  const pairOf = (y: Float64Array, direction: number): Float64Array => {
    for (let i = 0; i < size; i++) {
      pair[i] = y[i];
      pair[size + i] = y[(direction + 1) * size + i];
    }
    return pair;
  };
  const equations = (values: Values): Equations => {
    const base = model.equations(values);
    const along = directions.map((k) => slopes.equations(valuesAlong(values, k)));
    const routes = routesOf(model, base);
    const part = new Float64Array(routes.length);
    let entries = 0;
    base.jacobian.pattern(() => entries++);
    return {
      ...base,
      step: undefined,
      initial(y) {
        base.initial(y);
        for (const k of directions) along[k].initial(y.subarray((k + 1) * size));
      },
      rhs(t, y, out) {
        base.rhs(t, y, out);
        for (let k = 0, first = size; k < count; k++, first += size) {
          along[k].rates(t, pairOf(y, k), part);
          for (let i = 0; i < size; i++) out[first + i] = 0;
          for (let r = 0; r < part.length; r++) {
            const { from, to } = routes[r];
            if (from >= 0) out[first + from] -= part[r];
            if (to >= 0) out[first + to] += part[r];
          }
        }
      },
      rates(t, y, out) {
        base.rates(t, y, out);
        for (let k = 0; k < count; k++) {
          along[k].rates(t, pairOf(y, k), part);
          for (let r = 0; r < part.length; r++) out[(k + 1) * part.length + r] = part[r];
        }
      },
      routes(route) {
        const moved = (position: number, by: number): number => (position < 0 ? position : position + by);
        for (let k = 0; k <= count; k++)
          for (const { flow, cell, from, to } of routes)
            route(moved(flow, k * model.flows.length), cell, moved(from, k * size), moved(to, k * size));
      },
      // The blocks below the diagonal are left out: Newton's iteration converges without them.
      jacobian: {
        pattern(entry) {
          for (let k = 0; k <= count; k++)
            base.jacobian.pattern((row, column) => entry(row + k * size, column + k * size));
        },
        values(t, y, out) {
          base.jacobian.values(t, y, out);
          for (let k = 1; k <= count; k++) out.copyWithin(k * entries, 0, entries);
        },
      },
      fire(t, y, firing, set) {
        base.fire?.(t, y, firing, set);
        for (const k of directions)
          along[k].fire?.(t, pairOf(y, k), firing, (event, name, cell, value) =>
            set(event, name + SLOPE + k, cell, value),
          );
      },
    };
  };
  return {
    ...model,
    compartments: copies(model.compartments, { signed: true }),
    parameters: copies(model.parameters),
    flows: copies(model.flows),
    equations,
  };
}
