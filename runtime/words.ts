/** Small pieces of messages, shared with the compiler. */

export function short(value: number, digits = 6): string {
  return String(Number(value.toPrecision(digits)));
}

export function list(items: readonly string[], last = "and", most = 12): string {
  if (items.length > most) return `${items.slice(0, most).join(", ")} and ${items.length - most} more`;
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} ${last} ${items.at(-1)}`;
}

export function quoted(names: Iterable<string>, last = "and"): string {
  return list(
    Array.from(names, (name) => `\`${name}\``),
    last,
  );
}

/** Edits from one word to another, where swapping neighbours is one edit. */
function distance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    [older, previous] = [previous, row];
  }
  return previous[b.length];
}

export function closest(word: string, candidates: Iterable<string>): string | undefined {
  let best: string | undefined;
  let fewest = word.length < 2 ? 1 : Math.max(1, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    if (word.length > 100 || Math.abs(candidate.length - word.length) >= fewest) continue;
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits < fewest) [best, fewest] = [candidate, edits];
  }
  return best;
}

/** "Did you mean", or failing that the choices. */
export function suggest(word: string, candidates: readonly string[], plural: string): string {
  const match = closest(word, candidates);
  if (match !== undefined) return `Did you mean \`${match}\`?`;
  return candidates.length ? `The ${plural} are ${quoted(candidates)}.` : `There are no ${plural}.`;
}
