/** Just enough Markdown to test the manual. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/specs.js";

export const PAGES = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith(".md") && existsSync(join(ROOT, page)),
);

export const textOfPage = (page: string) => readFileSync(join(ROOT, page), "utf8").replaceAll("\r\n", "\n");

const FENCE = /^( *)(`{3,})([^`\n]*)\n(.*?)^\1\2$/gms;

export function blocksOf(page: string) {
  const text = textOfPage(page);
  return [...text.matchAll(FENCE)].map(({ 1: margin, 3: info, 4: body, index }) => {
    const [language, ...words] = info.trim().split(/\s+/);
    return {
      language,
      words,
      file: words.find((word) => word.startsWith("file="))?.slice("file=".length),
      body: body.replaceAll(new RegExp(`^${margin}`, "gm"), ""),
      place: `${page}:${text.slice(0, index).split("\n").length}`,
    };
  });
}

const proseOf = (page: string) => textOfPage(page).replace(FENCE, "");

/** The anchors that GitHub gives a page's headings. */
export function anchorsOf(page: string): string[] {
  const slugs = [...proseOf(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
  return slugs.map((slug, k) => {
    const earlier = slugs.slice(0, k).filter((other) => other === slug).length;
    return earlier ? `${slug}-${earlier}` : slug;
  });
}

export function relativeLinksOf(page: string): string[] {
  const prose = proseOf(page).replace(/`[^`\n]*`/g, "");
  return [...prose.matchAll(/\]\(([^)\s]+)|\bsrc="([^"]+)"/g)]
    .map(([, link, image]) => link ?? image)
    .filter((target) => !/^[a-z]+:/.test(target));
}

/** A command line's words, with quotes removed, and the exit code that a closing `# exits N` announces. */
export function splitCommand(line: string) {
  const words = line.match(/(?:"[^"]*"|'[^']*'|[^\s"'])+/g) ?? [];
  const comment = words.findIndex((word) => word.startsWith("#"));
  return {
    words: words
      .slice(0, comment < 0 ? undefined : comment)
      .map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2")),
    exit: Number(/# exits (\d+)$/.exec(line)?.[1] ?? 0),
  };
}
