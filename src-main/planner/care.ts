import type { Timed } from '../../shared/findings.ts';
import type { History } from '../learning/history.ts';
import { extentOf } from '../learning/spans.ts';

/** The share of an input's range by which a section may pass what has been tried. */
const STRIDE = 0.1;
/** The effect of an input counts as seen this many samples after the longest lag. */
const PATIENCE = 5;

/**
 * The campaign, with the ranges that the next section must keep to. A model with the wrong lags is sure of wrong
 * things, so until they are confirmed a run goes only a little beyond inputs whose effect it has had time to see.
 */
export function careful(campaign: Timed, { findings, examples, samples, memory }: History, from: number[]): Timed {
  if (findings?.known === 'enough') return campaign;
  const seen = examples.filter(({ time }) => time < samples - memory - PATIENCE);
  const inputs = campaign.inputs.map((input, i) => {
    const { min, max } = extentOf([input.safe, ...seen.map(({ rows, k }) => rows[k][i])]);
    const stride = STRIDE * (input.max - input.min);
    return {
      ...input,
      min: Math.max(input.min, Math.min(from[i], min - stride)),
      max: Math.min(input.max, Math.max(from[i], max + stride)),
    };
  });
  return { ...campaign, inputs };
}
