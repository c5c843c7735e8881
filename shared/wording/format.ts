// Numbers and names as people read them.

/** To `digits` significant digits, but a whole number is never rounded off and never has an exponent. */
export function figure(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return '–';
  const size = Math.abs(value);
  if (size >= 10 ** digits && size < 1e12) return value.toFixed(0);
  return String(Number(value.toPrecision(digits)));
}

export const quantity = (value: number, unit?: string, digits?: number): string =>
  unit ? `${figure(value, digits)} ${unit}` : figure(value, digits);

/** Every decimal of this many digits survives as a number. */
const ALL_DIGITS = 15;

/** What the user has typed, such as a limit, or a round number, such as a tick. */
export const exact = (value: number, unit?: string): string => quantity(value, unit, ALL_DIGITS);

const magnitude = (value: number) => Math.floor(Math.log10(Math.abs(value)));

/** The digits of `value` that show a change of `step`, and no fewer than `least`. */
const digitsFor = (value: number, step: number, least: number) =>
  Math.min(ALL_DIGITS, Math.max(least, (step > 0 && magnitude(value) - magnitude(step) + 1) || 0));

/** As `quantity`, with more digits where it takes those to show a change of `step`. */
export const resolved = (value: number, step: number, unit?: string, digits = 4): string =>
  quantity(value, unit, digitsFor(value, step, digits));

/** Cut in the middle, since like names tend to differ at their ends, and a unit stands there. */
export function shortened(text: string, length: number): string {
  const letters = [...text];
  const half = Math.max(3, Math.floor((length - 1) / 2));
  return letters.length <= Math.max(length, 2 * half + 1)
    ? text
    : `${letters.slice(0, half).join('')}…${letters.slice(-half).join('')}`;
}

export function duration(seconds: number): string {
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** A name made fit for a file on any system. */
export const fileStem = (name: string): string =>
  name
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, '-')
    .slice(0, 50)
    .replace(/^-|-$/g, '') || 'untitled';

/** With the decimals that four digits of `scale` have, or that show `step`, so that a changing reading does not jump about. */
export function steady(value: number, scale: number, step = Infinity): string {
  const size = Math.abs(scale) || 1;
  const digits = digitsFor(size, step, 4);
  if (size < 1e-5) return value.toExponential(digits - 1);
  return value.toFixed(Math.max(0, digits - 1 - magnitude(size)) || 0);
}
