/** The disease-free state, F and V as formulas, each checked against the numbers before anyone sees it. */

import { type NextGeneration, nextGeneration } from "../../runtime/analyse/r0.js";
import { unlessRefused } from "../../runtime/error.js";
import { layoutOf } from "../../runtime/layout.js";
import { toDense } from "../../runtime/linear/matrix.js";
import { scatter } from "../../runtime/scatter.js";
import type { Matrix } from "../algebra/linear.js";
import { attempt, Intractable, withBudget } from "../algebra/polynomial.js";
import type { Rational } from "../algebra/rational.js";
import type { Compiled } from "../compile.js";
import { closedDiseaseFree } from "./closed-disease-free.js";
import { SymbolicModel } from "./symbolic.js";
import { type Point, Valuation } from "./valuation.js";

const MOST_SYMBOLIC_INFECTED = 60;
export const MOST_SYMBOLIC_STATES = 400;
const GUESSES = 12;
export const BUDGET = 400_000;

/** The linearisation at the disease-free state, in symbols. */
export interface ClosedState {
  readonly symbolic: SymbolicModel;
  readonly diseaseFree: readonly Rational[];
  /** The point that it was derived at and checked against. */
  readonly point: Point;
  readonly numeric: NextGeneration;
  /** Parameters whose value, 0 or 1, changes the model's structure, and which are therefore not symbols. */
  readonly held: readonly string[];
}

export function tryNextGeneration(valuation: Valuation, point: Point): NextGeneration | undefined {
  return unlessRefused(() => nextGeneration(valuation.executable, valuation.valuesAt(point)));
}

/** The spec's point, with a made-up value for each empty parameter. */
export function filledPoint(valuation: Valuation, variant = 0): Point {
  return valuation.map((value, name) =>
    Number.isNaN(value)
      ? scatter(`${name} ${variant}`) * (variant % 2 ? 1000 ** Math.round(scatter(`${variant} ${name}`)) : 1)
      : value,
  );
}

export function isClose(a: number, b: number, floor = 0): boolean {
  return Math.abs(a - b) <= 1e-7 * Math.abs(b) + floor;
}

/** The symbolic disease-free state. Unless a `general` model is given, a parameter may be held at 0 or 1 to find it. */
export function closedState({ model, system, executable }: Compiled, general?: SymbolicModel): ClosedState {
  if (system.size > MOST_SYMBOLIC_STATES)
    throw new Intractable(`the model has more than ${MOST_SYMBOLIC_STATES} states`);
  const valuation = new Valuation(model, executable);
  const point = Array.from({ length: GUESSES }, (_, variant) => filledPoint(valuation, variant)).find(
    (each, k) =>
      k === GUESSES - 1 || ![...valuation.own.values()].some(Number.isNaN) || tryNextGeneration(valuation, each),
  ) as Point;
  const numeric = nextGeneration(executable, valuation.valuesAt(point));
  const attemptWith = (held: readonly string[]): ClosedState => {
    const cells = new Set(
      valuation.free
        .filter(({ name }) => held.includes(name))
        .map(({ parameter, cell }) => `${parameter.name} ${cell}`),
    );
    const symbolic =
      general ?? new SymbolicModel(system, (name, cell, own) => (cells.has(`${name} ${cell}`) ? own() : undefined));
    const diseaseFree = closedDiseaseFree(symbolic, { executable, point, ...numeric });
    const inflow = symbolic.at((state) => diseaseFree[state]).rhs(layoutOf(executable).infected);
    if (!model.diseaseFree.length && inflow.some((rate) => !rate.isZero))
      throw new Intractable("a disease-free state exists only for special values");
    return { symbolic, diseaseFree, point, numeric, held };
  };
  try {
    return withBudget(BUDGET, () => attemptWith([]));
  } catch (error) {
    const edges = [[0], [0, 1]].map((values) =>
      [...point.keys()].filter((name) => values.includes(point.get(name) ?? -1)),
    );
    if (!(error instanceof Intractable) || general) throw error;
    // The fewest parameters that must be held: first all that might, and then each in turn is set free.
    const works = (held: readonly string[]): ClosedState | undefined => attempt(BUDGET / 4, () => attemptWith(held));
    let best = edges[1].length <= 20 ? (works(edges[0]) ?? works(edges[1])) : undefined;
    for (const name of best?.held ?? []) best = works(best?.held.filter((other) => other !== name) ?? []) ?? best;
    if (!best) throw error;
    return best;
  }
}

/** F and V at the disease-free state. */
export function closedMatrices(
  { executable, model }: Compiled,
  { symbolic, diseaseFree, point, numeric }: ClosedState,
): { F: Matrix; V: Matrix } {
  const { infected } = layoutOf(executable);
  if (model.compartments.some(({ age }) => age)) throw new Intractable("it depends on age within a compartment");
  if (infected.length > MOST_SYMBOLIC_INFECTED)
    throw new Intractable(`there are more than ${MOST_SYMBOLIC_INFECTED} infected states`);
  const state = symbolic.at((index) => diseaseFree[index]);
  const [F, V] = (["F", "V"] as const).map((name) => {
    const [matrix, numbers] = [withBudget(BUDGET, () => state.matrix(name, infected)), toDense(numeric[name])];
    const floor = 1e-12 * Math.max(...numbers.flat().map(Math.abs));
    const agrees = (entry: Rational, i: number, j: number): boolean =>
      isClose(
        symbolic.symbols.evaluate(entry, (symbol) => point.get(symbol) ?? Number.NaN),
        numbers[i][j],
        floor,
      );
    if (!matrix.every((row, i) => row.every((entry, j) => agrees(entry, i, j))))
      throw new Intractable(`the symbolic ${name} does not hold at these values`);
    return matrix;
  });
  return { F, V };
}
