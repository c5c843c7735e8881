// A linear state-space model of the changes from a point of rest.
import { EigenvalueDecomposition, Matrix, pseudoInverse } from 'ml-matrix';
import { integratorInWords } from '../../shared/api/description.ts';
import type { LinearModel } from '../../shared/api/linear-model.ts';
import { InputError } from '../../shared/basics/errors.ts';
import { processOf } from '../../shared/formats/model.ts';
import type { Row } from '../../shared/rig/channels.ts';
import { Domain } from '../../shared/rig/domain.ts';
import { percent } from '../../shared/wording/words.ts';
import { growthOf, realised, summed, TOLERANCE, type Responses } from '../numerics/realisation.ts';
import { peakOf, range, sum } from '../numerics/vectors.ts';
import { endsOf, NEGLIGIBLE, steadyAt, warningsAt } from './describe.ts';
import type { Predictor } from './predictor.ts';
import { restsAt } from './resting.ts';
import { changesOf } from './step.ts';
import { impulsesOf, rowSizesOf, slopesAfter } from './tangent.ts';

/** A response is followed until its second half adds less than this share, or has grown by that factor. */
const [OVER, GROWN] = [1e-5, 1e3];
const LONGEST = 2 ** 16;
/** Beyond the model's memory, this many samples of each response are looked at one by one, and at most that many in all. */
const DENSE = { more: 8, most: 200 };
const NEWTON_STEPS = 30;

/** A balance that the model does not settle at, by Newton's method from its typical values. Nothing if none is found. */
function balanceAt(predictor: Predictor, at: number[]): Row | undefined {
  const { model, states } = predictor;
  const sizes = rowSizesOf(predictor);
  const moving = range(sizes.length).slice(at.length);
  const after = (row: Row) => {
    const rows = [row];
    predictor.settle([rows], [at]);
    return rows[1];
  };
  const missOf = (row: Row, next = after(row)) => moving.map((c) => (next[c] - row[c]) / sizes[c]);
  let row = [...at, ...model.outputs.map(({ rest }) => rest), ...states.map(() => 0)];
  for (let n = 0; n < NEWTON_STEPS; n++) {
    const miss = missOf(row);
    if (!miss.every(Number.isFinite)) return undefined;
    if (peakOf(miss) < 1e-7) return after(row);
    const slopes = moving.map((c) =>
      missOf(row.with(c, row[c] + 1e-4 * sizes[c])).map((one, m) => (one - miss[m]) / 1e-4),
    );
    const step = pseudoInverse(new Matrix(slopes).transpose(), 1e-9)
      .mmul(Matrix.columnVector(miss))
      .to1DArray();
    const shrink = Math.max(1, peakOf(step));
    row = row.map((value, c) => (c < at.length ? value : value - (sizes[c] * step[c - at.length]) / shrink));
  }
  return undefined;
}

/** An input with levels has no small step, so its answer is the one to the next level. */
function levelImpulsesOf(
  predictor: Predictor,
  past: Row[],
  i: number,
  ends: number[],
  length: number,
): number[][] {
  const { inputs, outputs } = predictor.model;
  const runs = ends.map(() => [...past]);
  const held = ends.map((end) => past[0].slice(0, inputs.length).with(i, end));
  for (let k = 0; k < length; k++) predictor.advance(runs, held);
  const [up, down] = runs.map((rows) => rows.slice(past.length));
  return outputs.map((_, j) =>
    changesOf(
      up.map((row, k) => (row[inputs.length + j] - down[k][inputs.length + j]) / (ends[0] - ends[1])),
    ),
  );
}

/** The answers to an impulse of each input's size, for as long as anything happens, and the rates at which they end. */
function responsesOf(predictor: Predictor, past: Row[], levelEnds: (number[] | undefined)[]) {
  const { model, memory } = predictor;
  const [slopes, sizes] = [slopesAfter(predictor, past), rowSizesOf(predictor)];
  const integrates = model.outputs.map((_, j) =>
    predictor.knowledge.sourcesOf(j).some((source) => processOf(model, source)?.integrates),
  );
  for (let length = 4 * (memory + DENSE.more); ; length *= 2) {
    const byInput = levelEnds.map((ends, i) =>
      ends
        ? levelImpulsesOf(predictor, past, i, ends, length)
        : impulsesOf(predictor, past[0], slopes, i, length),
    );
    const sloped = model.outputs.map((_, j) => byInput.every((own) => own[j].every(Number.isFinite)));
    const raw = sloped.map((has, j) =>
      byInput.map((own, i) => own[j].map((value) => (has ? value * sizes[i] : 0))),
    );
    const rateOf = (impulse: number[], j: number) => (integrates[j] ? impulse.at(-1)! : 0);
    const beside = raw.map((own, j) =>
      own.map((impulse) => impulse.map((value) => value - rateOf(impulse, j))),
    );
    const scales = raw.map((own, j) =>
      Math.max(
        NEGLIGIBLE * sizes[model.inputs.length + j],
        ...own.map(peakOf),
        ...beside[j].map((impulse) => peakOf(summed(impulse))),
      ),
    );
    const impulses: Responses = raw.map((own, j) =>
      own.map((impulse) => impulse.map((value) => value / scales[j])),
    );
    const settled = beside.every((own, j) =>
      own.every((impulse) => sum(impulse.slice(length / 2).map(Math.abs)) <= OVER * scales[j]),
    );
    const rates = settled ? impulses.map((own, j) => own.map((impulse) => rateOf(impulse, j))) : undefined;
    if (settled || length >= LONGEST || growthOf(impulses) > GROWN)
      return { impulses, rates, scales, sloped };
  }
}

/** The largest first. */
function polesOf(A: number[][]): LinearModel['poles'] {
  if (A.length === 0) return [];
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(A);
  return realEigenvalues
    .map((real, s): [number, number] => [real, imaginaryEigenvalues[s]])
    .sort((a, b) => Math.hypot(...b) - Math.hypot(...a));
}

export function linearise(predictor: Predictor, point: number[]): LinearModel {
  const { inputs, outputs, samplePeriodMs } = predictor.model;
  const domain = new Domain(predictor.model);
  const why = domain.whyNot(point);
  if (why) throw new InputError(`The model cannot be linearised at ${why}.`);
  const at = domain.snapped(point);
  const [reached] = restsAt(predictor, [at]);
  const rest = reached.still ? reached.row : balanceAt(predictor, at);
  if (!rest)
    throw new InputError('The model has no point of rest at these inputs, so it cannot be linearised there.');

  const { past, rates: drifts } = steadyAt(predictor, rest);
  const levelEnds = inputs.map(({ levels }, i) => levels && endsOf(predictor.model, domain, at, i));
  const { impulses, rates, scales, sloped } = responsesOf(predictor, past, levelEnds);
  const { A, B, C, D, tolerance } = realised(
    impulses,
    rates,
    Math.min(DENSE.most, predictor.memory + DENSE.more),
  );

  const sizes = rowSizesOf(predictor);
  const inUnits = (rows: number[][]) => rows.map((row) => row.map((value, i) => value / sizes[i]));
  const [driving, passing] = [inUnits(B), inUnits(D).map((row, j) => row.map((value) => value * scales[j]))];
  const count = inputs.filter(({ disturbance }) => !disturbance).length;
  const values = outputs.map((_, j) => rest[inputs.length + j]);
  const warnings = [
    ...warningsAt(predictor, rest),
    ...(rates
      ? []
      : ['The model does not settle here: after the smallest push it never comes back to this point.']),
    ...drifts.flatMap((rate, j) =>
      rate === null
        ? []
        : `${integratorInWords(outputs[j], values[j], rate, samplePeriodMs)}. It has no rest of its own, so its changes are from that motion.`,
    ),
    ...inputs.flatMap(({ name, levels }, i) =>
      !levels
        ? []
        : levelEnds[i]
          ? `${name} has levels, so its column holds for the step to ${levelEnds[i][0]} alone.`
          : `${name} has levels, and the envelope allows no other here, so its column is a guess.`,
    ),
    ...outputs.flatMap(({ name }, j) =>
      sloped[j] ? [] : `${name} has no slope here, so its row is left at 0.`,
    ),
    ...(tolerance > TOLERANCE
      ? [`The linear model follows the model's small steps only to within ${percent(tolerance)}.`]
      : []),
  ];
  return {
    A,
    B: driving.map((row) => row.slice(0, count)),
    C: C.map((row, j) => row.map((value) => value * scales[j])),
    D: passing.map((row) => row.slice(0, count)),
    Bd: driving.map((row) => row.slice(count)),
    Dd: passing.map((row) => row.slice(count)),
    samplePeriodMs: samplePeriodMs ?? null,
    inputs: inputs.slice(0, count).map(({ name }) => name),
    disturbances: inputs.slice(count).map(({ name }) => name),
    outputs: outputs.map(({ name }) => name),
    u0: at.slice(0, count),
    d0: at.slice(count),
    y0: values,
    poles: polesOf(A),
    made: predictor.model.made,
    meta: predictor.model.meta,
    warnings,
  };
}
