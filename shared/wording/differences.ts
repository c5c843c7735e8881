// How readings differ from a model, in words.
import type { Differences } from '../formats/validation.ts';
import { figure, quantity } from './format.ts';
import { percent } from './words.ts';

const NOT_EXPLAINED = 'no offset, gain, delay or slower answer explains the error';

function namedIn({ at = 0, offset, gain, delay, lag, periodMs }: Differences, unit?: string): string[] {
  const time = (samples: number) =>
    periodMs
      ? quantity((Math.abs(samples) * periodMs) / 1000, 's', 2)
      : `${figure(Math.abs(samples), 2)} samples`;
  const level = quantity(at, unit, 3);
  const ofOffset = (size: number) =>
    `an offset, reading ${quantity(Math.abs(size), unit, 2)} ${size > 0 ? 'higher' : 'lower'}${gain === undefined ? '' : ` at ${level}`}`;
  const ofGain = (size: number) =>
    `gain ${size.toFixed(2)}, moving ${size < 0 ? 'the other way' : `${percent(Math.abs(size - 1), 2)} ${size > 1 ? 'further' : 'less far'}`} from ${level}`;
  return [
    ...(offset === undefined ? [] : [ofOffset(offset)]),
    ...(gain === undefined ? [] : [ofGain(gain)]),
    ...(delay ? [`a dead time that is ${time(delay)} ${delay > 0 ? 'longer' : 'shorter'}`] : []),
    ...(lag ? [`a ${lag > 0 ? 'slower' : 'quicker'} answer, by about ${time(lag)}`] : []),
  ];
}

/** Such as "gain 1.45, moving 45% further from 620 °C. Allowing for that leaves an error of 2.1 °C". `off` says that the error wants explaining. */
export function differencesInWords(
  differences: Differences | undefined,
  unit: string | undefined,
  off: boolean,
): string | undefined {
  if (!differences) return undefined;
  const named = namedIn(differences, unit);
  if (named.length === 0) return off ? NOT_EXPLAINED : undefined;
  return `${named.join('; ')}. Allowing for that leaves an error of ${quantity(differences.left, unit, 2)}`;
}
