import type { Bifurcations } from "../../runtime/analyse/bifurcate.js";
import type { Model } from "../model/model.js";
import { type Chart, DASHES, panels, quantity, titleOf, withUnit } from "./chart.js";
import { stretchesOf } from "./equilibria-text.js";
import { printable } from "./markup.js";
import { PALETTE } from "./palette.js";
import { figure } from "./text.js";

export function bifurcationChart(model: Model, name: string, { branches, points }: Bifurcations, log = false): Chart {
  const stretches = branches.flatMap(({ kind, points: along }) =>
    stretchesOf(along).map((stretch) => ({ kind, ...stretch })),
  );
  const visible = ({ infected }: { infected: number }): boolean => !log || infected > 0;
  const values = stretches.flatMap(({ kind, stability, points: along }, line) =>
    along.filter(visible).map(({ value, infected }, order) => ({ value, infected, kind, stability, line, order })),
  );
  const unit = model.compartments.find((each) => each.name === model.infected[0].name)?.unit?.text ?? "people";
  const x = quantity("value", withUnit(model, name), { scale: { nice: false, zero: false } });
  const y = quantity("infected", printable(`Infected at the steady state (${unit})`), {
    scale: log
      ? { type: "log" }
      : { padding: 8, nice: false, ...(values.every(({ infected }) => !infected) && { domain: [0, 1] }) },
  });
  const among = (field: "kind" | "stability", all: readonly string[], range: readonly unknown[]): Chart => {
    const present = all.filter((each) => values.some((row) => row[field] === each));
    return {
      field,
      type: "nominal",
      title: null,
      scale: { domain: present, range: present.map((each) => range[all.indexOf(each)]) },
    };
  };
  const marks = points.filter(visible).map(({ kind, value, infected }) => ({
    value,
    infected,
    label: `${kind === "hopf" ? "Hopf" : kind}, ${figure(value, 4)}`,
  }));
  const [low, high] = [Math.min, Math.max].map((pick) =>
    values.reduce((best, { value }) => pick(best, value), values[0]?.value ?? 0),
  );
  const side = `datum.value > ${low + 0.75 * (high - low)} ? -1 : 1`;
  const layer = [
    {
      data: { values },
      mark: { type: "line", aria: false },
      encoding: {
        x,
        y,
        detail: { field: "line" },
        order: { field: "order" },
        color: among("kind", ["disease-free", "endemic"], [PALETTE[0], PALETTE[2]]),
        strokeDash: among("stability", ["stable", "unstable", "neutral"], DASHES),
      },
    },
    {
      data: { values: marks },
      mark: { type: "point", filled: true, color: "black", size: 55, opacity: 1 },
      encoding: { x, y },
    },
    {
      data: { values: marks },
      mark: {
        type: "text",
        fontSize: 11,
        dy: -9,
        dx: { expr: `16 * (${side})` },
        align: { expr: `(${side}) > 0 ? 'left' : 'right'` },
      },
      encoding: { x, y, text: { field: "label" } },
    },
  ];
  return panels([{ layer }], titleOf(model));
}
