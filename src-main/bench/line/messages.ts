import type { BenchInfo } from '../bench.ts';
import type { ChannelNames } from '../channels.ts';

export interface Greeting extends ChannelNames {
  clock: BenchInfo['clock'];
}

const VERSION = '1';
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

export const wordsOf = (body: string): string[] => body.trim().split(/\s+/);

/** JavaScript prints the shortest decimal that reads back as the same double, so nothing is lost. */
export const formatNumbers = (values: number[]): string => values.join(' ');

/** NaN for all but a finite decimal: firmware spells a failed measurement nan, -nan, inf, ovf and more. */
export function parseNumber(word: string): number {
  const value = DECIMAL.test(word) ? Number(word) : NaN;
  return Number.isFinite(value) ? value : NaN;
}

export const formatGreeting = ({ clock, inputs, outputs }: Greeting): string =>
  `BENCH ${VERSION} clock=${clock} in=${inputs.join(',')} out=${outputs.join(',')}`;

/** Unknown fields are skipped, so that a bench may say more. A string says what is wrong. */
export function parseGreeting(body: string): Greeting | string {
  const [, version, ...fields] = wordsOf(body);
  if (version !== VERSION) return `Tiptoe speaks only version ${VERSION} of the line protocol`;
  const field = (key: string) => fields.find((word) => word.startsWith(`${key}=`))?.slice(key.length + 1);
  // A device of a group may have only inputs, or only outputs.
  const names = (key: string) => (field(key) === '' ? [] : field(key)?.split(','));
  const [clock, inputs, outputs] = [field('clock'), names('in'), names('out')];
  if (clock !== 'real' && clock !== 'step') return 'clock must be real or step';
  if (!inputs || !outputs) return 'it must name its channels with in= and out=';
  if ([inputs, outputs].some((names) => names.includes('') || new Set(names).size < names.length))
    return 'each channel needs a name of its own';
  return { clock, inputs, outputs };
}
