import { compile, type SpecOptions } from "../compile.js";
import { manuscript } from "../render/manuscript.js";

export type Target = "sbml" | "latex" | "python" | "r";

/** A model as the text of another language. */
export async function exportModel(spec: string, _target: Target, options: SpecOptions = {}): Promise<string> {
  return manuscript(await compile(spec, options));
}
