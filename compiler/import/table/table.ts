/** The one reader of data tables: CSV, TSV and xlsx, as spreadsheets save them. */
import { EpispecError } from "../../../runtime/error.js";
import type { Problems, Source, Span } from "../../diagnostics/diagnostic.js";
import { readBytes, toSource } from "../../files/read.js";
import { LIMITS } from "../../limits.js";

export interface Cell {
  /** Trimmed. */
  readonly text: string;
  readonly span: Span;
}

/** Blank rows, comment lines and columns with nothing in them are gone. */
export interface Table {
  readonly source: Source;
  readonly separator: string;
  readonly rows: readonly (readonly Cell[])[];
}

/** In order of preference: a comma may also be a decimal mark. */
const SEPARATORS = ["\t", ";", "|", ","];

type Parse = typeof import("csv-parse/sync").parse;

function split(parse: Parse, text: string, separator: string, mostRows?: number): { record: string[]; raw: string }[] {
  const options = {
    delimiter: separator,
    record_delimiter: "\n",
    raw: true,
    relax_column_count: true,
    relax_quotes: true,
    ltrim: separator !== "\t",
    to: mostRows,
  };
  return parse(text, options) as unknown as { record: string[]; raw: string }[];
}

function detectSeparator(parse: Parse, text: string): string {
  const declared = /^"?sep=(.)"?\n/.exec(text);
  if (declared) return declared[1];
  const scores = SEPARATORS.map((separator) => {
    try {
      return split(parse, text, separator, 200).filter(({ record }) => record.length > 1 && !record[0].startsWith("#"))
        .length;
    } catch {
      return 0;
    }
  });
  const best = Math.max(...scores);
  if (best === 0) return /^ *[-\d.]+ +[-\d.]/m.test(text) || /^ *\S+ +[-\d.]+ *$/m.test(text) ? " " : ",";
  return SEPARATORS[scores.findIndex((score) => score > 0 && score >= best - 3 && score >= best / 2)];
}

function clean(text: string): string {
  return text
    .replace(/[\u200b\u2060\ufeff]/g, "")
    .trim()
    .replace(/^="(.*)"$/, "$1");
}

function tidy(rows: readonly Cell[][]): Cell[][] {
  const isComment = ([first, ...rest]: readonly Cell[]): boolean =>
    /^(sep=|#(?![A-Z/0]+[!?]?$))/.test(first.text) && (first.text !== "#" || !rest.length);
  const kept = rows.filter((row) => row.some(({ text }) => text) && !isComment(row));
  const used = new Set<number>();
  for (const row of kept) for (const [k, { text }] of row.entries()) if (text) used.add(k);
  return kept.map((row) => row.filter((_, k) => used.has(k)));
}

async function fromText(source: Source, problems: Problems, given?: string): Promise<Table | undefined> {
  const { parse } = await import("csv-parse/sync");
  const { text } = source;
  const separator = given ?? detectSeparator(parse, text);
  let records: ReturnType<typeof split>;
  try {
    records = split(parse, text, separator);
  } catch {
    const start = Math.max(0, text.lastIndexOf('"'));
    return void problems.report(
      "E110",
      { source, start, end: start + 1 },
      "A quotation mark in this table is never closed.",
    );
  }
  let offset = 0;
  const rows = records.map(({ record, raw }) => {
    const rowStart = offset;
    offset += raw.length;
    let at = 0;
    const cells = record.map((value): Cell => {
      const start = Math.min(Math.max(at, raw.indexOf(value, at)), raw.trimEnd().length);
      at = start + value.length + 1;
      return { text: clean(value), span: { source, start: rowStart + start, end: rowStart + start + value.length } };
    });
    return separator === " " ? cells.filter((cell) => cell.text) : cells;
  });
  return { source, separator, rows: tidy(rows) };
}

/** A workbook's first sheet as tab-separated text, so that a message can show the row. */
async function sheetText(path: string, bytes: Buffer): Promise<string> {
  const { readSheet } = await import("read-excel-file/node");
  const rows = await readSheet(bytes).catch(() => {
    throw new EpispecError("E101", `${path} cannot be read as a workbook.`, "Save it as .xlsx or as CSV.");
  });
  const show = (value: unknown): string => {
    if (value instanceof Date)
      return new Date(Math.round(value.getTime() / 1000) * 1000).toISOString().replace(/(T00:00:00)?\.000Z$/, "");
    return String(value ?? "").replace(/[\t\n\r"]+/g, " ");
  };
  return rows.map((row) => row.map(show).join("\t")).join("\n");
}

export async function readTable(path: string, problems: Problems): Promise<Table | undefined> {
  const bytes = readBytes(path, LIMITS.dataBytes);
  const magic = bytes.subarray(0, 4).toString("hex");
  if (magic === "d0cf11e0")
    throw new EpispecError("E101", `${path} is an old or encrypted Excel file.`, "Save it as .xlsx or as CSV.");
  if (magic === "504b0304") return fromText({ file: path, text: await sheetText(path, bytes) }, problems, "\t");
  return fromText(toSource(path, bytes, problems), problems);
}

export function filled(row: readonly Cell[]): Cell[] {
  return row.filter(({ text }) => text);
}

/** For matching headings and labels: case, spacing and the kind of dash do not count. */
export function looseKey(text: string): string {
  return text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[‐-―−]/g, "-")
    .replace(/[\s_]+/g, " ")
    .trim();
}

/** The position of the one item equal to `wanted`, or failing that like it. */
export function findLoosely(items: readonly string[], wanted: string): number {
  const exact = items.findIndex((item) => item.normalize("NFKC") === wanted.normalize("NFKC"));
  return exact >= 0 ? exact : items.findIndex((item) => looseKey(item) === looseKey(wanted));
}
