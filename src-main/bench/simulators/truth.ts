// What a simulated plant really does, for judging a model by.
import type { Campaign } from '../../../shared/settings/campaign.ts';
import { ChannelMap, namesOf } from '../channels.ts';
import { plantFor } from './plants.ts';

/** Noise-free outputs for a list of inputs, from rest at the first. Channels are in the campaign's order. */
export type Truth = (inputs: number[][]) => number[][];

export function truthOf(campaign: Campaign): Truth | undefined {
  if (campaign.bench.driver !== 'simulator') return undefined;
  const plant = plantFor(campaign, campaign.bench);
  const map = new ChannelMap(namesOf(campaign), namesOf(plant));
  const step = plant.create();
  const apply = (u: number[]) => {
    const inputs = map.toBench(u);
    return map.fromBench({ inputs, outputs: step(inputs) }).outputs;
  };
  return (inputs) => {
    for (let k = 0; k < plant.settle; k++) apply(inputs[0]);
    return inputs.map(apply);
  };
}
