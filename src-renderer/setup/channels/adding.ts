// Adds to the draft what not every rig has, and takes the keyboard there.
import { nextTick, ref } from 'vue';
import { channelLabel, roleFacts, type Role } from '../../../shared/settings/roles.ts';
import { blankChannel } from '../draft/draft.ts';
import type { DraftChannel } from '../draft/types.ts';
import { draft } from '../store.ts';

/** Whether the dialog for a curve is open. */
export const pasting = ref(false);

/** The button that was pressed may be gone or disabled by now, and would take the keyboard's place with it. */
export async function focusField(name: string): Promise<void> {
  await nextTick();
  document.querySelector<HTMLElement>(`main [aria-label="${name}"]`)?.focus();
}

/** Why no such channel can be added, if none can. */
export function whyFull(role: Role): string | undefined {
  const { most } = roleFacts[role];
  return draft.value[role].length >= most ? `A campaign has at most ${most} ${role}` : undefined;
}

export const whyNoCurve = (): string | undefined =>
  draft.value.inputs.length < 2 ? 'A curve needs two inputs' : undefined;

export function addChannel(role: Role, more?: Partial<DraftChannel>): Promise<void> {
  const count = draft.value[role].push({ ...blankChannel(role), ...more });
  return focusField(`${channelLabel(role, count - 1)} name`);
}

export function addCondition(text = ''): Promise<void> {
  pasting.value = false;
  return focusField(`Condition ${draft.value.envelope.push(text)}`);
}

function showLevels(): Promise<void> {
  draft.value.showsLevels = true;
  return focusField('Input 1 levels');
}

export interface Addition {
  label: string;
  add(): unknown;
  /** Why it is not on offer. */
  obstacle?: string;
}

/** What is offered above the table of this role. */
export function additionsTo(role: Role): Addition[] {
  const channel = (label: string, own: Role, more?: Partial<DraftChannel>) => ({
    label,
    add: () => addChannel(own, more),
    obstacle: whyFull(own),
  });
  if (role === 'inputs')
    return [
      {
        label: 'A full-load curve, from a spreadsheet',
        add: () => (pasting.value = true),
        obstacle: whyNoCurve(),
      },
      { label: 'An envelope: a condition on the inputs', add: addCondition },
      { label: 'Levels or a least hold, as of gears', add: showLevels },
    ];
  if (role === 'outputs')
    return [
      channel('A computed output: a formula', 'outputs', { formula: '' }),
      channel('A disturbance: measured, and not set', 'disturbances'),
      channel('A monitor: logged, and not modelled', 'monitors'),
    ];
  return [];
}
