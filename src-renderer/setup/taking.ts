// What manual mode has found, written into the draft. Each gives a sentence on what was done.
import type { Visited } from '../../shared/api/commissioning.ts';
import type { Campaign } from '../../shared/settings/campaign.ts';
import { figure } from '../../shared/wording/format.ts';
import type { Draft, DraftChannel } from './draft/types.ts';

const DIGITS = 6;
const tidy = (value: number) => Number(value.toPrecision(DIGITS));

/** The draft may have been changed or replaced meanwhile. */
function inputsOf(draft: Draft, { inputs }: Campaign): DraftChannel[] {
  return inputs.map(({ name, unit }) => {
    const found = draft.inputs.find((one) => one.name === name && one.unit === unit);
    if (!found) throw new Error(`Nothing was taken: Set-up no longer has the input ${name}.`);
    return found;
  });
}

export function takeSafePoint(draft: Draft, campaign: Campaign, point: number[]): string {
  inputsOf(draft, campaign).forEach((input, i) => (input.safe = input.levels ? point[i] : tidy(point[i])));
  const listed = campaign.inputs.map(({ name }, i) => `${name} ${figure(point[i], DIGITS)}`);
  return `Set-up now has the safe point ${listed.join(', ')}. This run keeps its own.`;
}

/** The pace is vouched for only as far as it was tried. */
export function takeStartRegion(draft: Draft, campaign: Campaign, visited: Visited[]): string {
  inputsOf(draft, campaign).forEach((input, i) => {
    const { min, max, maxStep } = visited[i];
    input.start = {
      min: input.levels ? min : tidy(min),
      max: input.levels ? max : tidy(max),
      ...(maxStep > 0 && { maxStep: input.levels ? maxStep : Number(maxStep.toPrecision(3)) }),
    };
  });
  const listed = campaign.inputs.map(
    ({ name }, i) => `${name} ${figure(visited[i].min)} to ${figure(visited[i].max)}`,
  );
  return `Set-up now has the start region ${listed.join(', ')}, at the pace that you used.`;
}
