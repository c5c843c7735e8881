// A bench's safe state as an outcome to tell the operator, in a run or outside one.
import { messageOf } from '../../shared/errors.ts';
import type { Ending } from '../../shared/journal.ts';
import { isReadBack, type SafeOutcome, type SafeState } from '../../shared/safe-state.ts';
import type { Bench } from '../bench/bench.ts';

/** Sends before it returns, and never rejects. */
export const goSafe = (bench: Bench, options?: Parameters<Bench['safe']>[0]): Promise<SafeOutcome> =>
  bench.safe(options).catch((error) => ({ safeState: 'unconfirmed', detail: messageOf(error) }));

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
