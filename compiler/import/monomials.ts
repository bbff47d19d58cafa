/** A right-hand side as its printed terms, and each of those multiplied out. */
import { add, divide, multiply, negate, negated, product } from "../algebra/arithmetic.js";
import { type Expr, number, ZERO } from "../expression/tree.js";
import { keyOf } from "../expression/walk.js";

export interface Monomial {
  readonly coefficient: number;
  readonly above: readonly Expr[];
  readonly below: readonly Expr[];
}

/** A product that would give more stays whole. */
const MOST_MONOMIALS = 64;

export function termsOf(expr: Expr, sign = 1): { sign: number; term: Expr }[] {
  if (expr.kind === "binary" && (expr.operator === "+" || expr.operator === "-"))
    return [...termsOf(expr.left, sign), ...termsOf(expr.right, expr.operator === "+" ? sign : -sign)];
  const simple = expr.kind === "binary" && expr.operator === "*" ? multiply(expr.left, expr.right) : expr;
  const inner = negated(simple);
  return inner ? termsOf(inner, -sign) : [{ sign, term: expr }];
}

export function scaled(monomial: Monomial, factor: number): Monomial {
  return { ...monomial, coefficient: factor * monomial.coefficient };
}

export function multipliedOut(expr: Expr): Monomial[] {
  const whole = [{ coefficient: 1, above: [expr], below: [] }];
  if (expr.kind === "number") return [{ coefficient: expr.value, above: [], below: [] }];
  if (expr.kind === "unary" && expr.operator === "-")
    return multipliedOut(expr.operand).map((each) => scaled(each, -1));
  if (expr.kind !== "binary" || !"+-*/".includes(expr.operator)) return whole;
  const left = multipliedOut(expr.left);
  if (expr.operator === "/") return left.map((each) => ({ ...each, below: [...each.below, expr.right] }));
  const right = multipliedOut(expr.right);
  if (expr.operator !== "*") return [...left, ...right.map((each) => scaled(each, expr.operator === "+" ? 1 : -1))];
  if (left.length * right.length > MOST_MONOMIALS) return whole;
  return left.flatMap((a) =>
    right.map((b) => ({
      coefficient: a.coefficient * b.coefficient,
      above: [...a.above, ...b.above],
      below: [...a.below, ...b.below],
    })),
  );
}

/** Equal for divisors that differ only in the order of their terms. */
function divisorKey(expr: Expr): string {
  return `/${termsOf(expr)
    .map(({ sign, term }) => `${sign} ${keyOf(term)}`)
    .sort()}`;
}

export function factorKeys({ above, below }: Monomial): string[] {
  return [...above.map(keyOf), ...below.map(divisorKey)].sort();
}

/** Their sum, with the factors that all share outside the brackets. */
export function sumOf(monomials: readonly Monomial[]): Expr {
  let rest = monomials;
  const takeShared = (side: "above" | "below"): Expr[] =>
    monomials[0][side].filter((factor) => {
      const places = rest.map((each) => each[side].findIndex((other) => keyOf(other) === keyOf(factor)));
      if (places.includes(-1)) return false;
      rest = rest.map((each, k) => ({ ...each, [side]: each[side].toSpliced(places[k], 1) }));
      return true;
    });
  const [above, below] = [takeShared("above"), takeShared("below")];
  const inside = rest.reduce((sum: Expr, each) => {
    const size = divide(product([number(Math.abs(each.coefficient)), ...each.above]), product(each.below));
    return add(sum, each.coefficient < 0 ? negate(size) : size);
  }, ZERO);
  return divide(product([inside, ...above]), product(below));
}
