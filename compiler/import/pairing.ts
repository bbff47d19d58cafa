/** From differential equations to flows with the same sum: a term that leaves one compartment and enters another is one flow. */
import { groupBy } from "../collections.js";
import type { Expr } from "../expression/tree.js";
import { namesIn } from "../expression/walk.js";
import type { DraftFlow } from "./draft.js";
import { factorKeys, type Monomial, multipliedOut, scaled, sumOf, termsOf } from "./monomials.js";

interface Printed {
  readonly home: string;
  readonly sign: number;
  readonly term: Expr;
  readonly monomials: readonly Monomial[];
}

/** What an equation still has of one product. */
interface Entry {
  readonly printed: Printed;
  readonly monomial: Monomial;
  readonly key: string;
  left: number;
}

/** A term that has no partner. A loss has a negative coefficient. */
export interface Unpaired {
  readonly home: string;
  readonly monomial: Monomial;
  readonly printed: Expr;
}

const keyOfMonomial = (monomial: Monomial): string => factorKeys(monomial).join(" ");

/** A remainder without the error of rounding: shares of 0.3 and 0.7 use up the whole, and 2.002 less 2 is 0.002. */
function settled(value: number, amount: number): number {
  const short = [0, Number(value.toPrecision(8))];
  return short.find((each) => Math.abs((each - value) / amount) < 5e-15) ?? value;
}

function ledgerOf(home: string, rightSide: Expr): Map<string, Entry> {
  const ledger = new Map<string, Entry>();
  for (const { sign, term } of termsOf(rightSide)) {
    const printed = { home, sign, term, monomials: multipliedOut(term).map((each) => scaled(each, sign)) };
    for (const monomial of printed.monomials) {
      const key = keyOfMonomial(monomial);
      const entry = ledger.get(key) ?? { printed, monomial, key, left: 0 };
      entry.left += monomial.coefficient;
      ledger.set(key, entry);
    }
  }
  return ledger;
}

/** The term as printed where these are all of it. `sign` is -1 for a loss. */
function rateOf({ sign: own, term, monomials }: Printed, parts: readonly Monomial[], sign: number): Expr {
  const whole =
    own === sign &&
    parts.length === monomials.length &&
    parts.every((part) =>
      monomials.some((each) => each.coefficient === part.coefficient && keyOfMonomial(each) === keyOfMonomial(part)),
    );
  return whole ? term : sumOf(parts.map((each) => scaled(each, sign)));
}

export function pairTerms(equations: ReadonlyMap<string, Expr>): { flows: DraftFlow[]; unpaired: Unpaired[] } {
  const ledgers = new Map(Array.from(equations, ([home, rightSide]) => [home, ledgerOf(home, rightSide)]));
  const entries = (): Entry[] =>
    [...ledgers.values()].flatMap((ledger) => [...ledger.values()].filter(({ left }) => left !== 0));
  const statesIn = ({ above }: Monomial): string[] => [...namesIn(above)].filter((name) => equations.has(name)).sort();
  // The -p in a gain of (1 - p) k E is not a loss: that product, too, comes from E. The -g in (b S - g) I is one.
  const wholeOf = ({ printed, monomial }: Entry): Monomial | undefined =>
    printed.sign > 0
      ? printed.monomials.find((each) => each.coefficient > 0 && String(statesIn(each)) === String(statesIn(monomial)))
      : undefined;

  const sources = new Map<string, string>();
  const losses = entries().filter((entry) => entry.left < 0 && !wholeOf(entry));
  const isOwn = ({ monomial, printed }: Entry): boolean => statesIn(monomial).includes(printed.home);
  for (const { key, printed } of [...losses.filter((each) => !isOwn(each)), ...losses.filter(isOwn)])
    sources.set(key, printed.home);
  const shares = new Set<string>();
  for (const entry of entries().filter(({ left }) => left < 0)) {
    const { printed, key } = entry;
    const whole = wholeOf(entry);
    const source = whole && sources.get(keyOfMonomial(whole));
    if (!source || source === printed.home || (sources.get(key) ?? source) !== source) continue;
    sources.set(key, source);
    shares.add(key);
  }

  const moves: { from: string; printed: Printed; monomial: Monomial }[] = [];
  for (const entry of entries().sort(
    (a, b) => Math.sign(b.left) * Number(shares.has(b.key)) - Math.sign(a.left) * Number(shares.has(a.key)),
  )) {
    const { printed, monomial, key } = entry;
    const from = sources.get(key);
    const ledger = ledgers.get(from ?? "");
    if (!from || !ledger || from === printed.home) continue;
    const source = ledger.get(key) ?? {
      ...entry,
      printed: { home: from, sign: 0, term: printed.term, monomials: [] },
      left: 0,
    };
    const amount = shares.has(key) ? entry.left : Math.max(0, Math.min(entry.left, -source.left));
    if (!amount) continue;
    ledger.set(key, source);
    [entry.left, source.left] = [settled(entry.left - amount, amount), settled(source.left + amount, amount)];
    moves.push({ from, printed, monomial: { ...monomial, coefficient: amount } });
  }

  const flows: DraftFlow[] = [];
  const order = [...equations.keys()];
  for (const own of groupBy(moves, (move) => move.printed)) {
    const [{ printed }] = own;
    for (const parts of groupBy(own, (move) => move.from))
      flows.push({
        from: parts[0].from,
        to: printed.home,
        rate: rateOf(
          printed,
          parts.map(({ monomial }) => monomial).sort((a, b) => Math.sign(b.coefficient) - Math.sign(a.coefficient)),
          1,
        ),
      });
  }
  flows.sort((a, b) => order.indexOf(a.to ?? "") - order.indexOf(b.to ?? ""));
  const unpaired: Unpaired[] = [];
  for (const own of groupBy(entries(), (entry) => entry.printed)) {
    const [{ printed }] = own;
    const { home } = printed;
    const rest = own.map(({ monomial, left }) => ({ ...monomial, coefficient: left }));
    for (const parts of rest.every(({ coefficient }) => coefficient < 0) ? rest.map((each) => [each]) : [rest]) {
      const sign = Math.sign(parts[0].coefficient);
      const rate = rateOf(printed, parts, sign);
      flows.push(sign < 0 ? { from: home, rate } : { to: home, rate });
      unpaired.push(
        ...parts
          .filter(({ coefficient }) => coefficient * sign > 0)
          .map((monomial) => ({ home, monomial, printed: printed.term })),
      );
    }
  }
  return { flows: [...flows.filter(({ from }) => !from), ...flows.filter(({ from }) => from)], unpaired };
}
