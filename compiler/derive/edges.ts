/** Where a rate or a trigger can jump during a run. */
import { EdgeKind } from "../../runtime/fit/slopes.js";
import { divide, subtract } from "../algebra/arithmetic.js";
import { type Expr, isComparison, isCondition, TIME } from "../expression/tree.js";
import { childrenOf, keyOf } from "../expression/walk.js";
import { byName } from "../model/model.js";
import { Level, Quantities } from "./quantities.js";
import type { System } from "./system.js";

export interface Edge {
  readonly kind: EdgeKind;
  readonly value: Expr;
  /** The solver must look for it: only conditions on time are known ahead. */
  readonly onState: boolean;
}

/** What a node itself jumps on, apart from the nodes inside it. */
function ownEdges(node: Expr): [EdgeKind, Expr][] {
  const [a, b] = childrenOf(node);
  const name = node.kind === "call" ? node.name : "";
  if (isComparison(node)) return [[EdgeKind.zero, subtract(a, b)]];
  if (name === "floor" || name === "ceil") return [[EdgeKind.whole, a]];
  if (name === "mod") return [[EdgeKind.whole, divide(a, b)]];
  const truths = isCondition(node) ? childrenOf(node) : name === "if" ? [a] : [];
  return truths.filter((each) => !isCondition(each)).map((each) => [EdgeKind.zero, each]);
}

/** Each comes after those inside it, so that the first to change at an instant is the cause of the rest. */
export function edgesOf(system: System): Edge[] {
  const quantities = new Quantities(system);
  const inputs = byName(system.model.inputs);
  const found = new Map<string, Edge>();
  const note = (kind: EdgeKind, value: Expr): void => {
    const level = quantities.levelOf(value);
    if (level > Level.constant) found.set(`${kind} ${keyOf(value)}`, { kind, value, onState: level === Level.state });
  };
  const seen = new Set<Expr>();
  const search = (node: Expr): void => {
    if (seen.has(node)) return;
    seen.add(node);
    childrenOf(node).forEach(search);
    for (const [kind, value] of ownEdges(node)) note(kind, value);
  };
  const triggers = system.events.flatMap(({ when }) => when ?? []);
  const roots = [...system.transfers.map(({ rate }) => rate), ...triggers];
  const needed = new Set(quantities.neededBy(roots).map(({ name }) => name));
  for (const { name, value } of system.quantities.filter((each) => needed.has(each.name))) {
    const input = inputs.get(name);
    if (!input) search(value);
    else if (!input.linear) {
      for (const time of input.tables.flatMap(({ times }) => times))
        if (time.kind !== "number") note(EdgeKind.zero, subtract(TIME, time));
      note(EdgeKind.level, value);
    }
  }
  roots.forEach(search);
  for (const trigger of triggers) if (!isCondition(trigger)) note(EdgeKind.zero, trigger);
  return [...found.values()];
}
