/** Linear algebra over rational functions. */
import { stronglyConnected } from "../../runtime/linear/components.js";
import { Intractable } from "./polynomial.js";
import { Rational } from "./rational.js";

export type Matrix = readonly (readonly Rational[])[];

const { ZERO, ONE } = Rational;

export function dot(a: readonly Rational[], b: readonly Rational[]): Rational {
  return Rational.sum(a.map((x, k) => (x.isZero || b[k].isZero ? ZERO : x.times(b[k]))));
}

export function transposed<T>(matrix: readonly (readonly T[])[]): T[][] {
  return (matrix[0] ?? []).map((_, j) => matrix.map((row) => row[j]));
}

export function restricted(matrix: Matrix, members: readonly number[]): Rational[][] {
  return members.map((i) => members.map((j) => matrix[i][j]));
}

/** The sets of rows that depend on each other, each after those that it depends on. */
export function blocksOf(...matrices: Matrix[]): number[][] {
  return stronglyConnected(
    matrices[0].map((row, i) => [...row.keys()].filter((j) => matrices.some((matrix) => !matrix[i][j].isZero))),
  );
}

/** Gauss–Jordan elimination on the first `width` columns. Row k then has its leading 1 in column `pivots[k]`. */
export function reduce(matrix: Matrix, width: number): { rows: Rational[][]; pivots: number[] } {
  const rows = matrix.map((row) => [...row]);
  const pivots: number[] = [];
  for (let column = 0; column < width; column++) {
    const top = pivots.length;
    const [best] = [...rows.keys()]
      .filter((i) => i >= top && !rows[i][column].isZero)
      .sort((a, b) => rows[a][column].size - rows[b][column].size);
    if (best === undefined) continue;
    const pivot = rows[best].map((x) => x.over(rows[best][column]));
    rows[best] = rows[top];
    rows[top] = pivot;
    rows.forEach((row, i) => {
      const factor = row[column];
      if (i !== top && !factor.isZero)
        rows[i] = row.map((x, j) => (pivot[j].isZero ? x : x.minus(factor.times(pivot[j]))));
    });
    pivots.push(column);
  }
  return { rows, pivots };
}

/** x with A x = b, block by block, so that a triangular matrix is only substituted into. */
export function solveLinear(A: Matrix, b: readonly Rational[]): Rational[] {
  const x = b.map(() => ZERO);
  for (const members of blocksOf(A)) {
    const { rows, pivots } = reduce(
      members.map((i) => [...members.map((j) => A[i][j]), b[i].minus(dot(A[i], x))]),
      members.length,
    );
    if (pivots.length < members.length) throw new Intractable("a matrix is singular");
    for (const [k, i] of members.entries()) x[i] = rows[k][members.length];
  }
  return x;
}

/** A basis of the vectors w with w A = 0, each as simple as elimination makes it. */
export function leftNullSpace(A: Matrix): Rational[][] {
  const width = A[0]?.length ?? 0;
  const { rows, pivots } = reduce(
    A.map((row, i) => [...row, ...A.map((_, j) => (i === j ? ONE : ZERO))]),
    width,
  );
  return reduce(
    rows.slice(pivots.length).map((row) => row.slice(width)),
    A.length,
  ).rows;
}

/** The product of polynomials given by their coefficients. */
export function convolve(a: readonly Rational[], b: readonly Rational[]): Rational[] {
  return Array.from({ length: a.length + b.length - 1 }, (_, k) =>
    dot(
      a,
      a.map((__, i) => b[k - i] ?? ZERO),
    ),
  );
}

/** The coefficients of det(λ - A) from the leading 1 down, by Faddeev and LeVerrier's recurrence in each block. */
export function characteristic(A: Matrix): Rational[] {
  const ofBlock = (B: Matrix): Rational[] => {
    const coefficients = [ONE];
    let M: Matrix = B.map((row) => row.map(() => ZERO));
    for (let k = 1; k <= B.length; k++) {
      const columns = transposed(M.map((row, i) => row.map((x, j) => (i === j ? x.plus(coefficients[k - 1]) : x))));
      M = B.map((row, i) => columns.map((column, j) => (k < B.length || i === j ? dot(row, column) : ZERO)));
      coefficients.push(Rational.sum(M.map((row, i) => row[i])).over(Rational.of(-k)));
    }
    return coefficients;
  };
  return blocksOf(A)
    .map((members) => ofBlock(restricted(A, members)))
    .reduce(convolve, [ONE]);
}
