import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { EpispecError } from "../../runtime/error.js";
import { reasonOf } from "./read.js";

/** A file that appears whole on `commit`, or not at all. */
export class PendingFile {
  private readonly target: string;
  private readonly temporary: string;
  private readonly descriptor: number;

  constructor(private readonly path: string) {
    this.target = existsSync(path) && statSync(path).isFile() ? realpathSync(path) : path;
    // A pipe or device, such as /dev/stdout, must not be replaced.
    const special = existsSync(path) && !statSync(path).isFile();
    this.temporary = special
      ? path
      : join(dirname(this.target), `.${basename(this.target).slice(0, 100)}.${process.pid}.tmp`);
    this.descriptor = this.attempt(() => {
      mkdirSync(dirname(this.target), { recursive: true });
      if (special) return openSync(path, "w");
      // Never through a link that was left under this name; and a private file stays private.
      rmSync(this.temporary, { force: true });
      return openSync(this.temporary, "wx", statSync(this.target, { throwIfNoEntry: false })?.mode);
    });
  }

  private attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      throw new EpispecError("E109", `Cannot write ${this.path}: ${reasonOf(error)}.`);
    }
  }

  write(content: string | Uint8Array): void {
    this.attempt(() => writeFileSync(this.descriptor, content));
  }

  commit(): void {
    if (this.temporary !== this.target) this.attempt(() => renameSync(this.temporary, this.target));
  }

  /** Always call this last. It removes whatever was not committed. */
  close(): void {
    closeSync(this.descriptor);
    if (this.temporary !== this.target) rmSync(this.temporary, { force: true });
  }
}

export function writeWhole(path: string, content: string | Uint8Array | Iterable<string>): void {
  const file = new PendingFile(path);
  try {
    for (const chunk of typeof content === "string" || content instanceof Uint8Array ? [content] : content)
      file.write(chunk);
    file.commit();
  } finally {
    file.close();
  }
}
