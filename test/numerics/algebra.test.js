import fc from 'fast-check';
import { CholeskyDecomposition, inverse, Matrix as Oracle } from 'ml-matrix';
import { expect, test } from 'vitest';
import {
  factorise,
  inverseFrom,
  NumericalError,
  product,
  solveRows,
  solveRowsBack,
} from '../../src-main/numerics/algebra.ts';
import { allocate, bytesInUse, release } from '../../src-main/numerics/heap.ts';
import { Matrix, scoped } from '../../src-main/numerics/matrix.ts';
import { minimise } from '../../src-main/numerics/minimise.ts';
import { Random } from '../../src-main/numerics/random.ts';
import { conditioned } from '../../src-main/numerics/small.ts';
import { expectClose } from '../support/numbers.js';

const randomMatrix = (rows, columns, seed) => {
  const random = new Random(seed);
  return Oracle.rand(rows, columns, { random: () => random.normal() });
};
const ours = (oracle) => Matrix.temporary(oracle.rows, oracle.columns).fill(oracle.to2DArray());
const positiveDefinite = (n, seed) => {
  const a = randomMatrix(n, n, seed);
  return a.mmul(a.transpose()).add(Oracle.eye(n));
};
const size = (max) => fc.integer({ min: 1, max });

test('products of any shape match ml-matrix', () => {
  fc.assert(
    fc.property(size(20), size(140), fc.oneof(size(9), size(900)), fc.nat(), (rows, columns, inner, seed) =>
      scoped(() => {
        const [a, b] = [randomMatrix(rows, inner, seed), randomMatrix(columns, inner, seed + 1)];
        expectClose(product(ours(a), ours(b)).toRows(), a.mmul(b.transpose()).to2DArray(), 1e-10);
      }),
    ),
  );
});

test('factor, solves and inverse match ml-matrix', () => {
  fc.assert(
    fc.property(size(150), size(9), fc.nat(), (n, rows, seed) =>
      scoped(() => {
        const [a, b] = [positiveDefinite(n, seed), randomMatrix(rows, n, seed + 1)];
        const oracle = new CholeskyDecomposition(a);
        const factor = factorise(ours(a));
        const lower = factor.toRows().map((row, i) => row.fill(0, i + 1));
        expectClose(lower, oracle.lowerTriangularMatrix.to2DArray(), 1e-9);
        const solved = solveRowsBack(solveRows(ours(b), factor), factor);
        expectClose(solved.toRows(), oracle.solve(b.transpose()).transpose().to2DArray(), 1e-9);
        expectClose(inverseFrom(factor).toRows(), inverse(a).to2DArray(), 1e-9);
      }),
    ),
    { numRuns: 30 },
  );
});

test.each([-1, NaN, Infinity])('a matrix with %d on its diagonal is refused', (value) => {
  expect(() =>
    scoped(() =>
      factorise(
        Matrix.temporary(2, 2).fill([
          [1, 0],
          [0, value],
        ]),
      ),
    ),
  ).toThrow(NumericalError);
});

test('conditioning is the Schur complement', () => {
  const a = positiveDefinite(5, 1);
  const [head, cross, tail] = [a.subMatrix(0, 1, 0, 1), a.subMatrix(2, 4, 0, 1), a.subMatrix(2, 4, 2, 4)];
  const expected = tail.sub(cross.mmul(inverse(head.add(Oracle.eye(2).mul(0.3)))).mmul(cross.transpose()));
  expectClose(conditioned(a.to2DArray(), 2, 0.3), expected.to2DArray(), 1e-12);
});

test('heap blocks never overlap, and all memory comes back', () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(200_000), fc.option(fc.nat())), { maxLength: 60 }), (steps) => {
      const before = bytesInUse();
      const live = [];
      for (const [bytes, victim] of steps) {
        const block = allocate(bytes);
        expect(
          live.some((b) => b.address < block.address + block.bytes && block.address < b.address + b.bytes),
        ).toBe(false);
        live.push(block);
        if (victim !== null) release(live.splice(victim % live.length, 1)[0]);
      }
      live.forEach(release);
      expect(bytesInUse()).toBe(before);
    }),
  );
});

test.each([
  [5, [1, 1]],
  [0.5, [0.5, 0.25]],
])("the optimiser finds Rosenbrock's minimum with x at most %d", (highest, expected) => {
  const evaluate = ([x, y]) => ({
    value: (1 - x) ** 2 + 100 * (y - x * x) ** 2,
    gradient: [-2 * (1 - x) - 400 * x * (y - x * x), 200 * (y - x * x)],
    curvature: [
      [2 + 800 * x * x, -400 * x],
      [-400 * x, 200],
    ],
  });
  const found = minimise([-1.2, 1], {
    evaluate,
    low: [-5, -5],
    high: [highest, 5],
    tolerance: 1e-12,
    evaluations: 300,
  });
  expectClose(found, expected, 1e-4);
});
