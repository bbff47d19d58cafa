import { expect, test } from "vitest";
import { expectNear, sirWith, solve } from "../support/specs.js";

const run = (rate, I) =>
  solve(
    sirWith({
      compartments: { S: 1000 - I, I },
      parameters: { k: 0.1 },
      definitions: { N: "S + I + R", caution: "exp(-k * I)" },
      flows: { infection: { from: "S", to: "I", rate } },
    }),
    { times: [0], columns: "Rt" },
  );

test.each([
  ["beta * S * I / N * exp(-k * I)", Math.exp(-2)],
  ["beta * S * I / N / exp(k * I)", Math.exp(-2)],
  ["beta * S * I * caution / 1000", Math.exp(-2)],
  ["if(t < 5, beta * caution, 0) * S * I / N", Math.exp(-2)],
  ["beta * S * I / N * exp(-k)", Math.exp(-0.1)],
  ["beta * S * I / N * (1 + I)^(-k)", 21 ** -0.1],
  ["beta * S * (1 - caution) / k / 1000", Math.exp(-2)],
])("Rt with the rate %s", async (rate, share) => {
  const { Rt, notices } = await run(rate, 20);
  expectNear(Rt, [3 * 0.98 * share]);
  expect(notices).toEqual([]);
});

test("a negative exponent is held in each stratum", async () => {
  const { Rt } = await solve(
    {
      dimensions: { g: 2 },
      compartments: { "S[a in g]": 10, "I[a in g]": 3 },
      infected: ["I"],
      definitions: { "force[a in g]": "sum(b in g, I[b] * exp(-I[b]))" },
      flows: {
        "f[b in g]": { from: "S[b]", to: "I[b]", per_capita: "force[b]" },
        "r[a in g]": { from: "I[a]", per_capita: 1 },
      },
    },
    { times: [0], columns: "Rt" },
  );
  expectNear(Rt, [2 * 10 * Math.exp(-3)]);
});

test("a negative entry of F gets a notice", async () => {
  const { notices } = await run("beta * S * I / N * (1 - I / 30)", 20);
  expect(notices).toMatchObject([{ message: expect.stringContaining("F has the entry -0.098") }]);
});
