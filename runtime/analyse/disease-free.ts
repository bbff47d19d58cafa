import { cellName } from "../cells.js";
import { EpispecError, type Notice } from "../error.js";
import { addToFirstPart, cellOfState, firstPart, layoutOf, scaleCell, total } from "../layout.js";
import type { Equations, Model } from "../model.js";
import { type Route, routeName, routeRates, routesOf } from "../routes.js";
import { largest } from "../solve/failure.js";
import { quoted, short } from "../words.js";
import { cellGraph, preOutbreak } from "./pre-outbreak.js";
import { Subsystem, settle } from "./settle.js";

const FIX_IT = "`disease_free` can give the state instead.";

/** The states that no rate depends on, such as a count of the dead. */
export function accumulators(model: Model): Set<number> {
  const blocks = layoutOf(model).blocks.filter((block) => block.accumulator);
  return new Set(
    blocks.flatMap((block) => Array.from({ length: block.end - block.offset }, (_, k) => block.offset + k)),
  );
}

/** The states that can be steady: not cohorts, which expire, nor accumulators. */
export function lastingStates(model: Model): number[] {
  const counts = accumulators(model);
  return layoutOf(model)
    .blocks.flatMap((block) => Array.from({ length: block.cells * block.parts }, (_, k) => block.offset + k))
    .filter((state) => !counts.has(state));
}

function flowsAt(
  model: Model,
  equations: Equations,
  y: Float64Array,
  test: (route: Route, rate: number) => boolean,
): string[] {
  const rates = routeRates(model, equations, model.time.start, y);
  const routes = routesOf(model, equations).filter(
    (route, k) => route.flow >= 0 && rates[k] !== 0 && test(route, rates[k]),
  );
  return [...new Set(routes.map((route) => routeName(model, route)))];
}

function unsettled(system: Subsystem, x: Float64Array): EpispecError {
  const { model, equations, free } = system;
  const imbalance = system.imbalance(x).map((share, k) => (share || 0) * x[k]);
  const state = free[largest(imbalance)];
  const y = system.place(x);
  const grows = imbalance[largest(imbalance)] * y[state] > 0;
  const flows = flowsAt(model, equations, y, (route, rate) => (rate > 0 === grows ? route.to : route.from) === state);
  const cause = flows.length ? `, because of the flow ${quoted(flows)}` : "";
  const message = `There is no disease-free state: with no one infected, \`${cellOfState(model, state)}\` ${grows ? "grows" : "falls"} and never settles${cause}.`;
  return new EpispecError("E521", message, `Balance that flow with another. ${FIX_IT}`);
}

function requireFiniteRates(model: Model, equations: Equations, y: Float64Array): void {
  const flows = flowsAt(model, equations, y, (_, rate) => !Number.isFinite(rate));
  if (flows.length)
    throw new EpispecError(
      "E510",
      `With no one infected, the rate of the flow ${quoted(flows)} is not a finite number.`,
    );
}

/** The state to start from, and the states that the spec fixes. */
export function startingState(
  model: Model,
  equations: Equations,
  initial: Float64Array,
  notices: Notice[],
): { y: Float64Array; fixed: Set<number> } {
  const { blocks, size } = layoutOf(model);
  const cells = cellGraph(model, equations);
  const y = new Float64Array(size);
  const amounts = preOutbreak(model, cells, initial, equations.diseaseFree ? [] : notices);
  for (const [k, { block, cell }] of cells.entries()) addToFirstPart(block, cell, y, amounts[k]);
  const fixed = new Set<number>();
  equations.diseaseFree?.((name, cell, value) => {
    const block = blocks.find((candidate) => candidate.name === name) ?? blocks[0];
    if (!Number.isFinite(value))
      throw new EpispecError(
        "E504",
        `The disease-free value of \`${cellName(model, block, cell)}\` is not a finite number.`,
      );
    scaleCell(block, cell, y, 0);
    addToFirstPart(block, cell, y, value);
    for (let k = 0; k < block.parts; k++) fixed.add(firstPart(block, cell) + k);
  });
  return { y, fixed };
}

function requireSound(model: Model, equations: Equations, start: Float64Array, y: Float64Array): void {
  const { blocks, infected } = layoutOf(model);
  const sick = new Set(infected);
  const entering = new Set(
    [start, y].flatMap((state) => flowsAt(model, equations, state, ({ from, to }) => sick.has(to) !== sick.has(from))),
  );
  if (entering.size) {
    const message = `There is no disease-free state: the flow ${quoted(entering)} moves people into or out of an infected compartment even when no one is infected.`;
    throw new EpispecError("E521", message, "Set that flow's rate to 0 to get R0 without it.");
  }
  for (const block of blocks) {
    for (let cell = 0; cell < block.cells && !block.signed; cell++) {
      const amount = total(block, cell, y);
      if (amount >= 0) continue;
      const flows = flowsAt(model, equations, y, ({ from }, rate) => rate > 0 && from === firstPart(block, cell));
      const message = `There is no disease-free state: \`${cellName(model, block, cell)}\` would be ${short(amount)}${flows.length ? `, drained by the flow ${quoted(flows)}` : ""}.`;
      throw new EpispecError("E521", message, FIX_IT);
    }
  }
  const lasting = lastingStates(model);
  const drains = flowsAt(model, equations, start, ({ to }) => to < 0);
  if (drains.length && lasting.some((state) => start[state] > 0) && lasting.every((state) => y[state] === 0)) {
    const message = `There is no disease-free state with anyone in it: with no one infected, the flow ${quoted(drains)} empties the population.`;
    throw new EpispecError("E521", message, `Add births. ${FIX_IT}`);
  }
}

/** The steady state with no one infected that the population before the outbreak comes to. */
export function diseaseFreeState(
  model: Model,
  equations: Equations,
  initial: Float64Array,
  notices: Notice[],
): Float64Array {
  const { y: start, fixed } = startingState(model, equations, initial, notices);
  const sick = new Set(layoutOf(model).infected);
  const healthy = lastingStates(model).filter((state) => !sick.has(state));
  requireFiniteRates(model, equations, start);
  const system = new Subsystem(
    model,
    equations,
    start,
    healthy.filter((state) => !fixed.has(state)),
  );
  const { x, atRest } = settle(system, system.pick(start));
  if (!atRest && !fixed.size) throw unsettled(system, x);
  const y = atRest ? system.place(x).slice() : start;
  if (fixed.size) {
    const whole = new Subsystem(model, equations, y, lastingStates(model));
    const moving = whole.imbalance(whole.pick(y)).findIndex((share) => !(Math.abs(share) < 1e-9));
    if (moving >= 0) {
      notices.push({
        code: "W520",
        message: `The state that \`disease_free\` gives is not steady: \`${cellOfState(model, whole.free[moving])}\` changes there.`,
      });
    }
  } else requireSound(model, equations, start, y);
  const counts = accumulators(model);
  const counted = flowsAt(model, equations, y, ({ to }) => counts.has(to));
  if (counted.length) {
    notices.push({
      code: "W520",
      message: `The flow ${quoted(counted)} goes on filling a compartment that nothing depends on. That compartment is left out of the steady state.`,
    });
  } else if (atRest && flowsAt(model, equations, start, ({ to }) => counts.has(to)).length) {
    // The accumulators do come to rest, and hold whoever reached them on the way.
    const withCounts = new Subsystem(
      model,
      equations,
      start,
      [...system.free, ...counts].filter((state) => !fixed.has(state) && !sick.has(state)),
    );
    const filled = settle(withCounts, withCounts.pick(start));
    if (filled.atRest) return withCounts.place(filled.x);
  }
  return y;
}
