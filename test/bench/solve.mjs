// One workload, with every state kept on each of 366 days. Its rounds last about as long as Boost.Odeint's, a tenth of a second.
import { fileURLToPath } from "node:url";
import { loadModel } from "epispec";
import { simulate } from "epispec/runtime";

const workload = process.argv[2];
const small = workload === "small";
const model = await loadModel(small ? "akinpelu-isolation" : fileURLToPath(new URL("large.yaml", import.meta.url)));
const options = { parameters: small ? { pi: 100 } : {}, end: 365, rtol: 1e-8, atol: 1e-8 };
const repeats = small ? 1000 : 1;

let best = Number.POSITIVE_INFINITY;
let run;
for (let round = 0; round < 15; round++) {
  const start = performance.now();
  for (let k = 0; k < repeats; k++) run = simulate(model, options);
  best = Math.min(best, (1000 * (performance.now() - start)) / repeats);
}
const cells = small ? ["S"] : Array.from({ length: 1024 }, (_, k) => `S[${(k >> 4) + 1},${(k % 16) + 1}]`);
const answer = cells.reduce((sum, name) => sum + run.column(name)[365], 0);
console.log(["epispec", workload, best.toFixed(1), answer, process.resourceUsage().maxRSS].join("\t"));
