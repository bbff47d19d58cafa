/** Printed equations, in LaTeX or plain text, as tokens. What only lays out the page is dropped. */
import type { Source, Span } from "../../diagnostics/diagnostic.js";
import { GREEK } from "../../render/names.js";

export interface Token {
  /** `letters` may be several names run together; a `name` is one. A `break` surely ends an equation, and a `line` may. */
  readonly kind: "letters" | "name" | "number" | "mark" | "command" | "break" | "line";
  readonly text: string;
  /** A subscript, with its underscore. */
  readonly suffix: string;
  readonly span: Span;
  readonly place: "text" | "inline" | "display";
}

const LETTER_NAMES = new Map([
  ...Array.from(GREEK, ([name, letter]) => [letter, name] as const),
  ["µ", "mu"],
  ["ε", "epsilon"],
]);
const FONTS = "mathrm|mathit|mathsf|mathbf|mathcal|text|textrm|textit|mbox|operatorname|rm";
const SPACE = String.raw`(?:[^\S\n]|\\[,;:! ]|\\q?quad\b|[~&])`;
const TAG = String.raw`[(\[]\d+(?:\.\d+)*[a-z]?[)\]]`;
const LINE_END = String.raw`(?=${SPACE}*(?:[,.]?${SPACE}*)(?:$|\n|\$|\\\\|\\end\b|\\\]))`;
const IGNORED = new RegExp(
  [
    "[%#].*",
    String.raw`\\(?:tag\*?|label|[hv]space\*?)\{[^{}]*\}`,
    String.raw`\\left\s*(?:\\\{|\\lbrace)(?=\s*\\begin)|\\(?:left|right)\s*\.`,
    String.raw`\\(?:nonumber|notag|displaystyle|left|right|[bB]igg?[lr]?)(?![A-Za-z])`,
    String.raw`(?:${SPACE}|\.{2,}|\\l?dots|…)+${TAG}${LINE_END}`,
    String.raw`\.(?!\d)${LINE_END}`,
    SPACE,
  ].join("|"),
  "y",
);
const DISPLAY = /\$\$?|\\[[\]()]|\\(begin|end)\{[\w*]+\}(?:(?<=array\}|alignat\*?\})\{[^{}]*\})?/y;
const WORDS = new RegExp(String.raw`\\(?:${FONTS})\s*\{([^{}]*)\}`, "y");
const SUBSCRIPT = new RegExp(
  String.raw`\s*_\s*(?:\\(?:${FONTS})\s*)?(?:\{((?:[^{}]|\{[^{}]*\})*)\}|\\([A-Za-z]+)|([\p{L}\d]))`,
  "uy",
);
const MARKS: Readonly<Record<string, string>> = {
  "−": "-",
  "–": "-",
  "×": "*",
  "·": "*",
  "⋅": "*",
  "∗": "*",
  "**": "^",
  "’": "'",
  "′": "'",
  "‘": "'",
  "\u0307": "'",
  "[": "(",
  "]": ")",
  "\\{": "(",
  "\\}": ")",
  "\\cdot": "*",
  "\\times": "*",
  "\\prime": "'",
  "^\\prime": "'",
  "^{\\prime}": "'",
  "^{'}": "'",
  ":=": "=",
  "\\equiv": "=",
  "≥": ">",
  "≤": "<",
  "\\ge": ">",
  "\\geq": ">",
  "\\le": "<",
  "\\leq": "<",
  ">=": ">",
  "<=": "<",
  "\\partial": "d",
  "∂": "d",
};
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

export const isLatex = (text: string): boolean => /\\[A-Za-z]|\$|_\{/.test(text);

class Scanner {
  readonly tokens: Token[] = [];
  private readonly latex: boolean;
  private readonly open: string[] = [];

  private at = 0;

  constructor(private readonly source: Source) {
    this.latex = isLatex(source.text);
    while (this.at < source.text.length) this.next();
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.source.text);
    if (found) this.at = pattern.lastIndex;
    return found;
  }

  private subscript(): string {
    const plain = this.take(this.latex ? /[₀-₉]+|(?<=[A-Za-z])\d+/y : /[₀-₉]+|\d*(?:_[\p{L}\d]+)+|\d+/uy);
    if (plain) return plain[0].normalize("NFKC").replace(/^(?=[^_])/, /^[₀-₉]/.test(plain[0]) ? "_" : "");
    const found = this.take(SUBSCRIPT);
    return found
      ? `_${(found[1] ?? found[2] ?? found[3]).replace(new RegExp(String.raw`\\(${FONTS})\b`, "g"), "").replace(/[^\p{L}\d]/gu, "")}`
      : "";
  }

  private display(text: string, side: string | undefined): void {
    const closes = text[0] === "$" ? this.open.at(-1) === text : side === "end" || /[\])]$/.test(text);
    if (closes) this.open.pop();
    else this.open.push(text);
  }

  private next(): unknown {
    const start = this.at;
    const add = (kind: Token["kind"], text: string): unknown => {
      const suffix = kind === "letters" || kind === "name" ? this.subscript() : "";
      return this.tokens.push({
        kind,
        text,
        suffix,
        span: { source: this.source, start, end: this.at },
        place: !this.open.length ? "text" : /^(\$|\\\()$/.test(this.open[0]) ? "inline" : "display",
      });
    };
    if (this.take(/\\\\(\[[^\]\n]*\])?|\n/y)) return add("line", "");
    if (this.take(IGNORED)) return;
    const display = this.take(DISPLAY);
    if (display) {
      this.display(display[0], display[1]);
      return add("break", "");
    }
    const words = this.take(WORDS)?.[1].trim();
    if (words !== undefined)
      return /^\p{L}[\p{L}\d]*$/u.test(words) && !/^(and|where|with|for)$/.test(words)
        ? add(words === "d" ? "letters" : "name", words)
        : add("break", "");
    const [text] = this.take(
      /\d+\.?\d*(?:[eE][+-]?\d+)?|\.\d+|(?:(?![α-ωΑ-Ωϵϕϑϱµ])\p{L})+|\^\\prime|\^\{(?:\\prime|')\}|\\[A-Za-z]+|\\[{}]|\*\*|[:<>]=|./suy,
    ) ?? [""];
    const mark = Object.hasOwn(MARKS, text) ? MARKS[text] : text;
    if (/^\.?\d/.test(text)) add("number", text);
    else if (LETTER_NAMES.has(text) || (text[0] === "\\" && GREEK.has(text.slice(1))))
      add("name", LETTER_NAMES.get(text) ?? text.slice(1));
    else if (/^(and|where|with)$/i.test(text) || text === ";") add("break", "");
    else if (/^\p{L}/u.test(mark)) add("letters", mark.normalize("NFKC"));
    else if (SUPERSCRIPTS.includes(text)) {
      add("mark", "^");
      add("number", text.normalize("NFKC"));
    } else add(mark[0] === "\\" ? "command" : "mark", mark.replace(/^\\[dt]?(?=frac)|^\\/, ""));
  }
}

export function tokensOf(source: Source): Token[] {
  return new Scanner(source).tokens;
}
