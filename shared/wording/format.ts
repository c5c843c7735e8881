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

/** With as many decimals as four digits of `scale` have, so that a changing reading does not jump about. */
export function steady(value: number, scale: number): string {
  const decimals = 3 - Math.floor(Math.log10(Math.abs(scale) || 1));
  return decimals > 8 ? value.toExponential(2) : value.toFixed(Math.max(0, decimals));
}
