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
