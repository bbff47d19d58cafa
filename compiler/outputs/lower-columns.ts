import type { OutputScript } from "../../runtime/load.js";
import type { Parameter } from "../../runtime/model.js";
import type { Compiled } from "../compile.js";
import { Gradients } from "../derive/gradient.js";
import { canonicalTransfers, holdDenominators } from "../derive/held-denominators.js";
import { matrixOf } from "../derive/matrices.js";
import type { Quantities } from "../derive/quantities.js";
import type { Transfer } from "../derive/system.js";
import { routinesModule, scriptOf } from "../emit/javascript/module.js";
import { addMatrix } from "../emit/lower.js";
import { Lowering } from "../emit/lowering.js";
import { loops } from "../emit/program.js";
import { dependenciesOf } from "../model/dependencies.js";
import type { Column, ColumnReader } from "./columns.js";

/** Outputs with their code as text, so that they can be sent to a worker. */
export interface OutputPlan extends OutputScript {
  /** The parameters that the columns read. */
  readonly needs: readonly Parameter[];
}

/** What F and V are made from. For Rt, each rate's denominator is held fixed. */
export function infectionTerms(
  quantities: Quantities,
  number: "R0" | "Rt",
): { transfers: Transfer[]; gradients: Gradients } {
  const { system } = quantities;
  const transfers = number === "Rt" ? canonicalTransfers(system) : system.transfers;
  return {
    transfers: transfers.map((each) => ({ ...each, rate: quantities.withoutSums(each.rate, each.name) })),
    gradients: new Gradients(quantities, number === "Rt" ? holdDenominators : undefined),
  };
}

export function planOutputs(
  { system, model, executable }: Compiled,
  columns: readonly Column[],
  reader: Pick<ColumnReader, "problems" | "counters" | "uses">,
): OutputPlan {
  reader.problems.throwErrors();
  const lowering = new Lowering(system);
  const writes = columns.flatMap(({ indices, value }) =>
    loops(indices, [{ kind: "write", array: "out", operator: "=", value: system.translate(value) }]),
  );
  lowering.add("outputs", writes, true);
  if (reader.uses.Rt) {
    const { transfers, gradients } = infectionTerms(lowering.quantities, "Rt");
    for (const name of ["F", "V"] as const) addMatrix(lowering, name, matrixOf(name, system, transfers, gradients));
  }
  const read = dependenciesOf(
    model,
    columns.map(({ value }) => value),
  );
  return {
    count: columns.reduce((count, { names }) => count + names.length, 0),
    counters: reader.counters,
    usesR0: reader.uses.R0,
    script: scriptOf(routinesModule(lowering.finish())),
    needs: executable.parameters.filter(({ name }) => read.has(name)),
  };
}
