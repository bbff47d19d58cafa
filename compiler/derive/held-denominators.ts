/** For Rt: rates whose denominators are constants as far as derivatives go. */
import { divide } from "../algebra/arithmetic.js";
import { type Meanings, toRational } from "../algebra/from-expression.js";
import { attempt, Intractable } from "../algebra/polynomial.js";
import type { Rational } from "../algebra/rational.js";
import { Symbols } from "../algebra/symbols.js";
import { Writer } from "../algebra/to-expression.js";
import { call, type Expr, number, reference } from "../expression/tree.js";
import { mapChildren, nodesOf, substituteIndices } from "../expression/walk.js";
import { byName } from "../model/model.js";
import type { Quantity, System, Transfer } from "./system.js";

/** `held(x)` is x, with no derivative. */
export function holdDenominators(expr: Expr): Expr {
  if (expr.kind === "call" && expr.name === "ratio")
    return call("ratio", holdDenominators(expr.args[0]), call("held", expr.args[1]));
  return mapChildren(expr, holdDenominators);
}

type Quantities = ReadonlyMap<string, Quantity>;

/** The sign as written, with every declared name positive. NaN where that does not settle it. */
function writtenSign(expr: Expr, quantities: Quantities): number {
  const of = (inner: Expr): number => writtenSign(inner, quantities);
  if (expr.kind === "number") return Math.sign(expr.value);
  if (expr.kind === "name") {
    const quantity = quantities.get(expr.name);
    return quantity ? of(quantity.value) : 1;
  }
  if (expr.kind === "sum") return of(expr.body);
  if (expr.kind === "unary") return expr.operator === "-" ? -of(expr.operand) : Number.NaN;
  if (expr.kind === "call") {
    if (expr.name === "ratio") return of(expr.args[0]) * of(expr.args[1]);
    return ["exp", "sqrt", "abs", "input"].includes(expr.name) ? 1 : Number.NaN;
  }
  if (expr.kind !== "binary") return 1;
  const [a, b] = [of(expr.left), expr.operator === "-" ? -of(expr.right) : of(expr.right)];
  if (expr.operator === "*" || expr.operator === "/") return a * b;
  return (expr.operator === "^" ? a > 0 : "+-".includes(expr.operator) && a === b) ? a : Number.NaN;
}

/** A factor of a rate with a negative exponent is a denominator: exp(-k I) is 1 / exp(k I). */
function holdReciprocals(expr: Expr, quantities: Quantities): Expr {
  const hold = (factor: Expr): Expr => holdReciprocals(factor, quantities);
  const isNegative = (exponent: Expr): boolean => writtenSign(exponent, quantities) < 0;
  if (expr.kind === "name") {
    const quantity = quantities.get(expr.name);
    const value = quantity && hold(quantity.value);
    return value && value !== quantity.value ? substituteIndices(value, quantity.indices, expr.indices) : expr;
  }
  if (expr.kind === "binary") {
    if (expr.operator === "^") return isNegative(expr.right) ? call("held", expr) : expr;
    if (expr.operator !== "*" && expr.operator !== "/") return expr;
    const [left, right] = [hold(expr.left), expr.operator === "*" ? hold(expr.right) : expr.right];
    return left === expr.left && right === expr.right ? expr : { ...expr, left, right };
  }
  if (expr.kind === "sum") {
    const body = hold(expr.body);
    return body === expr.body ? expr : { ...expr, body };
  }
  if (expr.kind !== "call") return expr;
  if (expr.name === "exp") return isNegative(expr.args[0]) ? call("held", expr) : expr;
  const args = expr.args.map((arg, k) =>
    (expr.name === "if" ? k > 0 : expr.name === "ratio" && k === 0) ? hold(arg) : arg,
  );
  return args.every((arg, k) => arg === expr.args[k]) ? expr : { ...expr, args };
}

/** Each unstratified rate as one cancelled fraction, so that Rt does not depend on how it was written. */
export function canonicalTransfers(system: System): Transfer[] {
  const symbols = new Symbols();
  const quantities = byName(system.quantities);
  const known = new Map<string, Rational>();
  let divides = false;
  const meanings: Meanings = {
    symbols,
    lookUp(name, positions) {
      const quantity = quantities.get(name);
      if (quantity?.indices.length) throw new Intractable("it is stratified");
      if (!quantity || nodesOf(quantity.value).some((node) => node.kind === "call" && node.name === "input"))
        return symbols.named(`${name} ${positions}`, reference(name, positions.map(number)));
      known.set(name, known.get(name) ?? toRational(quantity.value, meanings));
      return known.get(name) as Rational;
    },
    special(expr) {
      divides ||= expr.kind === "call" && expr.name === "ratio";
      // Deciding a condition assumes positive values, which a run need not have.
      if (expr.kind === "call" ? ["min", "max", "abs", "if"].includes(expr.name) : /^[<>=!]/.test(expr.operator))
        throw new Intractable("it switches");
      return undefined;
    },
  };
  return system.transfers.map((transfer) => {
    known.clear();
    divides = false;
    const canonical = transfer.indices.length
      ? undefined
      : attempt(20_000, () => {
          const rate = toRational(transfer.rate, meanings);
          const below = rate.part((_, exponent) => exponent < 0).toThe(-1);
          const writer = new Writer(symbols);
          return divide(writer.write(rate.times(below)), writer.write(below));
        });
    const rate = canonical && divides ? system.translate(canonical) : transfer.rate;
    return { ...transfer, rate: holdReciprocals(rate, quantities) };
  });
}
