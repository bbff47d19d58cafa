import { describe, expect, test } from "vitest";
import { r0, simulate } from "../../runtime/index.js";
import { layoutOf } from "../../runtime/layout.js";
import { toDense } from "../../runtime/linear/matrix.js";
import { Assembly } from "../../runtime/linear/sparse.js";
import { routeRates, routesOf } from "../../runtime/routes.js";
import { forSeeds, randomSpec } from "../support/random.js";
import { expectNear, modelOf, solve } from "../support/specs.js";

/** Columns of central differences. */
function differences(f, y) {
  return Array.from(y, (_, j) => {
    const [up, down] = [1e-5, -1e-5].map((h) => f(y.map((x, k) => (k === j ? x + h : x))));
    return up.map((value, i) => (value - down[i]) / 2e-5);
  });
}

describe.each([{ structured: false }, { structured: true }])(
  "random specs, $structured for strata, stages, age, inputs and events",
  (kind) => {
    test("the Jacobian, F and V match finite differences", () =>
      forSeeds(40, async (random) => {
        const model = await modelOf(randomSpec(random, kind));
        const { size, infected } = layoutOf(model);
        const equations = model.equations(model.resolve({}));
        const y = Float64Array.from({ length: size }, () => random.real(0.2, 1));
        const sick = (state) => infected.includes(state);
        const isSick = (state) =>
          layoutOf(model).blocks.some(
            (block) => model.infected.includes(block.name) && block.offset <= state && state < block.end,
          );
        const rhs = (x) => {
          const out = new Float64Array(size);
          equations.rhs(1.5, x, out);
          return out;
        };
        const arrivals = (x) => {
          const out = new Float64Array(size);
          const rates = routeRates(model, equations, 1.5, x);
          for (const [k, { from, to }] of routesOf(model, equations).entries())
            if (from >= 0 && !isSick(from) && sick(to)) out[to] += rates[k];
          return out;
        };
        const [J, F, V] = ["jacobian", "F", "V"].map((key) =>
          toDense(new Assembly(equations[key], size).update(equations[key], 1.5, y)),
        );
        const [wantJ, wantF] = [differences(rhs, y), differences(arrivals, y)];
        const worst = (got, want, states) =>
          Math.max(...states.map((i) => Math.max(...states.map((j) => Math.abs(got[i][j] - want(i, j))))));
        expect(worst(J, (i, j) => wantJ[j][i], [...y.keys()])).toBeLessThan(1e-6);
        expect(worst(F, (i, j) => wantF[j][i], infected)).toBeLessThan(1e-6);
        expect(worst(V, (i, j) => wantF[j][i] - wantJ[j][i], infected)).toBeLessThan(1e-6);
      }));

    test("a closed model keeps its total, and both solvers agree", () =>
      forSeeds(15, async (random) => {
        const spec = randomSpec(random, { ...kind, closed: true });
        const total = Object.keys(spec.compartments)
          .map((key) => `sum(${key.split("[")[0]})`)
          .join(" + ");
        const [explicit, stiff] = await Promise.all(
          ["rk45", "stiff"].map((method) => solve(spec, { method, times: [0, 2, 5, 9], columns: [total, "sum(S)"] })),
        );
        for (const run of [explicit, stiff]) expectNear(run[total], new Array(4).fill(run[total][0]), 1e-11);
        expectNear(stiff["sum(S)"], explicit["sum(S)"], 1e-6);
      }));
  },
);

test("the order of declaration changes no bit of a result", () =>
  forSeeds(15, async (random) => {
    const spec = randomSpec(random);
    const shuffled = (section) => Object.fromEntries(random.shuffle(Object.entries(section)));
    const other = shuffled({
      ...spec,
      ...Object.fromEntries(
        ["compartments", "flows", "definitions", "parameters"].map((key) => [key, shuffled(spec[key])]),
      ),
    });
    const [a, b] = await Promise.all([spec, other].map((each) => solve(each, { end: 10, columns: "S,I" })));
    expect(b).toEqual(a);
  }));

test.each([
  "asin(X / 9)",
  "acos(X / 9)",
  "tan(X / 9)",
  "sinh(X)",
  "cosh(X)",
  "log10(X)",
  "abs(1 - X)",
  "2^X",
  "X^X",
  "min(X, 9) * max(X, 1)",
  "mod(9, X)",
  "X * ceil(X)",
])("the slope of %s", async (rate) => {
  const model = await modelOf({ compartments: { X: 1 }, flows: { f: { to: "X", rate } } });
  const equations = model.equations(model.resolve({}));
  const out = new Float64Array(1);
  equations.jacobian.values(0, Float64Array.of(2.4), out);
  expectNear(out[0], differences((y) => routeRates(model, equations, 0, y), Float64Array.of(2.4))[0][0], 1e-7);
});

test.each(["b * S * I / N", "b / N * S * I", "b * S * I * N^-1", "b * (S / N) * I"])(
  "%s is 0 in an empty population, and so is its slope",
  async (rate) => {
    const model = await modelOf({
      compartments: { S: 0, I: 0 },
      parameters: { b: 2 },
      definitions: { N: "S + I" },
      flows: { f: { from: "S", to: "I", rate } },
    });
    const out = new Float64Array(4).fill(1);
    model.equations(model.resolve({})).jacobian.values(0, new Float64Array(2), out);
    expect([...out].map(Math.abs)).toEqual([0, 0, 0, 0]);
    expect([...simulate(model, { times: [1] }).column("I")]).toEqual([0]);
  },
);

test("60 definitions that each use the one before three times stay 60", async () => {
  const chain = Array.from({ length: 60 }, (_, k) => [`d${k + 1}`, `(d${k} + d${k} * d${k}) / (1 + d${k})`]);
  const flows = { f: { from: "S", to: "I", rate: "3 * d60 * S" }, g: { from: "I", to: "S", per_capita: 1 } };
  const model = await modelOf({
    compartments: { S: 0.9, I: 0.1 },
    infected: ["I"],
    definitions: { d0: "I", ...Object.fromEntries(chain) },
    flows,
  });
  expectNear(r0(model).value, 3, 1e-12);
});
