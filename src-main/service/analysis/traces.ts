import { thinned } from '../../../shared/basics/thinning.ts';
import type { Traces } from '../../../shared/api/views.ts';
import { range } from '../../numerics/vectors.ts';
import { timelineIndexOf } from './timeline-index.ts';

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
  const { campaign, samples } = timelineIndexOf(id);
  const time = samples.column('t');
  // One sample beyond each edge, so that lines run out of the picture.
  let [first, end] = [0, samples.length];
  while (first + 1 < end && time(first + 1) <= from) first++;
  while (end - 1 > first && time(end - 2) >= to) end--;
  const line = (valueAt: (k: number) => number) =>
    thinned(valueAt, first, end, STRETCHES).map((k) => ({ x: time(k), y: valueAt(k) }));
  const outputs = campaign.outputs.map((_, j) => ({
    measured: samples.column('outputs', j),
    mean: samples.column('mean', j),
    sd: samples.column('sd', j),
  }));
  const planned = range(samples.length).filter((k) => !Number.isNaN(outputs[0].mean(k)));
  return {
    demand: campaign.inputs.map((_, i) => line(samples.column('demand', i))),
    inputs: campaign.inputs.map((_, i) => line(samples.column('inputs', i))),
    outputs: outputs.map(({ measured }) => line(measured)),
    // NaN becomes null in JSON, which is a gap.
    bands: outputs.map(({ mean, sd }) => ({
      low: line((k) => mean(k) - BAND * sd(k)),
      high: line((k) => mean(k) + BAND * sd(k)),
    })),
    parity: outputs.map(({ measured, mean }) =>
      thinned((p) => measured(planned[p]) - mean(planned[p]), 0, planned.length, PARITY_POINTS / 2).map(
        (p) => ({ x: measured(planned[p]), y: mean(planned[p]) }),
      ),
    ),
  };
}
