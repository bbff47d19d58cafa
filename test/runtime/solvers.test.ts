import dopri from "dopri";
import { describe, expect, test } from "vitest";
import { loadModel } from "../../compiler/index.js";
import { simulate } from "../../runtime/index.js";
import { DormandPrince } from "../../runtime/solve/dormand-prince.js";
import { FixedStep } from "../../runtime/solve/fixed-step.js";
import { Integration } from "../../runtime/solve/integration.js";
import { Radau } from "../../runtime/solve/radau.js";
import { expectNear, modelOf, SIR, sirWith, solve } from "../support/specs.js";

const one = (rate, initial = 1) => ({ compartments: { X: initial }, flows: { f: { to: "X", rate } } });

describe("order of convergence", () => {
  // y' = -2 t y², so y = 1 / (1 + t²).
  const matrix = { size: 1, starts: Int32Array.of(0, 1), rows: Int32Array.of(0), values: new Float64Array(1) };
  const problem = (atol) => ({
    rhs: (t, y, out) => out.fill(-2 * t * y[0] ** 2),
    jacobian: (t, y) => matrix.values.fill(-4 * t * y[0]) && matrix,
    rtol: 1e-14,
    atol: Float64Array.of(atol),
    end: 9,
  });

  /** Takes every step at the size given, with Newton's iteration still run to convergence. */
  function radau() {
    const stepper = new Radau(problem(1e-14), 1);
    stepper.error = () => 0.5;
    return stepper;
  }

  test.each([
    ["euler", 1, 1, (h) => new FixedStep(problem(1), 1, true, 0, h)],
    ["rk4", 4, 4, (h) => new FixedStep(problem(1), 1, false, 0, h)],
    ["rk45", 5, 5, () => new DormandPrince(problem(1), 1)],
    ["stiff", 5, 4, radau],
  ])("%s has order %d, and %d between steps", (_, order, denseOrder, create) => {
    const errors = [40, 80].map((steps) => {
      const stepper = create(2 / steps);
      const middle = new Float64Array(1);
      let [atSteps, between] = [0, 0];
      stepper.restart(0, Float64Array.of(1));
      for (let k = 1; k <= steps; k++) {
        stepper.h = 2 / steps;
        expect([stepper.step((2 * k) / steps), stepper.t]).toEqual([true, (2 * k) / steps]);
        const t = (2 * (k - 0.6)) / steps;
        stepper.interpolate(t, middle, 0);
        atSteps = Math.max(atSteps, Math.abs(stepper.y[0] - 1 / (1 + stepper.t ** 2)));
        between = Math.max(between, Math.abs(middle[0] - 1 / (1 + t * t)));
      }
      return [atSteps, between];
    });
    expect(Math.log2(errors[0][0] / errors[1][0])).toBeGreaterThan(order - 0.2);
    expect(Math.log2(errors[0][1] / errors[1][1])).toBeGreaterThan(denseOrder - 0.3);
  });
});

describe.each(["auto", "rk45", "stiff"])("%s", (method) => {
  test("keeps its digits across a jump on the state, wherever in a step that falls", async () => {
    const model = await modelOf({ ...one("if(X < K, 0.3, 0.2) * X"), parameters: { K: 2 } });
    for (let K = 2; K < 200; K += 0.5) {
      const [found] = simulate(model, { method, parameters: { K }, times: [20] }).column("X");
      expectNear(found, K * Math.exp(0.2 * (20 - Math.log(K) / 0.3)), 3e-7);
    }
  });

  test("agrees with an independent solver to six digits", async () => {
    const rhs = (_, [S, E, I], dy) => {
      const infection = (0.5 * S * I) / 1e6;
      [dy[0], dy[1], dy[2]] = [50 - infection - 5e-5 * S, infection - (1 / 5.3 + 5e-5) * E, E / 5.3 - 0.20005 * I];
    };
    const times = [10.5, 80, 120, 200];
    const want = new dopri.Dopri(rhs, 3, { rtol: 1e-12, atol: 1e-12 }).initialise(0, [1e6 - 10, 0, 10]).run(200)(times);
    expectNear(
      simulate(await loadModel("seir"), { method, times }).column("I"),
      want.map((row) => row[2]),
      5e-7,
    );
  });

  test("the output grid changes no bit", async () => {
    const model = await modelOf(sirWith({ flows: { lull: { from: "S", per_capita: "if(mod(t, 7) < 2, 0.01, 0)" } } }));
    const at = (times) => simulate(model, { method, times }).column("I")[times.indexOf(33.3)];
    expect([at([0, 1, 2.5, 33.3]), at([33.3, 500])]).toEqual([at([33.3]), at([33.3])]);
  });

  test("default tolerances suit proportions seeded at 1e-9", async () => {
    const { I } = await solve(
      {
        compartments: { S: "1 - 1e-9", I: 1e-9 },
        infected: ["I"],
        flows: { f: { from: "S", to: "I", rate: "S * I" } },
      },
      { method, times: [1, 20] },
    );
    expectNear(
      I,
      [1, 20].map((t) => 1 / (1 + (1e9 - 1) * Math.exp(-t))),
      1e-6,
      0,
    );
  });

  test("infection regrows correctly from a trough of 1e-44", async () => {
    expectNear(
      (await solve({ ...one("if(t < 100, -1, 1) * X"), infected: ["X"] }, { method, times: [200] })).X,
      [1],
      2e-6,
    );
  });

  test.each([
    ["if(t >= 50 and t < 50.001, 1000, 0)", 1],
    ["if(mod(t, 7) < 0.01, 1, 0)", 0.15],
    ["if((t - 50)^2 < 1e-6, 1, 0)", 0.002],
    ["max(0, 1 - 100 * abs(t - 50))", 0.01],
    ["if(sin(2 * pi * t / 50) > cos(0.001), 1, 0)", 0.1 / Math.PI],
    ["floor(t / 30)", 120],
    ["exp(-(t - 60)^2 / 0.5)", Math.sqrt(Math.PI / 2)],
  ])("the window in %s is not stepped over", async (rate, amount) => {
    expectNear((await solve(one(rate, 0), { method, times: [100] })).X, [amount], 1e-6);
  });

  test("a window on the state is not stepped over", async () => {
    const flows = { v: { to: "V", rate: 5 }, c: { to: "C", rate: "V > 200 and V < 205" } };
    expectNear((await solve({ compartments: { V: 0, C: 0 }, flows }, { method, times: [100] })).C, [1]);
  });

  test("failures name their time and cause", async () => {
    await expect(solve(one("X^2"), { method, end: 2 })).rejects.toThrow(/blows up at time 1: `X`.*`f`/);
    await expect(solve(one("log(5 - t)", 100), { method, end: 9 })).rejects.toThrow(
      /`f` is not a finite number at time 5/,
    );
    await expect(solve(one("1 / (X - 1)"), { method, end: 9 })).rejects.toThrow(/`f` is not a finite number at time 0/);
    await expect(solve(SIR, { method, maxSteps: 5 })).rejects.toThrow(/stopped at time .* after 5 steps/);
  });

  test("what lies beyond the last time does no harm", async () => {
    expectNear((await solve(one("X^2"), { method, times: [0.9] })).X, [10]);
    expectNear((await solve(one("sqrt(4 - t)", 0), { method, times: [4] })).X, [16 / 3]);
  });
});

test("auto switches on Robertson's problem", async () => {
  const flows = {
    a: { from: "A", to: "B", per_capita: 0.04 },
    b: { from: "B", to: "A", rate: "1e4 * B * C" },
    c: { from: "B", to: "C", rate: "3e7 * B^2" },
  };
  const model = await modelOf({ compartments: { A: 1, B: 0, C: 0 }, flows });
  // From the Bari test set for initial value problems.
  expectNear(simulate(model, { times: [1e11] }).column("A"), [2.083340149701255e-8], 1e-6, 0);
  const run = new Integration(model, model.resolve({}), 1e11, {});
  run.run({ instant() {}, stretch() {} });
  expect(run.steps).toBeLessThan(5000);
});

test("Euler repeats the arithmetic of a paper", async () => {
  expectNear((await solve(one("X"), { method: "euler", dt: 0.1, times: [0.3, 1] })).X, [1.1 ** 3, 1.1 ** 10], 1e-14);
  await expect(solve(one("X"), { method: "euler" })).rejects.toThrow(/needs a step/);
});

test("a negative compartment is reported with its time and flow, and kept", async () => {
  const run = await solve({ compartments: { S: 1000 }, flows: { doses: { from: "S", rate: 100 } } }, { times: [15] });
  expectNear(run.S, [-500]);
  expect(run.notices).toEqual([
    { code: "W510", message: expect.stringMatching(/`S` is negative from time 10, drained by `doses`/) },
  ]);
  expect(
    (await solve({ compartments: { S: 1000 }, flows: { doses: { from: "S", rate: 100 } } }, { times: [9.9] })).notices,
  ).toEqual([]);
});

test("a condition whose sides are always equal is sampled, with a notice", async () => {
  const run = await solve(one("max(t, t) + if(t > 5, 1, 0)", 0), { times: [10] });
  expectNear(run.X, [55]);
  expect(run.notices[0].code).toBe("W512");
});

test("rows are tidy, and end at the end", async () => {
  expect([...(await solve(one(0), { end: 0.5, step: 0.1 })).time]).toEqual([0, 0.1, 0.2, 0.3, 0.4, 0.5]);
  expect([...(await solve(one(0), { end: 5, step: 2 })).time]).toEqual([0, 2, 4, 5]);
  await expect(solve(one(0), { times: [2, 1] })).rejects.toThrow(/rising/);
});

test("the library's columns and errors", async () => {
  const model = await loadModel("sir");
  const run = simulate(model, { times: [10, 20], scenario: "distancing", parameters: { I0: 20 } });
  expectNear(run.column("N"), [1e4, 1e4]);
  expectNear(run.column("cumulative(recovery)"), run.column("R"));
  expectNear(run.column("incidence(recovery)")[1], run.column("R")[1] - run.column("R")[0]);
  expect(() => simulate(model, { parameter: {} })).toThrow(/no option `parameter`/);
  expect(() => run.column("i")).toThrow(/no column `i`/);
  expect(() => simulate(model, { parameters: { betta: 1 } })).toThrow(
    expect.objectContaining({ hint: "Did you mean `beta`?" }),
  );
  expect(() => simulate(model, { parameters: { beta: Number.NaN } })).toThrow(/finite/);
});

test("only the empty parameters that a run needs are asked for, by name", async () => {
  const model = await modelOf(sirWith({ parameters: { beta: "Rzero * gamma", Rzero: null, spare: null } }));
  expect(() => simulate(model)).toThrow("`Rzero` has no value.");
  expect(simulate(model, { parameters: { beta: 0 }, times: [0] }).column("I")[0]).toBe(10);
});
