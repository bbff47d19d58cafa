/** Strata as the runtime describes them, so that both name a cell alike. */
import { cellName } from "../../runtime/cells.js";
import type * as runtime from "../../runtime/model.js";
import type { Declaration, Model } from "./model.js";

export function dimensionsOf({ dimensions }: Model): runtime.Model["dimensions"] {
  return dimensions.length
    ? Object.fromEntries(dimensions.map(({ name, size, labels }) => [name, labels ?? size]))
    : undefined;
}

export function quantityOf({ name, indices }: Pick<Declaration, "name" | "indices">): runtime.Quantity {
  return { name, dimensions: indices.length ? indices.map(({ dimension }) => dimension.name) : undefined };
}

/** The name of one cell, as `I[3,adult]`. */
export function nameOfCell(model: Model, declaration: Pick<Declaration, "name" | "indices">, cell: number): string {
  return cellName({ dimensions: dimensionsOf(model) }, quantityOf(declaration), cell);
}
