/** Steady states by elimination: all of them at given values, and the endemic one as a formula. */

import type { ExactSearch } from "../../runtime/analyse/equilibria.js";
import type { SteadyProblem } from "../../runtime/analyse/steady.js";
import { cellsOf } from "../../runtime/cells.js";
import { layoutOf, stateName } from "../../runtime/layout.js";
import { reachable } from "../../runtime/linear/components.js";
import { denseEigenvalues } from "../../runtime/linear/eigenvalues.js";
import { magnitude } from "../../runtime/linear/vector.js";
import { type Branch, eliminate } from "../algebra/eliminate.js";
import type { Factor } from "../algebra/factorise.js";
import { attempt, collect, Intractable } from "../algebra/polynomial.js";
import { Rational } from "../algebra/rational.js";
import type { Symbols } from "../algebra/symbols.js";
import type { Compiled } from "../compile.js";
import { print } from "../expression/print.js";
import type { Expr } from "../expression/tree.js";
import { namesIn } from "../expression/walk.js";
import { steadyEquations } from "./closed-disease-free.js";
import { type Abbreviation, ExitRates, MOST_CHARACTERS } from "./closed-r0.js";
import { BUDGET } from "./closed-state.js";
import { SymbolicModel } from "./symbolic.js";
import type { Point } from "./valuation.js";

const MOST_STATES = 40;

/** The equations, with the infected states the last to be eliminated. */
function equationsOf(
  symbolic: SymbolicModel,
  problem: SteadyProblem,
  start: () => Rational[],
): { equations: Rational[]; unknowns: string[]; order: string[] } {
  const { system } = symbolic;
  if (system.size > MOST_STATES) throw new Intractable("the model is too large");
  const { equations, unknowns } = steadyEquations(symbolic, start(), problem.system.free);
  const sick = problem.infected.map((k) => unknowns[k]);
  return { equations, unknowns, order: [...unknowns.filter((x) => !sick.includes(x)).reverse(), ...sick] };
}

/** The real roots, and the real parts of those that are nearly real. */
function realRoots(coefficients: readonly number[]): number[] {
  const degree = coefficients.findLastIndex((c) => c !== 0);
  const companion = Array.from({ length: degree }, (_, i) =>
    Array.from({ length: degree }, (__, j) =>
      i ? Number(j === i - 1) : -coefficients[degree - 1 - j] / coefficients[degree],
    ),
  );
  if (!companion.flat().every(Number.isFinite)) throw new Intractable("its coefficients are too large");
  return denseEigenvalues(companion).flatMap(([re, im]) => (Math.abs(im) <= 1e-7 * Math.abs(re) ? [re] : []));
}

/** The states on a branch. Unknowns that it leaves free take the values that `guess` gives them. */
function statesOn(
  { values, last }: Branch,
  unknowns: readonly string[],
  symbols: Symbols,
  point: Point,
  guess: (k: number) => number,
): Float64Array[] {
  const position = new Map(unknowns.map((x, k) => [symbols.namesIn(Rational.variable(x))[0], k]));
  const at =
    (root: number) =>
    (name: string): number => {
      const k = position.get(name);
      return k === undefined ? (point.get(name) ?? Number.NaN) : unknowns[k] === last?.unknown ? root : guess(k);
    };
  const top = last?.coefficients.at(-1) as Rational;
  const roots = last ? realRoots(last.coefficients.map((c) => symbols.evaluate(c.over(top), at(0)))) : [0];
  return roots.map((root) =>
    Float64Array.from(unknowns, (x) => symbols.evaluate(values.get(x) ?? Rational.variable(x), at(root), 1e-13)),
  );
}

export function exactSearch({ system }: Compiled): ExactSearch {
  return (problem) =>
    attempt(BUDGET, () => {
      const symbolic = new SymbolicModel(system, (name, cell) => Rational.of(cellsOf(problem.values[name])[cell]));
      const { symbols } = symbolic;
      const { equations, unknowns, order } = equationsOf(symbolic, problem, () =>
        Array.from(problem.initial, Rational.of),
      );
      const scale = magnitude(problem.start) || 1;
      const guesses = [
        (k: number): number => problem.start[k],
        ...[0.3, 1e-2, 1e-4].map((share) => (): number => share * scale),
      ];
      return eliminate(equations, { symbols, unknowns: order })
        .flatMap((branch) =>
          (branch.values.size + Number(Boolean(branch.last)) < unknowns.length ? guesses : guesses.slice(0, 1)).flatMap(
            (guess) => statesOn(branch, unknowns, symbols, new Map(), guess),
          ),
        )
        .filter((x) => x.every(Number.isFinite) && problem.isPossible(x));
    });
}

export interface ClosedEndemic {
  /** Where there is an `equation`, the other states are given in terms of its unknown. */
  readonly state: readonly { readonly name: string; readonly value: Expr }[];
  /** a x² + b x + c = 0, with the coefficients in that order. */
  readonly equation?: { readonly unknown: string; readonly coefficients: readonly Expr[] };
  readonly abbreviations: readonly Abbreviation[];
}

/** The equation with each state's coefficient as a product of symbols, so that elimination does not multiply sums out. */
function withOpaqueCoefficients(equation: Rational, unknowns: readonly string[], exits: ExitRates): Rational {
  const isMoving = ({ variables }: Factor): boolean => unknowns.some((x) => variables.has(x));
  const regrouped = ({ polynomial }: Factor): Rational =>
    Rational.sum(
      Array.from(
        collect(polynomial, (x) => unknowns.includes(x)),
        ([monomial, p]) =>
          exits.opaque(Rational.ofPolynomial(p)).times(Rational.ofPolynomial(new Map([[monomial, 1n]]))),
      ),
    );
  return [...equation.powers.values()].reduce(
    (product, [factor, exponent]) => (exponent > 0 && isMoving(factor) ? product.times(regrouped(factor)) : product),
    Rational.of(Number(!equation.isZero)),
  );
}

/** The state with every compartment occupied, where eliminating leaves a linear or quadratic equation. */
export function closedEndemic(compiled: Compiled, problem: SteadyProblem, point: Point): ClosedEndemic | undefined {
  const { model, system, executable } = compiled;
  const derive = (opaque: boolean): ClosedEndemic | undefined => {
    const symbolic = new SymbolicModel(system);
    const { symbols } = symbolic;
    const { equations, unknowns, order } = equationsOf(symbolic, problem, () => symbolic.initialState());
    const drains = symbolic
      .at(() => Rational.ZERO)
      .matrix("V", layoutOf(executable).infected)
      .map((row, i) => row[i]);
    const exits = new ExitRates(symbols, drains, model, point);
    const admits = (factor: Factor): boolean => Rational.ofFactor(factor).sign() === undefined;
    const branches = eliminate(
      opaque ? equations.map((each) => withOpaqueCoefficients(each, unknowns, exits)) : equations,
      { symbols, unknowns: order, admits },
    );
    const [branch, ...others] = branches.filter(
      ({ values, last }) =>
        values.size + Number(Boolean(last)) === unknowns.length &&
        ![...values.values()].some((value) => value.sign() !== undefined && value.sign() !== 1),
    );
    if (
      !branch ||
      others.length ||
      (branch.last?.coefficients.length ?? 0) > 3 ||
      [...branch.values.values()].some(({ size }) => size > 400)
    )
      return undefined;
    const states = statesOn(branch, unknowns, symbols, exits.extend(point), () => Number.NaN);
    if (!states.every((x) => problem.isSteady(x, 1e-7))) return undefined;
    const factors = [...branch.values.values()].flatMap(({ powers }) =>
      Array.from(powers.values(), ([factor]) => factor),
    );
    const repeated = factors.filter(
      (factor, k) =>
        factor.polynomial.size > 2 &&
        !factor.variables.has(branch.last?.unknown ?? "") &&
        factors.findIndex(({ key }) => key === factor.key) < k,
    );
    for (const factor of repeated.sort((a, b) => a.polynomial.size - b.polynomial.size)) exits.name(factor);
    const nameOf = (x: string): string => stateName(executable, problem.system.free[unknowns.indexOf(x)]);
    const state = unknowns.flatMap((x) =>
      branch.values.has(x) ? [{ name: nameOf(x), value: exits.writer.write(branch.values.get(x) as Rational) }] : [],
    );
    const equation = branch.last && {
      unknown: nameOf(branch.last.unknown),
      coefficients: branch.last.coefficients.toReversed().map((c) => exits.writer.write(c)),
    };
    const { all } = exits;
    const used = reachable(namesIn([...state.map(({ value }) => value), ...(equation?.coefficients ?? [])]), (name) =>
      namesIn(all.find((each) => each.name === name)?.value ?? []),
    );
    return { state, equation, abbreviations: all.filter(({ name }) => used.has(name)) };
  };
  const length = ({ state, equation, abbreviations }: ClosedEndemic): number =>
    [...[...state, ...abbreviations].map(({ value }) => value), ...(equation?.coefficients ?? [])].reduce(
      (sum, each) => sum + print(each).length,
      0,
    );
  const forms = [true, false]
    .flatMap((opaque) => attempt(opaque ? BUDGET : BUDGET / 4, () => derive(opaque)) ?? [])
    .filter((form) => length(form) < 2 * MOST_CHARACTERS);
  return forms.sort((a, b) => Number(Boolean(a.equation)) - Number(Boolean(b.equation)) || length(a) - length(b))[0];
}
