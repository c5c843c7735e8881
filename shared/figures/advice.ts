// Whether a campaign has run long enough.
import type { Campaign, Output } from '../settings/campaign.ts';
import { exact, quantity, resolved } from '../wording/format.ts';
import { actions } from '../wording/actions.ts';
import type { XY } from '../api/views.ts';

export interface ErrorCurves {
  /** The latest sections have still been reaching new ground. */
  widening: boolean;
  /** `points` are the free-run RMS error against the exploring sections. It includes the sensor's `noise`. */
  outputs: {
    points: XY[];
    noise: number;
    /** The free-run error on ground that has been covered well. More sections will not take it lower. */
    floor: number;
  }[];
}

/** A better measure of the error at the curve's end: the final model's on held-back samples, or a verification's. */
export interface Measured {
  by: 'final' | 'verification';
  rmse: (number | null)[];
}

export interface Advice {
  /** `futile`: more sections will not help. `open`: it is too early to say, or there is no target. */
  verdict: 'done' | 'more' | 'futile' | 'open';
  /** How many more sections. */
  more?: number;
  sentence: string;
}

export interface Estimate extends ErrorCurves {
  explored: number;
  measured?: Measured;
  /** By output, and for the campaign. */
  advices: Advice[];
  advice: Advice;
}

const FEWEST_SECTIONS = 10;
/** An error within this share of the noise is the noise, as far as either can be estimated. */
const AT_NOISE = 1.15;
/** The model's own error falls as a power of the sections: below the first it has levelled off, and the second is the most to count on. */
const POWERS = [0.1, 1] as const;
/** More than so many times the sections is out of reach. */
const MOST_GROWTH = 10;

/** A floor counts if it is this far above the target. */
const ABOVE = 1.25;
const LOOK = 'look for a missing input, a loose part or a disturbance';

const own = (error: number, noise: number) =>
  Math.sqrt(Math.max(error ** 2 - noise ** 2, (0.1 * noise) ** 2));

/** By least squares on the logarithms, over the curve's later three quarters. */
function powerOf(points: XY[], noise: number, head: number): number {
  const logs = points
    .filter(({ x }) => x >= points[points.length - 1].x / 4 - 1)
    .map(({ x, y }) => [Math.log(x + head), Math.log(own(y, noise))]);
  const mean = (of: (log: number[]) => number) =>
    logs.reduce((total, log) => total + of(log), 0) / logs.length;
  const [x0, y0] = [mean(([x]) => x), mean(([, y]) => y)];
  return Math.min(POWERS[1], -mean(([x, y]) => (x - x0) * (y - y0)) / mean(([x]) => (x - x0) ** 2) || 0);
}

/** Up to a round number, since that is all the precision there is. */
function rounded(count: number): number {
  const step = count < 50 ? 10 : count < 200 ? 25 : count < 1000 ? 50 : 250;
  return step * Math.max(1, Math.ceil(count / step));
}

interface Standing {
  error: number;
  explored: number;
  /** What the initial sections are worth, in exploring ones. */
  head: number;
  widening: boolean;
  /** The final model has been chosen. */
  settled: boolean;
}

function adviceFor(
  { name, unit, targetRmse: target }: Output,
  { points, noise, floor }: ErrorCurves['outputs'][number],
  { error, explored, head, widening, settled }: Standing,
): Advice {
  const text = (value: number) => quantity(value, unit, 2);
  const [is, against] = [
    `${name} is off by about ${resolved(error, Math.abs(error - (target ?? Infinity)), unit, 2)}`,
    `its target of ${exact(target ?? NaN, unit)}`,
  ];
  const futile = (why: string): Advice => ({
    verdict: 'futile',
    sentence: `More sections will not help: ${why}.`,
  });
  const more = (count: number, why: string): Advice => ({
    verdict: 'more',
    more: rounded(count),
    sentence: `${widening ? 'At least' : 'About'} ${rounded(count)} more sections: ${why}.`,
  });
  const met = target !== undefined && error <= target;
  if (explored < FEWEST_SECTIONS)
    return { verdict: 'open', sentence: 'It is too early to say: the run has hardly left its start region.' };
  if (!Number.isFinite(error)) return futile(`the free run of ${name} diverges`);
  if (target !== undefined && !met && target < noise)
    return futile(`the sensor's noise on ${name}, about ${text(noise)}, is itself above ${against}`);
  if (widening && (met || target === undefined))
    return more(explored / 2, `${is} where the run has been, but the safe region is still widening`);
  if (met) return { verdict: 'done', sentence: `Done: ${is}, within ${against}.` };
  if (target === undefined && error <= AT_NOISE * noise)
    return { verdict: 'done', sentence: `Done: ${is}, which is no more than its sensor's noise.` };

  // A final model that beats the floor is of another kind than the one that the floor was measured on.
  const stuck = target !== undefined && floor > ABOVE * Math.max(target, noise) && error > floor / ABOVE;
  if (stuck && !widening)
    return futile(
      `${name} is off by ${text(floor)} even where the run has been often, so ${settled ? '' : 'unless the final model does better, '}${LOOK}`,
    );
  const power = powerOf(points, noise, head);
  if (power < POWERS[0] && !widening)
    return futile(
      error <= AT_NOISE * noise
        ? `${is}, which is its sensor's noise, and that is too near ${against}`
        : `the error of ${name} has levelled off at about ${text(error)}, so ${LOOK}`,
    );
  if (target === undefined) {
    const doubled = text(Math.hypot(noise, own(error, noise) / 2 ** power));
    return {
      verdict: 'open',
      sentence: `${is}; twice the sections would make that about ${doubled}. ${actions.setTarget.terminal} ${actions.changeSettings.terminal} to be told when to stop.`,
    };
  }
  const growth = (own(error, noise) / own(target, noise)) ** (1 / Math.max(power, POWERS[0]));
  if (growth <= MOST_GROWTH)
    return more((explored + head) * (growth - 1), `${is}, and is falling towards ${against}`);
  if (widening) return more(explored, `${is}, far from ${against}, and the safe region is still widening`);
  return futile(`${is}, and at its present pace ${against} would take over ${MOST_GROWTH} times as long`);
}

/** The campaign's advice is that of the output that needs most. Outputs without a target count only if none has one. */
export function advised(
  campaign: Campaign,
  curves: ErrorCurves,
  explored: number,
  measured?: Measured,
): Estimate {
  const advices = campaign.outputs.map((output, j) => {
    const error =
      (measured ? measured.rmse[j] : curves.outputs[j].points.find(({ x }) => x === explored)?.y) ?? NaN;
    // Initial sections keep to a small region, so each is worth far less than an exploring one.
    const head = campaign.initialSections / 5;
    return adviceFor(output, curves.outputs[j], {
      error,
      explored,
      head,
      widening: curves.widening,
      settled: !!measured,
    });
  });
  const targeted = advices.filter((_, j) => campaign.outputs[j].targetRmse !== undefined);
  const counting = targeted.length > 0 ? targeted : advices;
  const need = ({ verdict, more = 0 }: Advice) => ({ done: 0, open: 1, futile: 2, more: 3 })[verdict] + more;
  const [advice] = counting.toSorted((a, b) => need(b) - need(a));
  const all =
    targeted.length > 0 ? 'that has a target is within it' : "is as close as its sensor's noise allows";
  const sentence =
    advice.verdict === 'done' && counting.length > 1 ? `Done: every output ${all}.` : advice.sentence;
  return { ...curves, explored, measured, advices, advice: { ...advice, sentence } };
}

export const hasTargets = ({ outputs }: { outputs: { targetRmse?: number }[] }): boolean =>
  outputs.some(({ targetRmse }) => targetRmse);
