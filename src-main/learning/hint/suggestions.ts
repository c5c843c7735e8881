// What another unit's model suggests to a campaign while it runs: where to begin each search. The samples decide.
import { processOf, type Kernel, type Model, type Term } from '../../../shared/formats/model.ts';
import { modelledOf, outputPlace } from '../../../shared/rig/channels.ts';
import type { Campaign } from '../../../shared/settings/campaign.ts';
import { lengthAlong } from '../../model/kernel.ts';
import { isTime } from '../../model/regressors.ts';
import { sizeOf, type Span } from '../samples/spans.ts';
import type { Task } from '../samples/task.ts';
import { MOST_TERMS, readsOutputs, type Lags } from '../structure/dependence.ts';
import { evidenceFor, winnerAmong, type Evidence } from '../structure/survey.ts';

/** A final model may read more lags of a channel than a planner can learn. Of one that it has not found, it gets the first so many. */
const MOST_LAGS = 2;
/** Fewer samples than this may not show a lag that matters, so the other unit's stand while their error is within this factor. */
const UNSURE = { samples: 400, error: 1.02 };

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

/**
 * With the other unit's dead times, and the outputs that feed this one there, unless the samples speak against them.
 * No lag that was found is given up: a final model makes do with fewer than a planner needs to see through the noise.
 */
export function withSuggestion(
  task: Task,
  spans: readonly Span[],
  found: Evidence,
  suggestion?: Suggestion,
): Evidence {
  if (!suggestion) return found;
  const lags = found.lags.map((own, c) => {
    const other = suggestion.lags[c].slice(0, MOST_LAGS);
    if (own.length === 0) return other;
    return c < task.inputCount ? [...new Set([...own, ...other.slice(0, 1)])].sort((a, b) => a - b) : own;
  });
  if (JSON.stringify(lags) === JSON.stringify(found.lags) || lags.flat().length > MOST_TERMS) return found;
  const other = evidenceFor(task, spans, { ...found, lags }, found);
  const stands = sizeOf(spans) < UNSURE.samples && other.error < UNSURE.error * found.error;
  return stands ? other : winnerAmong(found, [other]);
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
