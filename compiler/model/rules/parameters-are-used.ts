import type { Subject } from "./rule.js";

export function parametersAreUsed({ model, problems, mentioned }: Subject): void {
  for (const { name, span } of model.parameters) {
    if (!mentioned.has(name) && !name.includes("."))
      problems.report(
        "W401",
        span,
        `The parameter \`${name}\` is never used.`,
        "Is a term missing? If not, remove it.",
      );
  }
}
