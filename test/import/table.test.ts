import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { loadModel } from "../../compiler/index.js";
import { folder, ROOT } from "../support/specs.js";

const GRID = (shape, file = "m.csv") =>
  `dimensions: { age: [child, élder], n: 2 }\ncompartments: { X: 1 }\nparameters:\n  m[${shape}]: { file: ${file} }\n`;
const load = (spec, data, name = "m.csv") => loadModel(join(folder({ "s.yaml": spec, [name]: data }), "s.yaml"));
const grid = async (shape, data) => [...(await load(GRID(shape), data)).resolve({}).m];
const MATRIX = ",élder,child\nélder,4,1.5\nchild,3,2\n";

describe("a matrix", () => {
  test.each([
    ["labels in another order", MATRIX],
    ["no labels", "2,3\n1.5,4"],
    ["spaces between cells", " 2    3\n1.5  4\n"],
    ["no corner cell", '"child","élder"\n"child",2,3\n"élder",1.5,4'],
    ["column labels only", "child,élder\n2,3\n1.5,4"],
    ["semicolons and decimal commas", MATRIX.replaceAll(",", ";").replace(".", ",")],
    ["quoted decimal commas", MATRIX.replace("1.5", '"1,5"')],
    ["a title, blank lines and a note", `Contacts, per day,\n\n${MATRIX.replace("\n", "\n,,\n")}\nSource: survey\n`],
    [
      "sep=, empty columns and CRLF",
      `sep=;\r\n${MATRIX.replaceAll(",", ";")
        .replace(/^(.+)$/gm, ";$1;;")
        .replaceAll("\n", "\r\n")}`,
    ],
    ["padding and capitals", " , Élder , Child\nÉlder , 4 , 1.5\nChild , 3 , 2"],
    ["UTF-16 and tabs", iconv.encode(MATRIX.replaceAll(",", "\t"), "utf-16le", { addBOM: true })],
    ["Windows-1252", iconv.encode(MATRIX, "windows-1252")],
    ["one row per cell", "from,to,value\nélder,élder,4\nchild,child,2\nchild,élder,3\nélder,child,1.5"],
  ])("with %s", async (_, data) => {
    expect(await grid("age, age", data)).toEqual([2, 3, 1.5, 4]);
  });

  test("with numbers for labels", async () => {
    expect(await grid("n, n", ",2,1\n2,4,1.5\n1,3,2")).toEqual([2, 3, 1.5, 4]);
  });

  test("from a workbook", async () => {
    const model = await load(GRID("age, age", "m.xlsx"), readFileSync(join(ROOT, "test/import/matrix.xlsx")), "m.xlsx");
    expect([...model.resolve({}).m]).toEqual([2, 3, 1.5, 4]);
  });

  test.each([
    [MATRIX.replace("3", "x"), /m\.csv:3:7: `x` is not a number/],
    [MATRIX.replace("3", ""), /m\.csv:3:7: This cell has no value/],
    [MATRIX.replace("\nchild", "\nchlid"), /m\.csv:3:1: `chlid` is not a label.*`child`/],
    [",élder,child\nélder,4,1\n", /m\.csv:2:1: The label `child` of `age` is missing/],
    [`${MATRIX}child,3,2`, /m\.csv:4:1: .*twice/],
    ["1,2\n3,4,5", /m\.csv:2:1: There are 3 values/],
    ["1,2\n3,4\n5,6\n7,8", /m\.csv:4:1: There are 4 rows/],
    ["élder,child\n4,1\n3,2", /order of the rows is unclear/],
    ["1,234;2,345\n3,456;4,567", /m\.csv:1:1: `1,234` could be 1234 or 1\.234/],
    ["", /no numbers/],
  ])("fault %# is reported with its file and line", async (data, pattern) => {
    await expect(grid("age, age", data)).rejects.toThrow(pattern);
  });
});

test.each([
  "1200\n0.5",
  "1200,0.5",
  "age,size\nélder,0.5\nchild,1200",
  "élder,child\n50%,1200",
  'size\n"1,200.0"\n.5',
  "child;1 200\nélder;0,5",
])("the list %j", async (data) => {
  expect(await grid("age", data)).toEqual([1200, 0.5]);
});

describe("a series", () => {
  const spec = (extra = "") =>
    `time: { origin: 2014-03-01 }\ncompartments: { X: 1 }\ninputs:\n  u: { file: m.csv, time: date, column: given, interpolate: step${extra} }\n`;
  const series = async (data, extra?) => {
    const model = await load(spec(extra), data);
    const { times, values } = model.equations(model.resolve({})).inputs[0];
    return [times, values];
  };

  test.each([
    ["2014-03-22", "2014-03-02"],
    ["22 Mar 2014", "2 March 2014"],
    ["22/03/2014", "02/03/2014"],
    ["3/22/14", "3/2/14"],
    ["22.03.2014", "2.3.2014"],
    ['"March 22, 2014"', "2-Mar-14"],
    ["41720", "41700"],
    ["20140322", "20140302"],
    ["2014-03-22T00:00:00Z", "2014/03/02 00:00"],
    ["21", "1"],
  ])("with the times %s and %s", async (late, early) => {
    expect(await series(`Doses given\n\nDate,other,Given\n${late},x,7\n${early},y,5\nTotal,,12\n`)).toEqual([
      [1, 21],
      [5, 7],
    ]);
  });

  test("dates that read both ways are asked about", async () => {
    const data = "date,given\n04/03/2014,5\n05/03/2014,7";
    await expect(series(data)).rejects.toThrow(/m\.csv:2:1: .*2014-03-04 or 2014-04-03.*date_format/);
    expect(await series(data, ", date_format: day-first")).toEqual([
      [3, 4],
      [5, 7],
    ]);
  });

  test.each([
    ["date,doses\n1,2", /s\.yaml:4:\d+: .*no column `given`\. Its columns are `date`, `doses`/],
    ["date,given\n1,2\n1,3", /m\.csv:3:1: .*also has the time/],
    ["date,given\n1,2\n2,NA", /m\.csv:3:3: .*no value/],
    ["date,given\n2014-03-02,2\n2014-02-30,3", /m\.csv:3:1: .*not a date/],
    ["date,given\n1,1,200", /m\.csv:2:5: .*more cells/],
  ])("fault %# is reported with its file and line", async (data, pattern) => {
    await expect(series(data)).rejects.toThrow(pattern);
  });
});

test("a file that is missing, or outside the spec's folder, is refused", async () => {
  const root = folder({
    "m.csv": "1\n2",
    "in/up.yaml": GRID("age", "../m.csv"),
    "in/link.yaml": GRID("age", "link.csv"),
    "in/none.yaml": GRID("age"),
  });
  symlinkSync(join(root, "m.csv"), join(root, "in/link.csv"));
  await expect(loadModel(join(root, "in/none.yaml"))).rejects.toThrow(/none\.yaml:4:19: Cannot read .*m\.csv/);
  for (const name of ["up", "link"])
    await expect(loadModel(join(root, `in/${name}.yaml`))).rejects.toThrow(/outside the spec's folder/);
  expect([...(await loadModel(join(root, "in/up.yaml"), { allowOutsideFiles: true })).resolve({}).m]).toEqual([1, 2]);
});
