// A model's answers to changes that are too small to bend them.
import { processOf } from '../../shared/formats/model.ts';
import { evaluatorOf } from '../../shared/rig/evaluation.ts';
import type { Row } from '../../shared/rig/channels.ts';
import type { Formula } from '../../shared/rig/formula.ts';
import { range, sum } from '../numerics/vectors.ts';
import { along, lastOf } from './formula-bands.ts';
import type { Predictor } from './predictor.ts';
import { widthOf, type Reading } from './regions.ts';
import { isTime } from './regressors.ts';
import { sizesOf } from './resting.ts';

/** A slope is taken over this share of a channel's size. */
const NUDGE = 1e-4;

/** By place in a row: how far a channel or a hidden state usually moves. */
export function rowSizesOf(predictor: Predictor): number[] {
  const { model, states } = predictor;
  const widths = model.inputs.map((_, i) => widthOf(model, i));
  return [...widths, ...sizesOf(predictor), ...states].map((size) => size || 1);
}

/** How the next row, by place, moves with a reading. */
export type Slope = Reading & { effects: number[] };

/** Of the step that follows `past`, under its last inputs. What is computed has no effects here. */
export function slopesAfter(predictor: Predictor, past: Row[]): Slope[] {
  const { model, dynamics, states, computed } = predictor;
  const [sizes, given] = [rowSizesOf(predictor), model.inputs.length];
  const lags = sizes.map((_, place) => new Set(place < sizes.length - states.length ? [] : [1]));
  for (const term of dynamics.flatMap(({ terms }) => terms))
    if (!isTime(term)) lags[term.channel].add(term.lag).add(term.minus ?? term.lag);
  const readings = lags.flatMap((own, channel) => [...own].map((lag) => ({ channel, lag })));
  const depth = Math.max(1, ...readings.map(({ lag }) => lag));
  const window = range(depth + 1).map((n) => past[Math.max(0, past.length - depth + Math.min(n, depth - 1))]);
  const learned = range(sizes.length).filter(
    (place) => place >= given && !computed.some((one) => one.place === place),
  );
  const slopes = readings.map(({ channel, lag }) => {
    const nudge = NUDGE * sizes[channel];
    const [up, down] = [nudge, -nudge].map((by) => {
      const rows = window.with(
        depth - lag,
        window[depth - lag].with(channel, window[depth - lag][channel] + by),
      );
      return predictor.runOn(rows.slice(0, -1), [rows[depth].slice(0, given)])[depth];
    });
    const effects = sizes.map((_, place) =>
      learned.includes(place) ? (up[place] - down[place]) / (2 * nudge) : 0,
    );
    return { channel, lag, effects };
  });
  // An integrator keeps any level exactly, whatever rounding has made of its slopes.
  for (const place of learned.filter((one) => processOf(model, one - given)?.integrates)) {
    const own = slopes.filter(({ channel }) => channel === place);
    own[0].effects[place] += 1 - sum(own.map(({ effects }) => effects[place]));
  }
  return slopes;
}

/** The change of a formula from `rest`, when the channels change by `changes`. NaN where it has no slope. */
function changeOf(formula: Formula, rest: Row, changes: number[][], periodMs?: number): number[] {
  if (formula.kind === 'number') return changes[0].map(() => 0);
  if (formula.kind === 'channel') return changes[formula.place];
  const parts = formula.of.map((part) => changeOf(part, rest, changes, periodMs));
  if ('ms' in formula) return along(lastOf(formula, periodMs), [0, ...parts[0]]).slice(1);
  const [evaluate, values] = [lastOf(formula), formula.of.map((part) => evaluatorOf(part)(rest))];
  const slopes = values.map((value, p) => {
    const nudge = 1e-6 * (Math.abs(value) || 1e-3);
    return (evaluate(values.with(p, value + nudge)) - evaluate(values.with(p, value - nudge))) / (2 * nudge);
  });
  return parts[0].map((_, k) => sum(parts.map((part, p) => (part[k] === 0 ? 0 : slopes[p] * part[k]))));
}

/** By output: its answer to one sample in which input `i` is higher by one unit. */
export function impulsesOf(
  predictor: Predictor,
  rest: Row,
  slopes: Slope[],
  i: number,
  length: number,
): number[][] {
  const { model, computed } = predictor;
  const changes = rest.map(() => Array<number>(length).fill(0));
  changes[i][0] = 1;
  for (let k = 0; k < length; k++)
    for (const { channel, lag, effects } of slopes) {
      const change = k < lag ? 0 : changes[channel][k - lag];
      if (change !== 0)
        for (let c = model.inputs.length; c < effects.length; c++) changes[c][k] += effects[c] * change;
    }
  for (const { place, formula } of computed)
    changes[place] = changeOf(formula, rest, changes, model.samplePeriodMs);
  return changes.slice(model.inputs.length, model.inputs.length + model.outputs.length);
}
