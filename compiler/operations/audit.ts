import { EpispecError } from "../../runtime/error.js";
import { Intractable, withBudget } from "../algebra/polynomial.js";
import { Bench } from "../audit/bench.js";
import { checkCondition } from "../audit/check-condition.js";
import { checkMatrix, checkSpectrum } from "../audit/check-matrices.js";
import { checkR0 } from "../audit/check-r0.js";
import { checkEquations, checkSteadyState } from "../audit/check-states.js";
import type { Claim, Finding, Statement, Verdict } from "../audit/claim.js";
import { type Compiled, compile, type SpecOptions } from "../compile.js";
import { BUDGET } from "../derive/closed-state.js";
import { specFiles } from "./spec-files.js";

export interface AuditedClaim extends Finding {
  readonly model: string;
  readonly name: string;
  readonly kind: Statement["kind"];
  readonly expected: Verdict;
  readonly cite?: string;
  readonly note?: string;
}

function decide(bench: Bench, statement: Statement): Finding {
  if (statement.kind === "that") return checkCondition(bench, statement.condition, statement.measures);
  if (statement.kind === "r0") return checkR0(bench, statement.value);
  bench.requireSmall();
  if ("rows" in statement) return checkMatrix(bench, statement.kind, statement.rows, statement.at);
  if ("values" in statement) return checkSpectrum(bench, statement.kind, statement.values, statement.at);
  return statement.kind === "equations"
    ? checkEquations(bench, statement.cells)
    : checkSteadyState(bench, statement.kind, statement.cells);
}

function examine(compiled: Compiled, claim: Claim): Finding {
  try {
    return withBudget(10 * BUDGET, () => decide(new Bench(compiled, claim), claim.statement));
  } catch (error) {
    if (error instanceof Intractable)
      return { verdict: "undecided", evidence: `This cannot be worked out in symbols: ${error.message}.` };
    if (error instanceof EpispecError) return { verdict: "undecided", evidence: error.message };
    throw error;
  }
}

export function auditCompiled(compiled: Compiled): AuditedClaim[] {
  return compiled.claims.map((claim) => {
    const { name, expected, cite, note, statement } = claim;
    return {
      model: compiled.model.name,
      name,
      kind: statement.kind,
      ...examine(compiled, claim),
      expected,
      cite,
      note,
    };
  });
}

/** Checks what each spec's `claims` print against its flows. */
export async function audit(specs: readonly string[], options: SpecOptions = {}): Promise<{ claims: AuditedClaim[] }> {
  const claims: AuditedClaim[] = [];
  for (const spec of specFiles(specs)) claims.push(...auditCompiled(await compile(spec, options)));
  return { claims };
}
