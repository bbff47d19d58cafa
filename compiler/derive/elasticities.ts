import { differentiate } from "../algebra/derivative.js";
import type { Compiled } from "../compile.js";
import { evaluate } from "../expression/evaluate.js";
import { type Expr, ZERO } from "../expression/tree.js";
import { cellAt } from "../expression/walk.js";
import { withSources } from "../model/dependencies.js";
import { positionsIn } from "../model/evaluator.js";
import { environmentAt } from "./closed-r0.js";
import { tryNextGeneration } from "./closed-state.js";
import { type FreeCell, Valuation } from "./valuation.js";

/** A stratified parameter with no more cells than this has an elasticity for each, besides that of all at once. */
const MOST_CELLS = 25;

/**
 * For each free parameter, the share by which R0 changes per share of change in it; null where R0 has no slope.
 * Exact from `formula`, except for the parameters `held` out of it, and otherwise by differences.
 */
export function elasticities(
  compiled: Compiled,
  r0: number,
  formula?: Expr,
  held: readonly string[] = [],
): Record<string, number | null> {
  const { model, executable, system } = compiled;
  const valuation = new Valuation(model, executable);
  const relevant = withSources(model, [
    ...executable.parameters.filter(({ needed }) => needed).map(({ name }) => name),
    ...executable.compartments.flatMap(({ uses }) => uses ?? []),
    ...(executable.diseaseFreeUses ?? []),
  ]);
  const at = environmentAt(compiled, valuation.own);
  const slope = (cells: readonly FreeCell[]): number => {
    const [{ parameter }] = cells;
    const names = new Set(cells.map(({ name }) => name));
    if (!relevant.has(parameter.name) || cells.every(({ name }) => !valuation.own.get(name))) return 0;
    if (formula && !held.some((name) => names.has(name))) {
      const scaled = differentiate(formula, (name) =>
        name.name === parameter.name && cells.some(({ cell }) => cell === cellAt(parameter.indices, positionsIn(name)))
          ? name
          : ZERO,
      );
      return evaluate(scaled, at);
    }
    const scaledBy = (h: number): number =>
      tryNextGeneration(
        valuation,
        valuation.map((value, name) => (names.has(name) ? value * Math.exp(h) : value)),
      )?.value ?? Number.NaN;
    const h = 1e-4;
    const [up, down] = [scaledBy(h), scaledBy(-h)];
    if (Number.isNaN(up) === Number.isNaN(down)) return (up - down) / (2 * h);
    const side = Number.isNaN(up) ? -h : h;
    return (4 * (side > 0 ? up : down) - 3 * r0 - scaledBy(2 * side)) / (2 * side);
  };
  const groups = model.parameters.flatMap((parameter): [string, FreeCell[]][] => {
    const cells = valuation.free.filter((each) => each.parameter === parameter);
    const singly =
      parameter.indices.length && cells.length <= MOST_CELLS && system.size <= 400
        ? cells.map((cell): [string, FreeCell[]] => [cell.name, [cell]])
        : [];
    return cells.length ? [[parameter.name, cells], ...singly] : [];
  });
  const tidy = (value: number): number | null =>
    Number.isFinite(value) ? Number(value.toFixed(formula ? 12 : 7)) + 0 : null;
  return Object.fromEntries(groups.map(([name, cells]) => [name, tidy(slope(cells) / r0)]));
}
