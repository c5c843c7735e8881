// What to do after each alarm. docs/alarms.md says it at length.

import { actions } from './actions.ts';

const UNDER_SETTINGS = actions.changeSettings.screen;

interface Remedy {
  next: string;
  /** Going on unchanged would end the same way, so the settings come first. */
  settingsFirst?: true;
  /** Starting carefully again is offered too. */
  rigMayHaveChanged?: true;
}

const SENSOR: Remedy = {
  next: 'Check that sensor and its wiring, then resume. The model has not learned the bad readings.',
};
const OVERSHOOT: Remedy = {
  next: `Look the rig over before you go on. If it happens again, tighten the limit, or lower the risk or the steps, ${UNDER_SETTINGS}`,
};
const HOME: Remedy = {
  next: 'The bench went straight to its safe state, by a way that Tiptoe had not checked. Look the rig over, then resume.',
};
const OURS: Remedy = {
  next: 'The fault is Tiptoe’s, not the rig’s. Resume. If it happens again, report it with the campaign’s folder.',
};
const REST: Remedy = {
  next: 'The rig is not within its limits at its safe point. Let it settle, or choose another safe point.',
  settingsFirst: true,
};
const SLOW: Remedy = { next: 'Lengthen the sample period, in a new campaign.', settingsFirst: true };

/** By the alarm's code in the journal. */
export const remedies: Record<string, Remedy> = {
  'emergency-stop': { next: 'Once the cause is cleared, resume. The run goes on from the safe point.' },
  trip: OVERSHOOT,
  'retreat-failed': OVERSHOOT,
  tripped: {
    next: 'The bench’s own protection has acted. Find out why, reset it at the bench, then resume.',
  },
  'unsafe-start': { next: 'Make the start region smaller or slower. Resuming asks for the new one.' },
  'unsafe-rest': REST,
  'start-tells-nothing': {
    next: 'Set up a campaign with a wider start region, or more initial sections.',
    settingsFirst: true,
  },
  'not-a-number': SENSOR,
  implausible: SENSOR,
  frozen: SENSOR,
  sensor: {
    next: 'Check that sensor and its wiring, then resume. If it is sound, the rig has changed: resume as a changed rig.',
    rigMayHaveChanged: true,
  },
  'rig-changed': {
    next: 'Check that sensor. If it is sound, resume as a changed rig, which starts carefully again and learns a new model.',
    rigMayHaveChanged: true,
  },
  'no-safe-section': {
    next: `The model sees no safe move. Look the rig over. Then check the limit and the allowed risk ${UNDER_SETTINGS}, or start further from the limit.`,
  },
  'stray-input': {
    next: 'Check that actuator, then resume. If it is only slow, raise its “Deviation”. If the device cannot deliver that much there, rule those points out with an “Envelope”.',
  },
  'no-way-home': HOME,
  'stop-timeout': HOME,
  'no-way-out': {
    next: 'Mend the safe state in the device’s settings, and try it with Make safe.',
    settingsFirst: true,
  },
  link: { next: 'Check the cable and the device’s power. Make the bench safe, then resume.' },
  refused: { next: 'The device has refused a command. Check its ranges and its mode, then resume.' },
  stalled: {
    next: 'The computer froze for too long. Close other programs and keep it from sleeping, then resume.',
  },
  'slow-link': SLOW,
  unlearnable: SLOW,
  disk: { next: 'Make room on the disk, then resume.' },
  planner: OURS,
  'forbidden-demand': OURS,
  internal: OURS,
  'bench-process': OURS,
  'safe-unconfirmed': { next: 'Once the rig is safe, mend the link and press Make safe.' },
};

export const remedyFor = (code = ''): Remedy =>
  Object.hasOwn(remedies, code) ? remedies[code] : { next: 'Look at the rig before you go on.' };
