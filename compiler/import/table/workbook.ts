/** Reads an xlsx file. It is measured first, since the library unpacks all of it and fills in every empty cell. */
import { inflateRawSync } from "node:zlib";
import { EpispecError } from "../../../runtime/error.js";
import { LIMITS } from "../../limits.js";
import { requireTableSize } from "./size.js";

const ENTRY = Buffer.from("504b0304", "hex");
const UNKNOWN_SIZE = 0xffffffff;
const LAST_ROW = 1_048_576;

/** The entries of a zip file by their own headers, in the order that the library meets them. */
function* unpacked(path: string, bytes: Buffer): Generator<Buffer> {
  const tooLarge = new EpispecError(
    "E107",
    `${path} is past the limit on an unpacked workbook, ${LIMITS.workbookBytes / 1e6} MB.`,
    "Save the one sheet as CSV.",
  );
  let left: number = LIMITS.workbookBytes;
  for (let at = 0; at >= 0; at = bytes.indexOf(ENTRY, at)) {
    const [packed, declared] = [18, 22].map((k) => bytes.readUInt32LE(at + k)).map((n) => (n === UNKNOWN_SIZE ? 0 : n));
    const start = at + 30 + bytes.readUInt16LE(at + 26) + bytes.readUInt16LE(at + 28);
    const next = packed ? start + packed : bytes.indexOf(ENTRY, start);
    let content = bytes.subarray(start, next < 0 ? undefined : next);
    try {
      if (bytes.readUInt16LE(at + 8) && content.length)
        content = inflateRawSync(content, { maxOutputLength: left + 1 });
    } catch (error) {
      throw error instanceof RangeError ? tooLarge : error;
    }
    // An empty entry takes work too.
    left -= Math.max(declared, content.length, 4096);
    if (left < 0) throw tooLarge;
    yield content;
    at = start + packed;
  }
}

/** One cell far from the others makes a small file a huge table. Cells that hold only a format do not count. */
function measureSheet(path: string, xml: string): void {
  let [rows, columns] = [0, 0];
  for (const [tag, name] of xml.matchAll(/<(?:\w+:)?(row|c)\s[^<>]*>/g)) {
    const [, , letters = "", digits] = /\sr\s*=\s*(["'])([^\d"']*)([^"']*)\1/.exec(tag) ?? [];
    const row = Number(digits) || 0;
    const filled = name === "c" && !tag.endsWith("/>");
    if (filled || row > LAST_ROW) rows = Math.max(rows, row);
    if (filled)
      columns = Math.max(
        columns,
        [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0),
      );
  }
  requireTableSize(path, rows, rows * columns);
}

function show(value: unknown): string {
  if (value instanceof Date)
    return new Date(Math.round(value.getTime() / 1000) * 1000).toISOString().replace(/(T00:00:00)?\.000Z$/, "");
  return String(value ?? "").replace(/[\t\n\r"]+/g, " ");
}

/** The first sheet as tab-separated text, so that a message can show the row. */
export async function sheetText(path: string, bytes: Buffer): Promise<string> {
  const { readSheet } = await import("read-excel-file/node");
  try {
    for (const entry of unpacked(path, bytes)) measureSheet(path, entry.toString("latin1"));
    const rows = await readSheet(bytes);
    // Any number of cells may share one long text.
    let length = 0;
    for (const row of rows) for (const cell of row) if (typeof cell === "string") length += cell.length;
    if (length > LIMITS.dataBytes)
      throw new EpispecError("E107", `As text, ${path} is past the file size limit of ${LIMITS.dataBytes / 1e6} MB.`);
    return rows.map((row) => row.map(show).join("\t")).join("\n");
  } catch (error) {
    if (error instanceof EpispecError) throw error;
    throw new EpispecError("E101", `${path} cannot be read as a workbook.`, "Save it as .xlsx or as CSV.");
  }
}
