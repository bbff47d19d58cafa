// Scores the importer on a copy of the SBML Test Suite: give it the folder that holds the numbered cases.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { EpispecError, tabulate } from "../../dist/index.js";

const [suite] = process.argv.slice(2);
if (!suite) throw new Error("Name the suite's cases/semantic folder.");

const nameOf = (id) => id.replace(/^(t|and|or|not|in)$/, "$&_");
const idsIn = (text = "") => text.match(/\w+/g) ?? [];

async function outcomeOf(id) {
  const path = (ending) => join(suite, id, id + ending);
  const settings = new Map(
    readFileSync(path("-settings.txt"), "utf8")
      .split("\n")
      .map((line) => line.split(":")),
  );
  const [duration, steps, absolute, relative] = ["duration", "steps", "absolute", "relative"].map((key) =>
    Number(settings.get(key)),
  );
  if (!duration) return "no time course";
  const file = join(
    suite,
    id,
    readdirSync(join(suite, id))
      .sort()
      .findLast((name) => /-sbml-l\dv\d\.xml$/.test(name)),
  );
  const species = readFileSync(file, "utf8").match(/<species\s[^>]*>/g) ?? [];
  const volumeOf = (variable) =>
    /\scompartment="(\w+)"/.exec(species.find((tag) => tag.includes(` id="${variable}"`)))?.[1];
  const columns = idsIn(settings.get("variables")).map((variable) =>
    [variable, idsIn(settings.get("concentration")).includes(variable) && volumeOf(variable)]
      .filter(Boolean)
      .map(nameOf)
      .join(" / "),
  );
  const expected = readFileSync(path("-results.csv"), "utf8").trim().split("\n").slice(1);
  try {
    const times = expected.map((_, row) => (duration * row) / steps);
    const found = (await tabulate(file, { times, columns, rtol: 1e-10, atol: 1e-14 })).columns;
    const agrees = (got, want) =>
      Number.isFinite(want) ? Math.abs(got - want) <= absolute + relative * Math.abs(want) : !Number.isFinite(got);
    const sound = expected.every((line, row) =>
      columns.every((name, k) => agrees(found.get(name)[row], Number(line.split(",")[k + 1]))),
    );
    return sound ? "passed" : "wrong";
  } catch (error) {
    if (!(error instanceof EpispecError)) throw error;
    return `refused: ${error.message
      .split("\n")[0]
      .replace(/^.*?:\d+:\d+: /, "")
      .replace(/`[^`]*`/g, (name) => (/delay|rateOf|factorial/.test(name) ? name : "…"))
      .slice(0, 60)}`;
  }
}

const counts = {};
for (const id of readdirSync(suite).filter((name) => /^\d+$/.test(name))) {
  const outcome = await outcomeOf(id);
  counts[outcome] = (counts[outcome] ?? 0) + 1;
  if (outcome === "wrong") console.log(id, outcome);
}
console.table(counts);
process.exitCode = counts.wrong ? 1 : 0;
