import type { Subject } from "./rule.js";

export function compartmentsHaveFlows({ model, problems, mentioned }: Subject): void {
  const ends = [
    ...model.flows.flatMap(({ from, to }) => [...from, to]),
    ...model.events.flatMap(({ set }) => set.map(({ target }) => target)),
    ...model.compartments.map(({ age }) => age?.expiresTo),
  ];
  const touched = new Set(ends.map((end) => end?.name));
  for (const { name, span, age } of model.compartments) {
    // Beside an error, a mention may be a flow's end that could not be read.
    if (touched.has(name) || age || (problems.errors && mentioned.has(name))) continue;
    problems.report(
      "W402",
      span,
      `No flow leads into or out of the compartment \`${name}\`, so it never changes.`,
      "Add its flows, or make it a parameter.",
    );
  }
}
