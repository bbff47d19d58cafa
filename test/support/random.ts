/** Random models for property tests. Each is a pure function of a seed. */
import fc from "fast-check";

export function generator(seed) {
  let state = Math.imul(seed ^ 0x9e3779b9, 2654435761);
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let x = Math.imul(state ^ (state >>> 15), 1 | state);
    x = (x + Math.imul(x ^ (x >>> 7), 61 | x)) ^ x;
    return ((x ^ (x >>> 14)) >>> 0) / 2 ** 32;
  };
  const int = (low, high) => low + Math.floor(next() * (high - low + 1));
  return {
    next,
    int,
    chance: (p) => next() < p,
    pick: (items) => items[int(0, items.length - 1)],
    real: (low, high) => Number((low + next() * (high - low)).toPrecision(4)),
    shuffle: (items) =>
      items
        .map((item) => [next(), item])
        .sort((a, b) => a[0] - b[0])
        .map(([, item]) => item),
  };
}

/** Holds for `runs` seeds, the same ones every time. */
export function forSeeds(runs, check) {
  const property = fc.asyncProperty(fc.noBias(fc.nat()), async (seed) => void (await check(generator(seed), seed)));
  return fc.assert(property, { seed: 20140322, numRuns: runs, endOnFailure: true });
}

/** Smooth rates of every shape that the compiler differentiates, over any mix of strata, stages, age, inputs and events. */
export function randomSpec(random, { closed = false, structured = false } = {}) {
  const names = ["S", "E", "I", "R", "W"].slice(0, random.int(3, 5));
  const stratified = new Set(names.filter(() => structured && random.chance(0.7)));
  const aged = structured && random.chance(0.4) ? random.pick(names) : undefined;
  const cell = (name, index = "a") => (stratified.has(name) ? `${name}[${index}]` : name);
  const heading = (name) => (structured ? `${name}[a in group]` : name);
  const definitions = { [heading("N")]: names.map((name) => cell(name)).join(" + ") };
  const defined = ["N"];
  const leaf = (index) => {
    const name = random.pick([...names, ...defined]);
    if (!defined.includes(name))
      return name === aged && random.chance(0.5) ? `integral(${cell(name, index)}, 1 + tau / 9)` : cell(name, index);
    return structured ? `${name}[${index}]` : name;
  };
  let sums = 0;
  const positive = (depth, index = "a") => {
    const inner = (at = index) => positive(depth - 1, at);
    if (!depth) return random.chance(0.7) ? leaf(index) : random.pick(["p", "q", "0.7"]);
    const smooth = [
      () => `(${inner()} + ${inner()})`,
      () => `${inner()} * ${inner()}`,
      () => `${inner()} / (1 + ${inner()})`,
      () => `exp(-(${inner()}) / 9)`,
      () => `log(2 + ${inner()})`,
      () => `sqrt(1 + ${inner()})`,
      () => `(1 + ${inner()})^p`,
      () => `(2 + ${random.pick(["sin", "cos", "tanh", "atan"])}(${inner()} / 5 + t / 7))`,
      () => `if(p > q, ${inner()}, ${inner()})`,
    ];
    const indexed = [
      (b = `b${sums++}`) => `sum(${b} in group, mix[${index}, ${b}] * ${inner(b)})`,
      () => `if(${index} > 1, ${inner(`${index} - 1`)}, 0.5)`,
      () => inner(random.pick(["1", "3"])),
      () => `drive * ${inner()}`,
    ];
    return random.pick(structured && random.chance(0.5) ? indexed : smooth)();
  };
  for (const name of ["u", "v"]) {
    definitions[heading(name)] = positive(2);
    defined.push(name);
  }
  const flows = {};
  const staged = new Set([aged]);
  for (let k = 0; k < random.int(4, 7); k++) {
    const [from, to] = k ? random.shuffle(names) : names;
    const hazard = `0.1 * tanh(${positive(2)} / 9)${from === aged ? " * (1 + tau / 5)" : ""}`;
    const stages = structured && !staged.has(from) && random.chance(0.3) && staged.add(from);
    const amount =
      stages || random.chance(0.6)
        ? { per_capita: hazard, ...(stages && { stages: random.int(2, 3) }) }
        : { rate: `${hazard} * tanh(${cell(from)})` };
    flows[heading(`f${k}`)] = { from: cell(from), ...((closed || random.chance(0.8)) && { to: cell(to) }), ...amount };
  }
  if (!closed) flows[heading("birth")] = { to: cell("S"), rate: "q" };
  const compartments = Object.fromEntries(
    names.map((name) => {
      const age = name === aged && {
        variable: "tau",
        max: 6,
        cells: 4,
        expires_to: cell(name === "S" ? "E" : "S", stratified.has(name) ? "a" : "1"),
      };
      return [stratified.has(name) ? heading(name) : name, { initial: random.real(1, 3), ...(age && { age }) }];
    }),
  );
  const spec = {
    compartments,
    infected: ["E", "I"],
    parameters: { p: random.real(0.2, 0.9), q: random.real(0.2, 0.9) },
    definitions,
    flows,
  };
  if (!structured) return spec;
  const [giver, taker] = random.shuffle(names).map((name) => cell(name, "2"));
  const move = { [giver]: `${giver} * 0.6`, [taker]: `${taker} + ${giver} * 0.4`, p: "p / 2" };
  return {
    ...spec,
    dimensions: { group: ["young", "grown", "old"] },
    parameters: { ...spec.parameters, "mix[a in group, b in group]": "1 / (a + 2 * b)" },
    inputs: { drive: { times: [1, 4, 4.5], values: [1, 2, 0.5], interpolate: random.pick(["step", "linear"]) } },
    events: { move: { ...random.pick([{ at: [2, 3.5] }, { when: "t > 2.5" }]), set: move } },
  };
}

/** An epidemic model with rational rates and one parameter per flow: random routes, cycles in V, vaccination, either incidence. */
export function randomEpidemic(random, { open = random.chance(0.6), sick = random.int(1, 4) } = {}) {
  const infected = Array.from({ length: sick }, (_, k) => `I${k + 1}`);
  const vaccine = random.chance(0.3);
  const names = ["S", ...(vaccine ? ["V"] : []), ...infected, "R"];
  const parameters = {};
  const parameter = (stem, low = 0.1, high = 0.9) => {
    const name = `${stem}${Object.keys(parameters).length}`;
    parameters[name] = random.real(low, high);
    return name;
  };
  const flows = {};
  const flow = (from, to, amount) => {
    flows[`f${Object.keys(flows).length}`] = { ...(from && { from }), ...(to && { to }), ...amount };
  };
  const move = (from, to) => flow(from, to, { per_capita: parameter("r") });
  const infectious = infected.filter((_, k) => k === sick - 1 || random.chance(0.5));
  const force = `(${infectious.map((name) => `${parameter("b", 0.2, 2.5)} * ${name}`).join(" + ")})${random.chance(0.5) ? " / N" : ""}`;
  flow("S", "I1", { per_capita: force });
  if (vaccine) {
    flow("V", random.pick(infected), { rate: `${parameter("e")} * V * ${force}` });
    move("S", "V");
    move("V", "S");
  }
  infected.forEach((name, k) => {
    move(name, infected[k + 1] ?? "R");
    const other = random.pick([...infected, "R", undefined]);
    if (other !== name && other !== (infected[k + 1] ?? "R") && random.chance(0.5)) move(name, other);
  });
  if (random.chance(0.5)) move("R", "S");
  if (open) {
    flow(undefined, "S", { rate: parameter("a", 0.1, 0.3) });
    flow(names, undefined, { per_capita: parameter("m", 0.1, 0.3) });
  }
  const compartments = Object.fromEntries(names.map((name) => [name, { S: 0.99, I1: 0.01 }[name] ?? 0]));
  return { compartments, infected, parameters, definitions: { N: names.join(" + ") }, flows };
}
