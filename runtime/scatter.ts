/** A repeatable number in (0.1, 0.9) that depends on the text, for probing a function at unremarkable points. */
export function scatter(text: string): number {
  let hash = 2166136261;
  for (let k = 0; k < text.length; k++) hash = Math.imul(hash ^ text.charCodeAt(k), 16777619) ^ (hash >>> 13);
  hash = Math.imul(hash ^ (hash >>> 16), 2654435761);
  return 0.1 + (0.8 * (Math.imul(hash ^ (hash >>> 15), 2246822519) >>> 0)) / 2 ** 32;
}
