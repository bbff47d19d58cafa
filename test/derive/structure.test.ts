import { describe, expect, test } from "vitest";
import { loadModel } from "../../compiler/index.js";
import { r0, simulate } from "../../runtime/index.js";
import { forSeeds } from "../support/random.js";
import { compiled, expectNear, modelOf, SIR, sirWith, solve } from "../support/specs.js";

/** The SIR model in `size` equal groups that mix freely. */
function split(size, extra = {}) {
  return {
    dimensions: { g: size },
    compartments: { "S[g]": 990 / size, "I[g]": 10 / size, "R[g]": 0 },
    infected: ["I"],
    parameters: SIR.parameters,
    flows: {
      "infection[a in g]": { from: "S[a]", to: "I[a]", per_capita: "beta * sum(I) / (sum(S) + sum(I) + sum(R))" },
      "recovery[a in g]": { from: "I[a]", to: "R[a]", per_capita: "gamma", ...extra },
    },
  };
}

describe("strata", () => {
  test("identical strata sum back to the original, with or without stages", () =>
    forSeeds(8, async (random) => {
      const [size, stages] = [random.int(2, 9), random.int(1, 4)];
      const whole = sirWith({ flows: { recovery: { ...SIR.flows.recovery, stages } } });
      const options = { times: [5, 30, 90], columns: "sum(I),sum(R),cumulative(infection)" };
      const [one, many] = [await solve(whole, options), await solve(split(size, { stages }), options)];
      for (const name of options.columns.split(",")) expectNear(many[name], one[name], 1e-7);
      expectNear(r0(await modelOf(split(size, { stages }))).value, 3, 1e-10);
    }));

  test("the code does not grow with the number of cells", async () => {
    const [few, many] = await Promise.all([4, 4000].map((size) => compiled(split(size))));
    expect(many.script.replace(/[\d.]+/g, "0")).toBe(few.script.replace(/[\d.]+/g, "0"));
  });

  const LABELLED = `
    dimensions: { age: [0-4, 5, adult] }
    parameters:
      k[age]: { value: { 5: 2, adult: 3, 0-4: 1 } }
    compartments:
      X[a in age]: 10 * k[a] + (a == '0-4')
    scenarios:
      half:
        k[a in age]: k[a] / 2
        k[adult]: 7
    flows:
      out[a in age]: { from: "X[a]", per_capita: "k[a]" }`;

  test("labels, positions and cell names", async () => {
    const run = await solve(LABELLED, { times: [0], columns: "X,X['5'],X[1]" });
    expect(run).toMatchObject({ "X['0-4']": [11], "X['5']": [20], "X[adult]": [30], "X[1]": [11] });
  });

  test("overrides reach cells, at compile time and at run time alike", async () => {
    const run = await solve(LABELLED, { times: [0], scenario: "half", set: { "k['5']": 4 } });
    const live = simulate(await modelOf(LABELLED), { times: [0], scenario: "half", parameters: { "k['5']": 4 } });
    for (const [name, value] of Object.entries({ "X['0-4']": 6, "X['5']": 40, "X[adult]": 70 }))
      expect([run[name][0], live.column(name)[0]]).toEqual([value, value]);
  });

  test.each(["k[4]", "k[0-4]", "X[1.5]"])("--set on %s, which is no cell, is an error", async (cell) => {
    await expect(solve(LABELLED, { set: { [cell]: 1 } })).rejects.toThrow(/positions|quotes/);
  });

  test("a flow's cells can be counted one by one", async () => {
    const run = await solve(LABELLED, {
      times: [50],
      columns: ["cumulative(out[adult])", "cumulative(out)", "sum(a in age, a * cumulative(out[a]))"],
    });
    expectNear(Object.values(run).slice(3).flat(), [30, 61, 141]);
  });

  test("`infected` may list single cells", async () => {
    const model = await modelOf(`
      dimensions: { phase: [well, ill] }
      compartments: { "X[phase]": [99, 1] }
      infected: ["X[ill]"]
      flows:
        fall: { from: "X[well]", to: "X[ill]", rate: "0.01 * X[well] * X[ill]" }
        mend: { from: "X[ill]", to: "X[well]", per_capita: 0.25 }`);
    expect(r0(model)).toMatchObject({ value: 4, infected: ["X[ill]"], F: [[1]], V: [[0.25]] });
  });

  test.each([1, 1e-3])(
    "R0 of a chain of 400 patches, coupled at %d, is the tridiagonal eigenvalue",
    async (coupling) => {
      const model = await modelOf(`
      dimensions: { patch: 400 }
      compartments: { "S[patch]": 1, "I[patch]": 0 }
      infected: [I]
      flows:
        infection[p in patch]:
          from: S[p]
          to: I[p]
          per_capita: I[p] + ${coupling} * (if(p > 1, I[p - 1], 0) + if(p < 400, I[p + 1], 0))
        recovery[p in patch]: { from: "I[p]", per_capita: 0.5 }`);
      const result = r0(model);
      expectNear(result.value, 2 * (1 + 2 * coupling * Math.cos(Math.PI / 401)), 1e-10);
      expect([result.F, result.sparse.V.length, result.sparse.V[1]]).toEqual([null, 400, [1, 1, 0.5]]);
    },
  );
});

describe("stages", () => {
  const staged = (flows = {}, rest = {}) => ({
    compartments: { E: 1000, I: 0 },
    flows: { onset: { from: "E", to: "I", per_capita: "1 / 6", stages: 3 }, ...flows },
    ...rest,
  });
  const erlang = (t) => Math.exp(-t / 2) * (1 + t / 2 + t ** 2 / 8);

  test.each([{ per_capita: 0.1 }, { rate: "0.1 * E" }, { rate: "0.1 * abs(E)" }])(
    "the wait is Erlang, and %o drains every stage",
    async (amount) => {
      expectNear((await solve(staged({ death: { from: "E", ...amount } }), { times: [6] })).E, [
        1000 * erlang(6) * Math.exp(-0.6),
      ]);
    },
  );

  test("an event takes from every stage, and adds to the first", async () => {
    const events = { cull: { at: 2, set: { E: "E / 2" } }, add: { at: 4, set: { E: "E + 100" } } };
    expectNear((await solve(staged({}, { events }), { times: [7] })).E, [500 * erlang(7) + 100 * erlang(3)]);
  });

  test.each(["0.05 * I", "0.05 * max(I, 0)"])("stages are rows of V, with deaths at the rate %s", async (rate) => {
    const result = r0(
      await modelOf(sirWith({ flows: { recovery: { ...SIR.flows.recovery, stages: 2 }, death: { from: "I", rate } } })),
    );
    expect(result.infected).toEqual(["I.1", "I.2"]);
    expectNear(result.value, 0.3 * (1 / 0.25 + 0.2 / 0.25 ** 2), 1e-10);
  });

  test("--set can change a number of stages, and a run cannot", async () => {
    const spec = staged({ onset: { from: "E", to: "I", per_capita: "1 / 6", stages: "k" } }, { parameters: { k: 1 } });
    expectNear((await solve(spec, { set: { k: 3 }, times: [6] })).E, [1000 * erlang(6)]);
    const model = await modelOf(spec);
    expect(() => simulate(model, { parameters: { k: 3 } })).toThrow(/number of states/);
  });
});

describe("age", () => {
  const aged = (age, flows, rest = {}, initial?) => ({
    compartments: { Q: { initial, age: { variable: "tau", max: 10, expires_to: "D", ...age } }, D: 0 },
    flows,
    ...rest,
  });
  const integrate = (f, to, n = 20000) =>
    Array.from({ length: n }, (_, k) => f(((k + 0.5) * to) / n)).reduce((a, b) => a + b, 0) * (to / n);

  test("a smooth problem converges at better than third order", async () => {
    const flows = { enter: { to: "Q", rate: "1 + sin(t)" }, leave: { from: "Q", per_capita: "0.1 + 0.02 * tau" } };
    const exact = integrate((tau) => (1 + Math.sin(30 - tau)) * Math.exp(-0.1 * tau - 0.01 * tau ** 2), 10, 400000);
    const errors = await Promise.all(
      [5, 10, 20].map(async (cells) =>
        Math.abs((await solve(aged({ cells }, flows), { times: [30], rtol: 1e-12 })).Q[0] - exact),
      ),
    );
    expect(Math.min(Math.log2(errors[0] / errors[1]), Math.log2(errors[1] / errors[2]))).toBeGreaterThan(3);
  });

  test("those present at the start, and those an event adds, expire at exactly `max`", async () => {
    const spec = aged(
      {},
      { leave: { from: "Q", per_capita: "if(tau > 4, 0.1, 0)" } },
      { events: { add: { at: 3, set: { Q: "Q + 50" } } } },
      100,
    );
    const run = await solve(spec, { times: [9.99, 10, 13] });
    expectNear(run.Q, [100 * Math.exp(-0.599) + 50 * Math.exp(-0.299), 50 * Math.exp(-0.3), 0]);
    expectNear(run.D, [0, 100 * Math.exp(-0.6), 150 * Math.exp(-0.6)]);
  });

  test("a grid too coarse for the rates gets a notice, whose advice is enough", async () => {
    const flows = { enter: { to: "Q", rate: 1 }, leave: { from: "Q", per_capita: 20 } };
    expect((await solve(aged({}, flows), { times: [1] })).notices[0].message).toMatch(/`age.cells` to 200/);
    const run = await solve(aged({ cells: 200 }, flows), { times: [0.1] });
    expectNear(run.Q, [(1 - Math.exp(-2)) / 20], 2e-3);
    expect(run.notices).toEqual([]);
  });

  test("the default grid resolves a short infection in a long span of ages", async () => {
    const spec = {
      compartments: { S: 1e9, I: { initial: 1, age: { variable: "tau", max: 365 } } },
      infected: ["I"],
      flows: { f: { from: "S", to: "I", rate: "S / 1e9 * integral(I, 2 * tau * exp(-tau))" } },
    };
    expectNear(r0(await modelOf(spec)).value, 2, 1e-5);
    expectNear((await solve(spec, { times: [10] })).I, [106.44], 2e-3);
  });

  test("what the grid cannot resolve gets a notice or a refusal", async () => {
    const spec = aged({}, { enter: { to: "Q", rate: 100 }, leave: { from: "Q", per_capita: "0.5 / sqrt(tau)" } });
    expect((await solve(spec, { times: [7] })).notices).toEqual([
      { code: "W513", message: expect.stringMatching(/half as many/) },
    ]);
    await expect(solve(spec, { columns: ["integral(Q, tau < 1.1)"] })).rejects.toThrow(/jumps between.*definition/);
  });

  test("fixed delays chain, stratum by stratum", async () => {
    const run = await solve(
      `
      dimensions: { g: 2 }
      compartments:
        E[a in g]: { initial: a, age: { variable: tau, max: 2 * a, expires_to: I } }
        I[g]: { age: { variable: tau, max: 3, expires_to: R } }
        R: 0`,
      { times: [1.9, 2, 4.5, 5, 7] },
    );
    expect([run["I[1]"], run["I[2]"], run.R]).toEqual([
      [0, 1, 1, 0, 0],
      [0, 0, 2, 2, 0],
      [0, 0, 0, 1, 3],
    ]);
  });

  test("an initial density drains past `max`, which can be overridden", async () => {
    const model = await modelOf(aged({ max: "T", initial_density: "exp(-tau / 5)" }, {}, { parameters: { T: 10 } }));
    expectNear(
      simulate(model, { parameters: { T: 8 }, times: [0, 3, 7] }).column("Q"),
      [8, 5, 1].map((left) => 5 * (1 - Math.exp(-left / 5))),
      2e-4,
    );
    expectNear(simulate(model, { initial: { Q: 1 }, times: [0] }).column("Q"), [1]);
  });

  test.each([
    ["0.012 * tau * (10 - tau)", (tau) => 0.012 * tau * (10 - tau)],
    ["if(tau > 3.3 and tau <= latest, 0.5, 0)", (tau) => (tau > 3.3 && tau <= 7.77 ? 0.5 : 0)],
  ])("R0 with the infectiousness %s agrees with quadrature", async (weight, f) => {
    const model = await modelOf({
      compartments: { S: 1000, I: { initial: 1, age: { variable: "tau", max: 10 } } },
      infected: ["I"],
      parameters: { latest: 7.77 },
      flows: {
        infection: { from: "S", to: "I", rate: `S / 1001 * integral(I, ${weight})` },
        cure: { from: "I", per_capita: "0.05 * tau" },
      },
    });
    expectNear(
      r0(model).value,
      integrate((tau) => f(tau) * Math.exp(-0.025 * tau ** 2), 10),
      1e-6,
    );
  });

  test("azuaba-infection-age matches the method of characteristics", async () => {
    const model = await loadModel("azuaba-infection-age");
    const run = simulate(model, { times: [10, 30, 60, 100, 200] });
    expectNear(run.column("Q"), [16.33975, 115.2563, 1679.93, 6198.923, 17.81893], 2e-5);
    expectNear(run.column("D"), [3.619144, 25.95017, 372.1794, 1348.15, 4.543391], 2e-5);
    expectNear(r0(model).value, 1.54021821, 1e-7);
    expect(() => r0(model, { parameters: { phi: 0.98 } })).toThrow(/no disease-free state.*`confirmation`/);
  });
});
