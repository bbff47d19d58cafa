/**
 * Factorising the polynomials that models give. Nearly all are of degree 1 in some variable, and such a one is
 * irreducible once the common factor of its coefficients is out. Squares and reducible quadratics are found too.
 * Any other stays whole, which leaves a formula longer but never wrong.
 */
import {
  coefficientsIn,
  combine,
  divideExactly,
  keyOfPolynomial,
  type Polynomial,
  primitive,
  spend,
  squareRoot,
  times,
  variablesOf,
} from "./polynomial.js";

/** A polynomial with no common factor in its terms, and a positive leading one. */
export interface Factor {
  readonly polynomial: Polynomial;
  readonly key: string;
  readonly variables: ReadonlySet<string>;
  /** Its value at one fixed whole point. A factor's value divides its multiple's, which rules out most trial divisions. */
  readonly witness: bigint;
}

const point = (variable: string): bigint => BigInt(1009 + ((variable.charCodeAt(0) * 2654435761) % 100_003));

export function asFactor(polynomial: Polynomial): Factor {
  let witness = 0n;
  spend(2 * polynomial.size);
  for (const [monomial, coefficient] of polynomial) {
    let term = coefficient;
    for (let k = 0; k < monomial.length; k++) term *= point(monomial[k]);
    witness += term;
  }
  return { polynomial, key: keyOfPolynomial(polynomial), variables: variablesOf(polynomial), witness };
}

function quotient(multiple: Factor, { polynomial, witness, key }: Factor): Polynomial | undefined {
  return key === multiple.key || (witness && multiple.witness % witness)
    ? undefined
    : divideExactly(multiple.polynomial, polynomial);
}

function sumFactors(p: Polynomial): Factor[] {
  return p.size > 1 ? factorise(primitive(p).rest) : [];
}

/** Polynomials that may divide p. */
function* candidates({ polynomial, variables }: Factor): Generator<Factor> {
  const views: [string, Polynomial[]][] = [];
  for (const x of variables) {
    const coefficients = coefficientsIn(polynomial, x);
    if (coefficients.length === 2) views.length = 0;
    views.push([x, coefficients]);
    if (coefficients.length === 2) break;
  }
  for (const [, coefficients] of views)
    yield* sumFactors(coefficients.filter(({ size }) => size).reduce((a, b) => (b.size < a.size ? b : a)));
  if (views[0][1].length === 2 || polynomial.size > 300) return;
  const root = squareRoot(polynomial);
  if (root) yield asFactor(root);
  const quadratic = views.find(([, coefficients]) => coefficients.length === 3);
  if (!quadratic) return;
  const [x, [c, b, a]] = quadratic;
  const gap = squareRoot(combine(1n, times(b, b), -4n, times(a, c)));
  if (gap) yield* sumFactors(combine(2n, times(a, new Map([[x, 1n]])), 1n, combine(1n, b, 1n, gap)));
}

/** The factors of a primitive polynomial, repeated as often as they divide it. `hints` are tried first. */
export function factorise(polynomial: Polynomial, hints: readonly Factor[] = []): Factor[] {
  if (polynomial.size < 2) return [];
  const whole = asFactor(polynomial);
  for (const source of [hints, candidates(whole)]) {
    for (const factor of source) {
      const rest = factor.polynomial.size > 1 && quotient(whole, factor);
      if (rest) return [factor, ...factorise(rest, hints)];
    }
  }
  return [whole];
}
