// A model's linearisation at a point of rest.
import type { Origin } from '../formats/stamp.ts';
import { counted, figure } from '../wording/format.ts';

/**
 * x(k + 1) = A x(k) + B u(k) + Bd d(k) and y(k) = C x(k) + D u(k) + Dd d(k), in changes from the point of rest `u0`, `d0`
 * and `y0`. Matrices are lists of rows.
 */
export interface LinearModel extends Origin {
  A: number[][];
  B: number[][];
  C: number[][];
  D: number[][];
  Bd: number[][];
  Dd: number[][];
  samplePeriodMs: number | null;
  inputs: string[];
  disturbances: string[];
  outputs: string[];
  u0: number[];
  d0: number[];
  y0: number[];
  /** Real and imaginary parts, the largest pole first. */
  poles: [number, number][];
  warnings: string[];
}

/** By a file's ending: how it is saved. */
export const linearFormats = { json: 'as JSON', mat: 'for MATLAB and Octave' };

/** So many poles are named. */
const NAMED = 6;

export function statesInWords({ poles }: LinearModel): string {
  if (poles.length === 0) return 'no states, since every output answers at once';
  const texts = poles
    .filter(([, imaginary]) => imaginary >= 0)
    .map((pole) => pole.map((part) => figure(Number(part.toFixed(4)))))
    .map(([real, imaginary]) => (imaginary === '0' ? real : `${real} ± ${imaginary}i`));
  return `${counted(poles.length, 'state')}; poles at ${texts.slice(0, NAMED).join(', ')}${texts.length > NAMED ? ', …' : ''}`;
}

/** By name, without the empty ones. */
export const matricesOf = ({ A, B, C, D, Bd, Dd }: LinearModel): [string, number[][]][] =>
  Object.entries({ A, B, C, D, Bd, Dd }).filter(([, rows]) => rows.flat().length > 0);
