function replacer(_: string, value: unknown): unknown {
  return value instanceof Map ? Object.fromEntries(value) : value instanceof Float64Array ? Array.from(value) : value;
}

/** One line of JSON, in pieces: maps as objects and typed arrays as lists. What is not finite is null. */
export function* jsonPieces(value: unknown, depth = 0): Generator<string> {
  const isRecord = typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
  if (depth < 2 && (value instanceof Map || isRecord)) {
    let separator = "{";
    for (const [key, each] of value instanceof Map ? value : Object.entries(value)) {
      if (each === undefined) continue;
      yield `${separator}${JSON.stringify(key)}:`;
      yield* jsonPieces(each, depth + 1);
      separator = ",";
    }
    yield separator === "{" ? "{}" : "}";
  } else yield JSON.stringify(value, replacer);
  if (!depth) yield "\n";
}
