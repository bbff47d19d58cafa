/** For Rt: rates whose denominators are constants as far as derivatives go. */
import { divide } from "../algebra/arithmetic.js";
import { type Meanings, toRational } from "../algebra/from-expression.js";
import { attempt, Intractable } from "../algebra/polynomial.js";
import type { Rational } from "../algebra/rational.js";
import { Symbols } from "../algebra/symbols.js";
import { Writer } from "../algebra/to-expression.js";
import { call, type Expr, number, reference } from "../expression/tree.js";
import { mapChildren, nodesOf } from "../expression/walk.js";
import { byName } from "../model/model.js";
import type { System, Transfer } from "./system.js";

/** `held(x)` is x, with no derivative. */
export function holdDenominators(expr: Expr): Expr {
  if (expr.kind === "call" && expr.name === "ratio")
    return call("ratio", holdDenominators(expr.args[0]), call("held", expr.args[1]));
  return mapChildren(expr, holdDenominators);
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
    return canonical && divides ? { ...transfer, rate: system.translate(canonical) } : transfer;
  });
}
