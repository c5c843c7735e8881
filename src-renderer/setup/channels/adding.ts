// Adds to the draft what not every rig has, and takes the keyboard there.
import { nextTick, ref } from 'vue';
import { blankChannel, type DraftChannel } from '../draft/draft.ts';
import { channelLabel } from '../form/fields.ts';
import { roleFacts, type Role } from '../draft/roles.ts';
import { draft } from '../store.ts';

/** Whether the dialog for a curve is open. */
export const pasting = ref(false);

/** The button that was pressed may be gone or disabled by now, and would take the keyboard's place with it. */
export async function focusField(name: string): Promise<void> {
  await nextTick();
  document.querySelector<HTMLElement>(`main [aria-label="${name}"]`)?.focus();
}

export const isFull = (role: Role): boolean => draft.value[role].length >= roleFacts[role].most;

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
  disabled?: boolean;
}

/** What is offered above the table of this role. */
export function additionsTo(role: Role): Addition[] {
  const channel = (label: string, own: Role, more?: Partial<DraftChannel>) => ({
    label,
    add: () => addChannel(own, more),
    disabled: isFull(own),
  });
  if (role === 'inputs')
    return [
      {
        label: 'A full-load curve, from a spreadsheet',
        add: () => (pasting.value = true),
        disabled: draft.value.inputs.length < 2,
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
