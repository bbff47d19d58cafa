// Opens the report in Chromium, as a reader would. CHROMIUM names the browser if it is not Debian's.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const folder = mkdtempSync(join(tmpdir(), "epispec-"));
const epispec = (...args) =>
  execFileSync(process.execPath, ["dist/cli.js", ...args], { encoding: "utf8", stdio: "pipe" });
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
const trouble = [];

async function open(...specs) {
  const file = join(folder, "report.html");
  epispec("report", ...specs, "--out", file);
  const page = await browser.newPage();
  page.on("console", (message) => message.type() === "error" && trouble.push(message.text()));
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("dialog", (dialog) => trouble.push("a script from the spec ran") && dialog.dismiss());
  page.on("request", (request) => /^(data|blob):|report\.html$/.test(request.url()) || trouble.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  return [page, page.locator(".explorer").first()];
}

const pixels = (explorer) => explorer.locator("canvas").evaluate((canvas) => canvas.toDataURL());

async function assertShows(page, explorer, ...args) {
  const { r0 } = JSON.parse(epispec("r0", ...args, "--json"));
  const shown = Number(await explorer.locator(".r0").textContent());
  assert.ok(Math.abs(shown / r0 - 1) < 1e-5, `R0 is ${shown} in the page and ${r0} from the command`);
  const [download] = await Promise.all([page.waitForEvent("download"), explorer.locator(".download").click()]);
  const [got, want] = [readFileSync(await download.path(), "utf8"), epispec("simulate", ...args)].map((csv) =>
    csv.trim().split(/[,\n]/),
  );
  assert.equal(got.length, want.length);
  for (const [k, cell] of want.entries())
    assert.ok(got[k] === cell || Math.abs(got[k] - cell) < 1e-7 * (1 + Math.abs(cell)), `${got[k]} is not ${cell}`);
}

async function slidersSolveAgain() {
  const [page, explorer] = await open("seir", "kweyunga-siq", "azuaba-infection-age", "age-vaccination");
  await assertShows(page, explorer, "seir");
  const before = await pixels(explorer);
  const [slider, box] = await explorer.locator('[data-parameter="beta"] input').all();
  const start = await box.inputValue();
  await slider.focus();
  await page.keyboard.press("PageUp");
  const beta = await box.inputValue();
  assert.ok(Number(beta) > Number(start));
  await assertShows(page, explorer, "seir", "--set", `beta=${beta}`);
  assert.notEqual(await pixels(explorer), before);

  // The readout comes from the drawn curves, so it shows that they are the command's.
  const plot = explorer.locator(".u-over");
  await plot.hover({ position: { x: (await plot.boundingBox()).width * 0.3, y: 40 } });
  const [time, susceptible] = (await explorer.locator(".readout").innerText()).match(/(?<== )[^,]+/g);
  const { columns } = JSON.parse(epispec("simulate", "seir", "--set", `beta=${beta}`, "--times", time, "--json"));
  assert.ok(Math.abs(susceptible / columns.S[0] - 1) < 1e-4, `S is drawn at ${susceptible}, not ${columns.S[0]}`);

  await explorer.locator("select").selectOption({ index: 1 });
  const scenario = await explorer.locator("select option:checked").textContent();
  await assertShows(page, explorer, "seir", "--scenario", scenario);
  assert.equal(await page.locator(".stale, .katex-error").count(), 0);

  await page.setViewportSize({ width: 375, height: 700 });
  await page.waitForFunction(() => document.documentElement.scrollWidth <= 375, null, { timeout: 5000 });
}

async function troubleLeavesThePageAlive() {
  const markup = "</script><img src=x onerror=alert(1)><script>alert(2)</script>";
  const spec = join(folder, "odd.json");
  writeFileSync(
    spec,
    JSON.stringify({
      title: markup,
      compartments: { X: { initial: 1, description: markup } },
      parameters: { k: { value: 0.001, range: [0, 1], description: markup } },
      flows: { growth: { to: "X", rate: "k * X^2" } },
      scenarios: { [markup]: { k: 0.002 } },
    }),
  );
  const [page, explorer] = await open(spec);
  assert.equal(await page.locator("img").count(), 0);
  assert.ok((await page.locator("body").innerText()).includes(markup));
  const [slider, problem] = [explorer.locator("input[type=range]"), explorer.locator(".problem")];
  await slider.press("End");
  assert.match(await problem.innerText(), /X|growth/);
  await slider.press("Home");
  assert.ok(await problem.isHidden());
}

try {
  await slidersSolveAgain();
  await troubleLeavesThePageAlive();
  assert.deepEqual(trouble, []);
  console.log("The report works in Chromium.");
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
