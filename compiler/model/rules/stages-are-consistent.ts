import { countCells } from "../../expression/walk.js";
import { LIMITS } from "../../limits.js";
import { byName, type Flow } from "../model.js";
import type { Subject } from "./rule.js";

export function stagesAreConsistent({ model, problems }: Subject): void {
  const compartments = byName(model.compartments);
  const staged = new Map<string, Flow>();
  for (const flow of model.flows) {
    if (!flow.stages) continue;
    for (const { name } of flow.from) {
      const other = staged.get(name);
      if (other && other !== flow) {
        problems.report(
          "E305",
          flow.stages.span,
          `\`${name}\` already has stages, from the flow \`${other.name}\`.`,
          "One flow per compartment may have stages. Its other outflows drain every stage alike.",
        );
      } else if (compartments.get(name)?.age) {
        problems.report(
          "E305",
          flow.stages.span,
          `\`${name}\` has \`age\`, so it cannot also have stages.`,
          "Shape the waiting time with a rate that depends on age.",
        );
      }
      staged.set(name, other ?? flow);
    }
  }
  let states = 0;
  for (const { name, indices, age, span } of model.compartments) {
    states += countCells(indices) * (age ? 3 * age.cells : (staged.get(name)?.stages?.count ?? 1));
    if (states <= LIMITS.states) continue;
    problems.report("E107", span, `With \`${name}\`, the model is past the limit on states, ${LIMITS.states}.`);
    break;
  }
}
