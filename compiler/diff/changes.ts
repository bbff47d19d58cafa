import { Rational } from "../algebra/rational.js";
import { type Change, isValueChange, ORDER } from "./change.js";
import type { Comparison } from "./comparison.js";
import { FlowChanges } from "./flow-changes.js";
import { reparameterisation } from "./reparameterise.js";
import { newInfectionChanges, structureChanges } from "./structure-changes.js";
import { valueChanges } from "./value-changes.js";

/** Everything that can alter a result, most important first. */
export function changesBetween(comparison: Comparison): Change[] {
  const { relation } = comparison.match;
  const structure = structureChanges(comparison);
  const changes = [...structure];
  let covered: ReadonlySet<string> = new Set();
  if (relation !== "equivalent") {
    const found = new FlowChanges(comparison);
    const differing = found.gaps
      .map(({ left }) => left.map((pieces) => Rational.sum(pieces.map(({ rate }) => rate))))
      .flatMap(([a, b]) => (a.isZero || b.isZero ? [a, b] : [b.over(a), ...[a, b].filter(({ size }) => size < 4)]));
    const stratified = structure.some((change) => change.kind === "strata" && (change.a === null || change.b === null));
    // Where only one model has strata, every rate has indices that the other's lacks.
    const flows = found.flows().filter(({ kind }) => !stratified || kind !== "rate");
    const renamed =
      relation === "different" && !stratified ? reparameterisation(comparison, flows, differing) : undefined;
    changes.push(...found.compartments(1), ...found.compartments(0), ...(renamed ? [renamed.change] : flows));
    covered = renamed?.covers ?? covered;
  }
  if (!structure.some(({ kind }) => kind === "infected")) changes.push(...newInfectionChanges(comparison));
  if (relation === "different" && !changes.length) {
    changes.push({
      kind: "rate",
      flows: [],
      edges: [],
      a: "",
      b: "",
      message: "The equations differ in which cells or parts a flow joins.",
    });
  }
  return [...changes, ...valueChanges(comparison, covered)].sort(
    (x, y) => ORDER.indexOf(x.kind) - ORDER.indexOf(y.kind),
  );
}

/** Structural changes count 1 each, and changes of value less than 1 all together. */
export function costOf(changes: readonly Change[]): number {
  const values = changes.filter(isValueChange).length;
  return changes.length - values + values / (values + 1);
}
