// A bench's safe state as an outcome to tell the operator, in a run or outside one.
import { messageOf } from '../../shared/basics/errors.ts';
import type { Ending, RecordOf } from '../../shared/formats/journal.ts';
import { isReadBack, type SafeOutcome, type SafeState } from '../../shared/wording/safe-state.ts';
import type { Bench, BenchInfo } from '../bench/bench.ts';
import { PUT_BACK } from '../journal/recap.ts';
import type { Logbook } from './logbook.ts';

export const notConfirmed = (error: unknown): SafeOutcome => ({
  safeState: 'unconfirmed',
  detail: messageOf(error),
});

/** Sends before it returns, and never rejects. */
export const goSafe = (bench: Bench, options?: Parameters<Bench['safe']>[0]): Promise<SafeOutcome> =>
  bench.safe(options).catch(notConfirmed);

/** After the safe state, gives an ECU back what it held before the run. Never rejects. */
export async function putBack(bench: Bench, { found }: BenchInfo, logbook: Logbook): Promise<void> {
  if (!found) return;
  const names = Object.values(found).flatMap(Object.keys).join(', ');
  try {
    await bench.putBack?.();
    logbook.event('info', PUT_BACK, `Put back as they were before the run: ${names}.`);
  } catch (error) {
    const later = 'Resuming does that at its end, and so does a restart of the ECU.';
    logbook.event('warning', 'not-put-back', `Not put back: ${names}. ${messageOf(error)} ${later}`);
  }
}

export const safeRecordOf = (safeState: SafeState): RecordOf<'safe'> => ({
  type: 'safe',
  time: new Date().toISOString(),
  safeState,
});

export const endingOf = (outcome: Ending['outcome'], reason: string, safeState: SafeState): Ending => ({
  type: 'end',
  time: new Date().toISOString(),
  outcome,
  reason,
  safeConfirmed: isReadBack(safeState),
  safeState,
});

/** The journal's code for a safe state that the operator must be told of. */
export const doubtCodes: Partial<Record<SafeState, string>> = {
  sent: 'safe-sent',
  unconfirmed: 'safe-unconfirmed',
};
