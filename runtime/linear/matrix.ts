/** Operations on sparse matrices that analysis needs and solving does not. */
import { stronglyConnected } from "./components.js";
import { bandOrder, LU } from "./lu.js";
import { forEachEntry, fromPattern, type Sparse } from "./sparse.js";

export type Triplet = [row: number, column: number, value: number];

/** The matrix of the reported entries, which add up where they share a position. `entries` is called several times. */
export function fromEntries(size: number, entries: (entry: (...triplet: Triplet) => void) => void): Sparse {
  const { matrix, slots } = fromPattern(size, entries);
  let next = 0;
  entries((_row, _column, value) => {
    const slot = slots[next++];
    if (slot >= 0) matrix.values[slot] += value;
  });
  return matrix;
}

export function toDense(matrix: Sparse): number[][] {
  const dense = Array.from({ length: matrix.size }, () => new Array<number>(matrix.size).fill(0));
  forEachEntry(matrix, (row, column, value) => {
    dense[row][column] = value + 0;
  });
  return dense;
}

export function toTriplets(matrix: Sparse): Triplet[] {
  const triplets: Triplet[] = [];
  forEachEntry(matrix, (row, column, value) => value !== 0 && triplets.push([row, column, value]));
  return triplets.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
}

export function transpose(matrix: Sparse): Sparse {
  return fromEntries(matrix.size, (entry) => forEachEntry(matrix, (row, column, value) => entry(column, row, value)));
}

export function multiply(matrix: Sparse, x: Float64Array): Float64Array {
  const { size, starts, rows, values } = matrix;
  const product = new Float64Array(size);
  for (let j = 0; j < size; j++) {
    if (x[j] !== 0) for (let k = starts[j]; k < starts[j + 1]; k++) product[rows[k]] += values[k] * x[j];
  }
  return product;
}

/** The non-zero entries in these rows and columns. */
export function submatrix(matrix: Sparse, members: readonly number[]): Sparse {
  const { starts, rows, values } = matrix;
  const position = new Map(members.map((member, k) => [member, k]));
  return fromEntries(members.length, (entry) => {
    members.forEach((j, column) => {
      for (let k = starts[j]; k < starts[j + 1]; k++)
        if (values[k] !== 0) entry(position.get(rows[k]) ?? -1, column, values[k]);
    });
  });
}

/** The sets of rows that feed back on each other. Each has its own eigenvalues. */
export function irreducibleBlocks(...matrices: Sparse[]): number[][] {
  const successors = Array.from({ length: matrices[0].size }, (): number[] => []);
  for (const matrix of matrices)
    forEachEntry(matrix, (row, column, value) => value !== 0 && successors[column].push(row));
  return stronglyConnected(successors);
}

export function factorise(matrix: Sparse): LU | undefined {
  const lu = new LU(bandOrder(matrix));
  return lu.factor(matrix) ? lu : undefined;
}
