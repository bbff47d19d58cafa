import type { Command } from "commander";
import { type TabulateOptions, tabulate } from "../../operations/tabulate.js";
import { csvColumns } from "../../render/csv.js";
import { define, evaluatesModel, type JsonFlag, reporting, solvesModel, withJson } from "../options.js";
import { emit, emitJson, showNotices } from "../terminal.js";

interface Flags extends TabulateOptions, JsonFlag {
  readonly out?: string;
}

export function addSimulate(program: Command): void {
  const command = define(
    program,
    "simulate <spec>",
    "solve a model, and print CSV",
    "simulate seir --end 300 --out seir.csv",
    'simulate sir --set beta=0.4 --columns "I,incidence(infection)"',
  )
    .option("--columns <list>", "expressions to print (default: every compartment)")
    .option("--out <file>", "write to this file");
  withJson(evaluatesModel(solvesModel(command))).action(async (spec: string, flags: Flags) => {
    const { time, columns, events, notices } = await tabulate(spec, reporting(flags));
    showNotices(notices);
    await (flags.json
      ? emitJson({ time, columns, events }, flags.out)
      : emit(csvColumns([["time", time], ...columns]), flags.out));
  });
}
