// What is known of a bench after its safe sequence, and how that is put.

/**
 * `confirmed`: read back. `safe-point`: read back, but the settings have nothing that switches the rig off.
 * `sent`: acknowledged, but not all of it can be read back. `unconfirmed`: it failed.
 */
export const safeStates = ['confirmed', 'safe-point', 'sent', 'unconfirmed'] as const;
export type SafeState = (typeof safeStates)[number];

export interface SafeOutcome {
  safeState: SafeState;
  /** What could not be read, or what went wrong. */
  detail?: string;
}

export const isReadBack = (state: SafeState): boolean => state === 'confirmed' || state === 'safe-point';

/** The least certain of several outcomes, with the details of all that are as uncertain. */
export function worstOf(outcomes: SafeOutcome[]): SafeOutcome {
  const safeState = safeStates.findLast((state) => outcomes.some((one) => one.safeState === state))!;
  const details = outcomes.flatMap((one) => (one.safeState === safeState && one.detail) || []);
  return details.length > 0 ? { safeState, detail: [...new Set(details)].join(' ') } : { safeState };
}

/** A journal's `end` need not have a `safeState`. */
export const safeStateOf = (ending: { safeState?: SafeState; safeConfirmed: boolean }): SafeState =>
  ending.safeState ?? (ending.safeConfirmed ? 'confirmed' : 'unconfirmed');

export const safeStateLabels: Record<SafeState, string> = {
  confirmed: 'safe state confirmed',
  'safe-point': 'at its safe point, not switched off',
  sent: 'safe state sent, not confirmed',
  unconfirmed: 'SAFE STATE NOT CONFIRMED',
};

export const UNCONFIRMED = 'THE BENCH DID NOT CONFIRM ITS SAFE STATE.';
export const STOPPED_FROM_OUTSIDE = 'Stopped from outside, by another terminal or program.';
export const BY_HAND = 'Make it safe by hand, now.';

const sentences: Record<SafeState, string> = {
  confirmed: 'The bench has confirmed its safe state.',
  'safe-point': 'The bench is at its safe point. Nothing in its settings switches it off.',
  sent: 'The safe state was sent, not confirmed. Look at the rig.',
  unconfirmed: `${UNCONFIRMED} ${BY_HAND}`,
};

export const safeStateInWords = ({ safeState, detail }: SafeOutcome): string =>
  safeState === 'safe-point' && detail
    ? `The bench is at its safe point. ${detail}.`
    : sentences[safeState] + (detail ? ` (${detail})` : '');

export const safeStateLevels = {
  confirmed: 'info',
  'safe-point': 'info',
  sent: 'warning',
  unconfirmed: 'alarm',
} as const;
