// Writes the simulated data of docs/fitting.md: weekly Poisson counts around the althaus-seir model.
import { writeFileSync } from "node:fs";
import { randomLcg, randomPoisson } from "d3-random";
import { tabulate } from "../dist/index.js";

const poisson = randomPoisson.source(randomLcg(0.2014));
const { time, columns } = await tabulate("althaus-seir", {
  end: 280,
  step: 7,
  columns: "incidence(onset), incidence(death)",
});
const rows = Array.from(time, (day, row) => [
  new Date(Date.UTC(2013, 11, 2 + day)).toISOString().slice(0, 10),
  ...Array.from(columns.values(), (means) => poisson(means[row])()),
]);
const lines = [
  "# Simulated by epispec from the althaus-seir model. These are not real cases.",
  "Date,Cases,Deaths",
  ...rows.slice(1),
];
writeFileSync("docs/examples/simulated-outbreak.csv", `${lines.join("\n")}\n`);
