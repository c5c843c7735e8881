import { thinned } from '../../../shared/thinning.ts';
import type { Traces } from '../../../shared/views.ts';
import { follow } from './followed.ts';

/** About one for every two pixels of a wide chart. */
const STRETCHES = 600;
const PARITY_POINTS = 1500;
const BAND = 1.96;

export function tracesOf({
  id,
  from = -Infinity,
  to = Infinity,
}: {
  id: string;
  from?: number;
  to?: number;
}): Traces {
  const { campaign, samples, predictions } = follow(id);
  // One sample beyond each edge, so that lines run out of the picture.
  const first = Math.max(
    0,
    samples.findLastIndex(({ t }) => t <= from),
  );
  const after = samples.findIndex(({ t }) => t >= to);
  const end = after < 0 ? samples.length : after + 1;
  const line = (valueAt: (k: number) => number) =>
    thinned(valueAt, first, end, STRETCHES).map((k) => ({ x: samples[k].t, y: valueAt(k) }));
  // NaN becomes null in JSON, which is a gap.
  const edge = (j: number, side: number) =>
    line((k) => (predictions[k] ? predictions[k].mean[j] + side * BAND * predictions[k].sd[j] : NaN));
  const planned = predictions.flatMap((prediction, k) =>
    prediction ? [{ ...prediction, outputs: samples[k].outputs }] : [],
  );
  return {
    demand: campaign.inputs.map((_, i) => line((k) => samples[k].demand[i])),
    inputs: campaign.inputs.map((_, i) => line((k) => samples[k].inputs[i])),
    outputs: campaign.outputs.map((_, j) => line((k) => samples[k].outputs[j])),
    bands: campaign.outputs.map((_, j) => ({ low: edge(j, -1), high: edge(j, 1) })),
    parity: campaign.outputs.map((_, j) =>
      thinned((p) => planned[p].outputs[j] - planned[p].mean[j], 0, planned.length, PARITY_POINTS / 2).map(
        (p) => ({
          x: planned[p].outputs[j],
          y: planned[p].mean[j],
        }),
      ),
    ),
  };
}
