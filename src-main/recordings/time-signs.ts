// What tells a column of times from others: its name, its unit, and that it rises.
import { scaleOf } from '../../shared/rig/units.ts';
import type { Channel } from './recording.ts';
import { stepsOf } from './values.ts';

const NAME =
  /^(?:(?:elapsed|relative|rel|absolute|abs|test|run|total|unix|up|log|session|sample|device|system)[ _.]*)?(?:time(?:[ _]?stamp)?|(?:lauf|mess)?zeit(?:stempel)?|elapsed|x_value|temps|tiempo|tijd|czas|时间|時間|время|tout$)/i;
const WORD = /time|zeit|stamp|elapsed|clock/i;

/** A channel's own name, without the structure that it is a field of or the group that it is in. */
const ownName = ({ name, header }: Channel): string =>
  (name.endsWith(`/${header}`) ? header : name).replace(/^\S+\.(?=[a-z]\w*$)/i, '');

/** The unit may end the name, as in time_ms and LogSeconds, or be followed by a word on its form, as in sec.ms. */
export function unitOf(channel: Channel): string {
  const name = ownName(channel);
  if (channel.unit) return channel.unit.replace(/(?<=^[a-z]+)(\.\w+| since .*)$/i, '');
  return /^[dhs]$/i.test(name)
    ? ''
    : name.replace(/^.*[ _/]|^[Tt]ime|^TIME|^[Zz]eit|^.*[a-z](?=Seconds$|Millis)/, '');
}

export function advances(values: Float64Array): boolean {
  let [up, down, last] = [0, 0, NaN];
  for (const value of values) {
    if (value > last) up++;
    else if (value < last) down++;
    if (!Number.isNaN(value)) last = value;
  }
  return up > 0 && up >= 2 * down;
}

/** An input such as a pulse width is in ms too, but does not rise from row to row. A coarse clock may stand still. */
export function rises(values: Float64Array): boolean {
  const steps = stepsOf(values.filter((value) => !Number.isNaN(value)));
  const up = steps.reduce((sum, step) => sum + Number(step > 0), 0);
  return (
    up > 0 &&
    steps.every((step) => step >= 0) &&
    (up === steps.length || up >= Math.max(20, steps.length / 2.5))
  );
}

export function namedAsTime(channel: Channel): boolean {
  const name = ownName(channel);
  if (channel.kind !== 'number') return false;
  if (scaleOf(unitOf(channel))) return NAME.test(name) || /^t($|[ _/])/i.test(name);
  return !channel.unit && (name === 't' || name.replace(NAME, '') === '');
}

/** Whether a name or a unit has to do with time. Only the values can tell if it is a clock. */
export const hintsAtTime = (channel: Channel): boolean =>
  channel.kind === 'number' &&
  (scaleOf(unitOf(channel)) !== undefined ||
    (!channel.unit && (WORD.test(channel.name) || NAME.test(channel.name))));
