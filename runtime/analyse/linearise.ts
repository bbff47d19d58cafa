import { layoutOf } from "../layout.js";
import { Assembly, type Sparse } from "../linear/sparse.js";
import type { Entries, Model } from "../model.js";

const assemblies = new WeakMap<Model, Map<string, Assembly>>();

/** A reusable matrix over some of a model's states. `key` must tell apart both the entries and the states. */
export function assemblyOver(model: Model, key: string, entries: Entries, states: readonly number[]): Assembly {
  const known = assemblies.get(model) ?? new Map<string, Assembly>();
  assemblies.set(model, known);
  let assembly = known.get(key);
  if (!assembly) {
    const position = new Int32Array(layoutOf(model).size).fill(-1);
    for (const [k, state] of states.entries()) position[state] = k;
    assembly = new Assembly(entries, states.length, (state) => position[state]);
    known.set(key, assembly);
  }
  return assembly;
}

/**
 * Derivatives as infection tends to 0 from above. They differ from those at 0 itself in `if(I > 0, …)`,
 * in `max(0, I)`, and in a stage's share of an empty compartment.
 */
export function linearise(
  model: Model,
  assembly: Assembly,
  entries: Entries,
  y: Float64Array,
  t = model.time.start,
): Sparse {
  const { infected } = layoutOf(model);
  const at = (trace: number): Float64Array => {
    const state = y.slice();
    for (const i of infected) state[i] ||= trace;
    return assembly.update(entries, t, state).values.slice();
  };
  const values = at(0);
  if (infected.every((i) => y[i] !== 0)) return { ...assembly.matrix, values };
  const [near, nearer] = [at(1e-40), at(1e-50)];
  nearer.forEach((limit, k) => {
    const settled = Math.abs(limit - near[k]) <= 1e-30 + 1e-9 * Math.abs(limit);
    if (settled && !(Math.abs(limit - values[k]) <= 1e-30 + 1e-9 * Math.abs(limit)))
      values[k] = Math.abs(limit) > 1e-30 ? limit : 0;
    // A slope that grows like 1 / I comes from 0/0, and is 0. One that grows more slowly is a root's, and infinite.
    else if (limit / near[k] > 1.5 && limit / near[k] < 1e9 && Math.abs(near[k]) > 1e-9)
      values[k] = Number.POSITIVE_INFINITY;
  });
  return { ...assembly.matrix, values };
}
