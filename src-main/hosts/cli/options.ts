import { InvalidArgumentError } from 'commander';

export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

export function fromOne(text: string): number {
  if (wholeNumber(text) < 1) throw new InvalidArgumentError('It must be at least 1.');
  return Number(text);
}

/** Of a flag that takes NAME=`what` with commas between, and may be given again. A value may hold commas. */
export function pairsIn(text: string, what: string): [string, string][] {
  const pairs = text.split(/,(?=[^,=]+=)/).map((pair) => /^\s*([^=]+?)\s*=\s*(.+?)\s*$/.exec(pair));
  if (pairs.includes(null)) throw new InvalidArgumentError(`Give NAME=${what}, with commas between pairs.`);
  return pairs.map((pair) => [pair![1], pair![2]]);
}

export const mapIn = (text: string, earlier: Record<string, string> = {}): Record<string, string> => ({
  ...earlier,
  ...Object.fromEntries(pairsIn(text, 'COLUMN')),
});

export const YES = ['-y, --yes', 'arm a real bench without asking'] as const;

export function pointIn(text: string, earlier = new Map<string, number>()): Map<string, number> {
  const values = pairsIn(text, 'VALUE').map(([name, value]): [string, number] => {
    if (Number.isFinite(Number(value))) return [name, Number(value)];
    throw new InvalidArgumentError(`The value of ${name} must be a number, not "${value}".`);
  });
  return new Map([...earlier, ...values]);
}
