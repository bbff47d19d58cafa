import type { Command } from "commander";
import { r0 } from "../../../runtime/analyse/r0.js";
import { loadModel } from "../../operations/load-model.js";
import { aligned, figure } from "../../render/text.js";
import { define, evaluatesModel, type ModelFlags, reporting, withJson } from "../options.js";
import { emitJson, print, showNotices, style } from "../terminal.js";

export function addR0(program: Command): void {
  const command = define(
    program,
    "r0 <spec>",
    "give the basic reproduction number, with F and V",
    "r0 kweyunga-siq --set alpha=0",
  );
  withJson(evaluatesModel(command)).action(async (spec: string, flags: ModelFlags) => {
    const { value, notices, ...rest } = r0(await loadModel(spec, reporting(flags)));
    showNotices(notices);
    if (flags.json) return emitJson({ r0: value, ...rest });
    print(
      style.bold(`R0 = ${figure(value)}`),
      "",
      "Disease-free state",
      ...aligned(
        Object.entries(rest.diseaseFree).map(([name, x]) => [name, figure(x)]),
        "lr",
      ),
    );
    for (const name of ["F", "V"] as const) {
      const rows = rest[name]?.map((row, k) => [rest.infected[k], ...row.map((x) => figure(x))]);
      if (rows) print("", ...aligned([[name, ...rest.infected], ...rows], "lr", ""));
    }
  });
}
