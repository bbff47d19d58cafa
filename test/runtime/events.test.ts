import { expect, test } from "vitest";
import { expectNear, solve } from "../support/specs.js";

const still = (events, rest = {}) => ({ compartments: { A: 1, B: 2 }, events, ...rest });
const growing = (events) => ({
  compartments: { I: 1, C: 0 },
  parameters: { r: 0.2 },
  flows: { growth: { to: "I", rate: "r * I" } },
  events,
});

test("assignments are simultaneous, and a row shows the state after its event", async () => {
  const run = await solve(still({ swap: { at: [0, 3], set: { A: "B", B: "A" } } }), { times: [0, 2, 3] });
  expect(run.A).toEqual([2, 2, 1]);
});

test("a repeating event meets the rows despite rounding", async () => {
  const run = await solve(still({ tick: { at: { start: 0.1, every: 0.1, end: 0.7 }, set: { A: "A + 1" } } }), {
    end: 0.9,
    step: 0.1,
  });
  expect(run.A).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 8, 8]);
});

test("events at one instant read the state before it, and may not disagree", async () => {
  const run = await solve(still({ a: { at: 5, set: { A: "B" } }, b: { when: "t >= 5", set: { B: "A" } } }), {
    times: [5],
  });
  expect([run.A, run.B]).toEqual([[2], [1]]);
  await expect(solve(still({ a: { at: 5, set: { A: 3 } }, b: { at: 5, set: { A: 4 } } }))).rejects.toThrow(
    /time 5.*`b` sets `A` to 4, and `a` sets it to 3/,
  );
});

test("triggers that an event turns true fire next", async () => {
  const run = await solve(still({ a: { at: 1, set: { A: 5 } }, b: { when: "A > 4", set: { B: "A * 2" } } }), {
    times: [1],
  });
  expect([run.B, run.events]).toEqual([
    [10],
    [
      { name: "a", time: 1 },
      { name: "b", time: 1 },
    ],
  ]);
});

test("a trigger that holds at the start fires only with at_start", async () => {
  const run = await solve(
    still({ a: { when: "t >= 0", set: { A: 9 } }, b: { when: "t >= 0", at_start: true, set: { B: 9 } } }),
    { times: [0, 1] },
  );
  expect([run.A, run.B]).toEqual([
    [1, 1],
    [9, 9],
  ]);
});

test.each(["auto", "stiff"])("%s locates each firing on the solution", async (method) => {
  const run = await solve(growing({ cull: { when: "I > 100", set: { I: 10 } } }), { method, times: [40] });
  expectNear(
    run.events.map(({ time }) => time),
    [5 * Math.log(100), 5 * Math.log(1000)],
    1e-7,
  );
  expect(
    (await solve(growing({ cull: { when: "I > 100", once: true, set: { I: 10 } } }), { method, times: [40] })).events,
  ).toHaveLength(1);
});

test("a narrow window, and a peak that barely passes the threshold, both fire", async () => {
  const window = await solve(growing({ mark: { when: "I > 100 and I < 100.0001", set: { C: "t" } } }), { times: [40] });
  expectNear(window.C, [5 * Math.log(100)], 1e-7);
  const arch = {
    compartments: { X: 0, C: 0 },
    parameters: { v: 10 },
    flows: { f: { to: "X", rate: "v - t" } },
    events: { mark: { when: "X > 49.9999", set: { C: "t" } } },
    time: { end: 1000 },
  };
  expectNear((await solve(arch, { times: [15] })).C, [10 - Math.sqrt(0.0002)], 1e-7);
});

test("a column shows a parameter as events change it, and an event may schedule another", async () => {
  const spec = growing({
    start: { when: "I > 2", once: true, set: { r: 0, lift: "t + 10" } },
    stop: { at: "lift", set: { r: 0.1 } },
  });
  const run = await solve({ ...spec, parameters: { r: 0.2, lift: 1e9 } }, { times: [1, 13, 14], columns: "r" });
  expect(run.r).toEqual([0.2, 0, 0.1]);
});

test("each cell of a stratified event has its own trigger", async () => {
  const run = await solve(
    `
    dimensions: { g: 3 }
    compartments: { "X[g]": 0 }
    parameters: { "v[a in g]": a }
    flows:
      f[a in g]: { to: "X[a]", rate: "v[a]" }
    events:
      stop[a in g]:
        where: a > 1
        when: X[a] >= 6
        set: { "v[a]": 0 }`,
    { times: [10] },
  );
  expectNear([run["X[1]"], run["X[2]"], run["X[3]"]].flat(), [10, 6, 6]);
  expect(run.events.map(({ name }) => name)).toEqual(["stop[3]", "stop[2]"]);
});

test.each([
  [
    still({
      go: { at: 1, set: { A: -1 } },
      up: { when: "A < 0", set: { A: 5 } },
      down: { when: "A > 2", set: { A: -1 } },
    }),
  ],
  [growing({ hold: { when: "I > 100", set: { I: 100 } } })],
  [growing({ on: { when: "I > 100", set: { r: -0.1 } }, off: { when: "I < 100", set: { r: 0.2 } } })],
])("endless firing %# is an error", async (spec) => {
  await expect(solve(spec)).rejects.toThrow(/again and again/);
});

test("inputs hold their ends, may use parameters and dates, and are never stepped over", async () => {
  const run = await solve(
    `
    time: { origin: 2020-03-01 }
    parameters: { top: 3 }
    inputs:
      steps: { times: [0, 2020-03-11, 10.001], values: [1, 1000, 2], interpolate: step }
      ramp: { times: [5, 15], values: [1, top], interpolate: linear }
    compartments: { A: 0, B: 0, C: 0 }
    flows:
      a: { to: A, rate: steps }
      b: { to: B, rate: ramp }
      c: { to: C, rate: ramp > 2.5 }`,
    { times: [10, 20], columns: "A,B,C,steps" },
  );
  expectNear([run.A[1], run.B[1], run.C[1], run.steps[0]], [30.998, 40, 7.5, 1000], 1e-9);
});

test("a trigger on time and a timed event at one instant both show in its row", async () => {
  const events = { a: { when: "t > 25", set: { X: 1 } }, b: { at: 25, set: { Y: 1 } } };
  const { X, Y } = await solve({ compartments: { X: 0, Y: 0 }, flows: {}, events }, { times: [25] });
  expect([X, Y]).toEqual([[1], [1]]);
});
