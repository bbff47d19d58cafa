/** Times this close are one instant, so that 3 × 0.1 is 0.3. */
export function slack(t: number): number {
  return 8 * Number.EPSILON * Math.abs(t);
}
