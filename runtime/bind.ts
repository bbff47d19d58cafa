import { cellsOf } from "./cells.js";
import { EpispecError } from "./error.js";
import type { Equations, Model, Values } from "./model.js";

/** A model's equations at these values, once the values that only a run can check are sound. */
export function bind(model: Model, values: Values): Equations {
  for (const { name, age } of model.compartments) {
    if (age && !cellsOf(values[`${name}.max`]).every((max) => max > 0)) {
      throw new EpispecError(
        "E504",
        `The maximum age in \`${name}\` must be above 0, but is ${values[`${name}.max`]}.`,
      );
    }
  }
  const equations = model.equations(values);
  for (const { name, times } of equations.inputs ?? []) {
    if (times.some((time, k) => k > 0 && !(time > times[k - 1]))) {
      throw new EpispecError("E504", `The times of the input \`${name}\` do not rise: ${times.join(", ")}.`);
    }
  }
  return equations;
}
