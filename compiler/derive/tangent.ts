/** Forward sensitivities: the derivative of a whole system along one direction in its parameters. */
import { SLOPE } from "../../runtime/fit/with-slopes.js";
import { add } from "../algebra/arithmetic.js";
import { differentiate } from "../algebra/derivative.js";
import { type Call, call, type Expr, isCondition, isNumber, number, reference, ZERO } from "../expression/tree.js";
import { childrenOf, namesIn, nodesOf } from "../expression/walk.js";
import { expressionsOf, type Value } from "../model/model.js";
import { stageCount } from "./expand.js";
import type { System } from "./system.js";

export interface Tangent {
  /** Its states are the system's and then their slopes. Its rates, initial values and assignments are the slopes of the system's. */
  readonly system: System;
  readonly slopeOf: (expr: Expr) => Expr;
}

/** `estimated` names parameters and compartments. The slopes of `extra` lie `extras` places after it. */
export function tangentOf(system: System, estimated: ReadonlySet<string>, extras: number): Tangent {
  const moving = new Set(system.states.map(({ name }) => name));
  const ofExtra = ({ name, args: [place] }: Call): Expr =>
    name === "read:extra" ? call(name, call("integer", add(childrenOf(place)[0], number(extras)))) : ZERO;
  const slopeOf = (expr: Expr): Expr =>
    differentiate(expr, ({ name, indices }) => (moving.has(name) ? reference(name + SLOPE, indices) : ZERO), ofExtra);
  const ofValue = ({ formula, table, cells }: Value): Value => ({
    formula: table ? undefined : slopeOf(formula ?? ZERO),
    table: table?.map(slopeOf),
    cells: cells && new Map(Array.from(cells, ([cell, expr]) => [cell, slopeOf(expr)])),
  });
  const setByEvents = new Set(system.events.flatMap(({ set }) => set.map(({ target }) => target.name)));
  const stored = system.stored.flatMap((each) => {
    if (
      !estimated.has(each.key) &&
      !setByEvents.has(each.name) &&
      ![...namesIn(expressionsOf(each.value))].some((name) => moving.has(name))
    )
      return [];
    moving.add(each.name);
    return [{ ...each, name: each.name + SLOPE, key: each.key + SLOPE, value: ofValue(each.value) }];
  });
  const quantities = system.quantities.flatMap((each) => {
    const value = slopeOf(each.value);
    if (isNumber(value, 0)) return [];
    moving.add(each.name);
    return [{ ...each, name: each.name + SLOPE, value }];
  });
  return {
    slopeOf,
    system: {
      ...system,
      stored: [...system.stored, ...stored],
      states: [
        ...system.states,
        ...system.states.map((each) => ({ ...each, name: each.name + SLOPE, offset: each.offset + system.size })),
      ],
      quantities: [...system.quantities, ...quantities],
      transfers: system.transfers.map((each) => ({ ...each, rate: slopeOf(each.rate) })),
      initial: system.initial.map((each) => ({ ...each, value: slopeOf(each.value) })),
      events: system.events.map((event) => ({
        ...event,
        set: event.set.map((each) => ({ ...each, value: slopeOf(each.value) })),
      })),
    },
  };
}

/** Slopes alone miss part of the change where the estimates move the time of a jump, or something that has no generated slope. */
export function hasSlopes(
  { model, stored, states, quantities, transfers, events }: System,
  estimated: ReadonlySet<string>,
): boolean {
  const moving = new Set(states.map(({ name }) => name));
  const moves = (exprs: readonly (Expr | undefined)[]): boolean =>
    exprs.some((expr) => expr && [...namesIn(expr)].some((name) => moving.has(name)));
  const setByEvents = new Set(events.flatMap(({ set }) => set.map(({ target }) => target.name)));
  for (const { name, key, value } of stored)
    if (estimated.has(key) || setByEvents.has(name) || moves(expressionsOf(value))) moving.add(name);
  for (const { name, value } of quantities) if (moves([value])) moving.add(name);
  if (model.compartments.some(({ age }) => age)) return false;
  if (model.inputs.some(({ tables }) => tables.some(({ times, values }) => moves([...times, ...values])))) return false;
  if (events.some(({ when, at }) => moves([when, ...at.flatMap(({ start, every, end }) => [start, every, end])])))
    return false;
  if ([...setByEvents].some((name) => stageCount(model, name) > 1)) return false;
  const jumps = (node: Expr): boolean =>
    isCondition(node)
      ? moves([node])
      : node.kind === "call" &&
        (node.name === "if" ? moves([node.args[0]]) : ["floor", "ceil", "mod"].includes(node.name) && moves([node]));
  const isSteep = (node: Expr): boolean => {
    const isPower = node.kind === "binary" ? node.operator === "^" : node.kind === "call" && node.name === "sqrt";
    const [base, exponent] = childrenOf(node);
    // A root of an empty compartment has no finite slope.
    return isPower && moves([base]) && !(exponent?.kind === "number" && (exponent.value >= 1 || exponent.value <= 0));
  };
  return !nodesOf(...transfers.map(({ rate }) => rate), ...quantities.map(({ value }) => value)).some(
    (node) => jumps(node) || isSteep(node),
  );
}
