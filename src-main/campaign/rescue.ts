// Makes a bench safe outside a run: on the operator's order, or because the run's process has died.
import type { Campaign } from '../../shared/settings/campaign.ts';
import { InputError, messageOf } from '../../shared/basics/errors.ts';
import type { Ending, JournalRecord } from '../../shared/formats/journal.ts';
import { safeStateInWords, safeStateLevels, type SafeOutcome } from '../../shared/wording/safe-state.ts';
import type { BenchInfo, Reading } from '../bench/bench.ts';
import { createBench } from '../bench/create.ts';
import { claim, stopHolders } from './claim.ts';
import { addToJournal } from '../journal/folder.ts';
import { doubtCodes, endingOf, goSafe, safeRecordOf } from './going-safe.ts';

/** A run that is being stopped has this long to let its bench go, before the safe state is sent beside it. */
const HANDOVER_MS = 3000;

const claimToMakeSafe = ({ bench }: Campaign) =>
  claim(bench, { who: `process ${process.pid}, which is making it safe` });

/** With `takeOver`, whoever has the bench is stopped first, and cannot hold the safe state back. Else it throws if anyone has. */
export async function makeSafe(
  campaign: Campaign,
  { takeOver = true, beforeArming = false } = {},
): Promise<SafeOutcome> {
  if (takeOver) await stopHolders(campaign.bench, HANDOVER_MS);
  const claiming = claimToMakeSafe(campaign);
  const release = await (takeOver ? claiming.catch(() => {}) : claiming);
  const bench = createBench(campaign);
  const outcome = await goSafe(bench, { beforeArming });
  await bench.close();
  release?.();
  return outcome;
}

/** Moves nothing. Gives as much as the bench has answered. */
export async function lookAt(campaign: Campaign): Promise<{ info?: BenchInfo; reading?: Reading }> {
  const release = await claimToMakeSafe(campaign).catch(() => {});
  const bench = createBench(campaign);
  const info = await bench.open().catch(() => undefined);
  const reading = info && (await bench.get().catch(() => undefined));
  await bench.close();
  release?.();
  return { info, reading };
}

/** Unless the journal is damaged or in use: the bench matters more than the record of it. */
const note: typeof addToJournal = (folder, records) => addToJournal(folder, records).catch(() => {});

export const noteSafe = (folder: string, { safeState }: SafeOutcome): Promise<void> =>
  note(folder, () => [safeRecordOf(safeState)]);

/** The error, and after it how the bench stands. */
export function withOutcome(error: unknown, outcome: SafeOutcome, words = safeStateInWords(outcome)): Error {
  const message = `${messageOf(error)}\n${words}`;
  return error instanceof InputError && outcome.safeState !== 'unconfirmed'
    ? new InputError(message)
    : new Error(message);
}

/** Ends the journal of a run whose process could not. Gives the records that say so, the ending last. */
export async function endForIt(folder: string, reason: string, outcome: SafeOutcome, seconds: number) {
  const { safeState } = outcome;
  const [event, code] = [{ type: 'event', t: seconds } as const, doubtCodes[safeState]];
  const events: JournalRecord[] = [{ ...event, level: 'alarm', code: 'bench-process', message: reason }];
  if (code)
    events.push({ ...event, level: safeStateLevels[safeState], code, message: safeStateInWords(outcome) });
  const ending: Ending = endingOf('failed', reason, safeState);
  await note(folder, (figures) => (figures.ending ? [] : [...events, ending]));
  return { events, ending };
}
