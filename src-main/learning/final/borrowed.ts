// The candidate that has another unit's shape, and what is said of it.
import { processOf, type Model, type StateSpace } from '../../../shared/formats/model.ts';
import { quantity } from '../../../shared/wording/format.ts';
import { clamp, range } from '../../numerics/vectors.ts';
import { neededFor } from '../hint/replica.ts';
import { learnedIn, suggestionFor } from '../hint/suggestions.ts';
import { differenceInWords } from '../hint/wording.ts';
import { sizeOf } from '../samples/spans.ts';
import type { Judge } from './hidden.ts';
import type { Contest } from './kinds.ts';
import type { Folded } from './linear.ts';
import { NONLINEAR, ranked } from './score.ts';
import type { Account, Entry } from './verdict.ts';

/** Held-back rows lie among the others, and cannot show what it is worth to know more ground. This is the most that is granted for it. */
const MOST_CREDIT = 1.5;
/** The shape misleads if it leaves this share of the output's deviation that the unit's own models explain, or needs a gain beyond this factor. */
const MISLEADING = { share: 0.3, gain: 3 };

type Outcome = NonNullable<Account['hint']>;

export interface Borrowed {
  /** None, or one. */
  entries: Entry[];
  model?: Folded<StateSpace>;
  outcome(winner: Entry): Outcome;
}

const samplesBehind = ({ fit, processes }: Model) => fit?.validation.scoredRows ?? processes[0].points.length;

const ruledOut = (fate: Outcome['fate'], remark: string): Borrowed => ({
  entries: [],
  outcome: () => ({ fate, remark }),
});

/** Why the shape cannot be tried, if it cannot. */
function obstacleTo(
  { tasks, premises }: Contest,
  j: number,
  hint: Model,
  output: number,
): string | undefined {
  const { lags, lagsAre, integrates } = premises[j]!;
  if (integrates || neededFor(hint, output).some((one) => processOf(hint, one)!.integrates))
    return 'that of an integrator cannot be taken over';
  const wanted = suggestionFor(hint, output, tasks[j].names).lags;
  if (
    lagsAre === 'typed' &&
    !range(lags.length).every((c) => wanted[c].every((lag) => lags[c].includes(lag)))
  )
    return 'it reads other lags than the typed ones';
  return undefined;
}

/** Nothing if no other unit's model has output `j`. `ownError` is the least that this unit's own models have on held-back rows. */
export async function borrow(
  contest: Contest,
  j: number,
  ownError: number,
  judge: Judge,
): Promise<Borrowed | undefined> {
  const { crew, frame, tasks, premises, hint, all } = contest;
  const [{ name, unit }, task, premise] = [frame.outputs[j], tasks[j], premises[j]];
  const output = hint && learnedIn(hint, name);
  if (!hint || output === undefined || !premise) return undefined;
  const shape = `The other unit’s shape of ${name}`;
  const obstacle = obstacleTo(contest, j, hint, output);
  if (obstacle) return ruledOut('unused', `${shape} is not used: ${obstacle}.`);
  const found = await crew('adapted', hint, output, task, {
    drifts: premise.drifts,
    keepLags: premise.lagsAre === 'typed',
  });
  if (!found) return ruledOut('unused', `${shape} is not used: it could not be fitted to these samples.`);

  const dropped = (reason: string) =>
    `${shape} misleads, and was dropped: ${reason}. The model has only this unit’s samples, and may need more sections.`;
  const misses = `at best it is off by ${quantity(found.error, unit, 2)}, and this unit’s own model by ${quantity(ownError, unit, 2)}`;
  const { gain } = found.response;
  if (found.error > Math.hypot(ownError, MISLEADING.share * task.deviations[task.channel]))
    return ruledOut('misleads', dropped(misses));
  if (clamp(gain, 1 / MISLEADING.gain, MISLEADING.gain) !== gain)
    return ruledOut(
      'misleads',
      dropped(`this unit moves ${gain < 0 ? 'the other way' : gain < 1 ? 'far less' : 'far more'}`),
    );

  const credit = clamp(Math.sqrt(samplesBehind(hint) / sizeOf(all)), 1, MOST_CREDIT);
  const tried = await Promise.all(
    found.forms.map(async (model, remainders) => ({
      model,
      kind: 'borrowed' as const,
      structure: `The other unit’s shape, adapted${remainders ? ', with a remainder' : ''}`,
      size: NONLINEAR * (1 + remainders),
      ...(credit > 1 && { credit }),
      ...(await judge(model.heldBack))[j],
    })),
  );
  const [{ model, ...entry }] = ranked(tried);
  const differs = differenceInWords(frame, j, found);
  return {
    entries: [entry],
    model,
    outcome({ kind }) {
      if (kind === 'borrowed')
        return {
          fate: 'used',
          remark: `${shape} is used. ${differs ? `On this unit ${differs}` : 'This unit answers alike'}.`,
        };
      return credit === MOST_CREDIT
        ? { fate: 'misleads', remark: dropped('this unit’s own samples give a clearly better model') }
        : { fate: 'unused', remark: `${shape} is not needed: this unit’s own samples give a better model.` };
    },
  };
}
