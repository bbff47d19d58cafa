/** Measures: expressions in parameters, `R0`, `peak(x)`, `peak_time(x)` and `final(x)`. */
import type { Probe } from "../../runtime/analyse/measures.js";
import type { Compiled } from "../compile.js";
import type { Text } from "../expression/parse.js";
import { print } from "../expression/print.js";
import { BROKEN, call, type Expr, number } from "../expression/tree.js";
import { keyOf, nodesOf } from "../expression/walk.js";
import type { Context } from "../model/resolve.js";
import type { Column, ColumnReader } from "./columns.js";
import { type OutputPlan, planOutputs } from "./lower-columns.js";

export interface MeasurePlan {
  readonly columns: OutputPlan;
  readonly probes: readonly Probe[];
  readonly results: OutputPlan;
  /** Each probe as written. */
  readonly names: readonly string[];
}

const KINDS: readonly string[] = ["peak", "peak_time", "final"];
const supplied = (position: number): Expr => call("read:extra", call("integer", number(position)));

export class MeasureReader {
  private readonly columns: Column[] = [];
  private readonly probes: Probe[] = [];
  private readonly names: string[] = [];
  private usesR0 = false;

  constructor(readonly reader: ColumnReader) {}

  /** `abbreviation` gives the meaning of names that only this measure has. */
  context(abbreviation: (expr: Expr) => Expr | undefined = () => undefined): Context {
    const { reader, columns, probes, names } = this;
    const { resolver } = reader;
    const special = (expr: Expr): Expr | undefined => {
      const own = abbreviation(expr);
      if (own) return own;
      const computed = reader.computed(expr);
      this.usesR0 ||= computed === "R0";
      if (computed === "R0") return supplied(0);
      const kind = expr.kind === "name" && resolver.scope.names.get(expr.name)?.kind;
      if (
        computed ||
        (kind && kind !== "parameter") ||
        (expr.kind === "call" && ["cumulative", "incidence"].includes(expr.name))
      ) {
        return resolver.fail(
          "E205",
          expr,
          `\`${print(expr)}\` changes during a run, and a measure is one number.`,
          `Write \`final(${print(expr)})\` or \`peak(${print(expr)})\`.`,
        );
      }
      if (expr.kind !== "call" || !KINDS.includes(expr.name)) return undefined;
      if (expr.args.length !== 1) return resolver.fail("E204", expr, `\`${expr.name}\` takes one argument.`);
      const value = reader.resolve(expr.args[0]);
      if (value === BROKEN) return value;
      if (!columns.some((column) => keyOf(column.value) === keyOf(value)))
        columns.push({ names: [""], indices: [], value });
      const onRows = nodesOf(expr).some((node) => node.kind === "call" && node.name === "incidence");
      if (!names.includes(print(expr))) {
        probes.push({
          kind: expr.name as Probe["kind"],
          column: columns.findIndex((column) => keyOf(column.value) === keyOf(value)),
          onRows,
        });
        names.push(print(expr));
      }
      return supplied(1 + names.indexOf(print(expr)));
    };
    return { special, constant: "A measure" };
  }

  read(input: Text): Expr {
    const value = this.reader.resolver.read(input, this.context());
    this.reader.checkRanges(value);
    return value;
  }

  plan(compiled: Compiled, measures: readonly Expr[]): MeasurePlan {
    const { reader, probes, names } = this;
    const results = measures.map((value) => ({ names: [""], indices: [], value }));
    const plain = { ...reader, counters: [], uses: { R0: this.usesR0, Rt: false } };
    return {
      columns: planOutputs(compiled, this.columns, reader),
      probes,
      names,
      results: planOutputs(compiled, results, plain),
    };
  }
}
