// What another unit's model suggests to a campaign while it runs: where to begin each search. The samples decide.
import { processOf, type Kernel, type Model, type Term } from '../../../shared/formats/model.ts';
import { modelledOf, outputPlace } from '../../../shared/rig/channels.ts';
import type { Campaign } from '../../../shared/settings/campaign.ts';
import { lengthAlong } from '../../model/kernel.ts';
import { isTime } from '../../model/regressors.ts';
import { readsOutputs, type Lags } from '../structure/dependence.ts';

/** With the channels in this campaign's order. */
export interface Suggestion {
  lags: Lags;
  /** In samples. */
  settling: number;
  lengths: { term: Term; length: number }[];
}

/** The place of the output of this name, if the model has learned it. */
export function learnedIn(hint: Model, name: string): number | undefined {
  const j = hint.outputs.findIndex((output) => output.name === name);
  return processOf(hint, j) && j;
}

/** For an output that the model has learned. `names` are this campaign's channels. */
export function suggestionFor(hint: Model, j: number, names: string[]): Suggestion {
  const { terms, kernel } = processOf(hint, j)!;
  const places = [...hint.inputs, ...hint.outputs].map(({ name }) => names.indexOf(name));
  const lengths = terms.flatMap((term, f) =>
    isTime(term) ? [] : { term: { ...term, channel: places[term.channel] }, length: lengthAlong(kernel, f) },
  );
  const lags = names.map((_, c) => {
    const read = lengths.flatMap(({ term: { channel, lag, minus = lag } }) =>
      channel === c ? [lag, minus] : [],
    );
    return [...new Set(read)].sort((a, b) => a - b);
  });
  return {
    lags,
    lengths,
    settling: readsOutputs(lags, hint.inputs.length) ? (hint.settlingSamples ?? 0) : 0,
  };
}

/** By output. No output may read one that is computed here. */
export function suggestionsOf(campaign: Campaign, hint: Model): (Suggestion | undefined)[] {
  const computed = (c: number) => campaign.outputs[c - outputPlace(campaign)]?.formula;
  const names = modelledOf(campaign).map(({ name }, c) => (computed(c) ? '' : name));
  return names.slice(outputPlace(campaign)).map((name) => {
    const j = learnedIn(hint, name);
    return j === undefined ? undefined : suggestionFor(hint, j, names);
  });
}

/** Where a first training starts. A longer length scale would make the planner bolder, so only shorter ones are taken. */
export const suggestedKernel = (expected: Kernel, terms: Term[], suggestion?: Suggestion): Kernel => ({
  ...expected,
  lengthScales: terms.map(({ channel, lag, minus }, f) => {
    const same = suggestion?.lengths.find(
      ({ term }) => term.channel === channel && term.lag === lag && term.minus === minus,
    );
    return Math.min(expected.lengthScales[f], same?.length ?? Infinity);
  }),
});
