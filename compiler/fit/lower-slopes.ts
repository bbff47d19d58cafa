import { EXTRA } from "../../runtime/analyse/outputs.js";
import type { Slopes } from "../../runtime/fit/with-slopes.js";
import { load } from "../../runtime/load.js";
import type { System } from "../derive/system.js";
import { tangentOf } from "../derive/tangent.js";
import { routinesModule, scriptOf } from "../emit/javascript/module.js";
import { initialState, prepareTransfers, ratesOf } from "../emit/lower.js";
import { lowerEvents } from "../emit/lower-events.js";
import { Lowering } from "../emit/lowering.js";
import type { Expr } from "../expression/tree.js";

/** Generated code for the slopes of a system and of these columns. */
export function slopesOf(
  original: System,
  estimated: ReadonlySet<string>,
  columns: readonly Expr[],
  counters: number,
): Slopes {
  const { system, slopeOf } = tangentOf(original, estimated, EXTRA.counters + 2 * counters);
  const lowering = new Lowering(system);
  lowering.add("initial", initialState({ ...system, states: original.states }));
  lowering.add("rates", ratesOf(prepareTransfers(lowering).named), true);
  lowering.add(
    "outputs",
    columns.map((column) => ({ kind: "write", array: "out", operator: "=", value: slopeOf(system.translate(column)) })),
    true,
  );
  lowerEvents(lowering, []);
  return load(scriptOf(routinesModule(lowering.finish(), true)));
}
