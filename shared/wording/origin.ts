// How stamps and the user's own texts are put, on a screen and in a file.
import type { Origin, Stamp, Trace } from '../formats/stamp.ts';
import type { Meta } from '../settings/meta.ts';

type Fact = [label: string, text: string];

export const stampInWords = ({ version, time }: Stamp): string => `Tiptoe ${version} at ${time}`;

export const metaFacts = (meta: Meta = {}): Fact[] => Object.entries(meta);

export const metaInWords = (meta?: Meta): string =>
  metaFacts(meta)
    .map(([name, text]) => `${name}: ${text}`)
    .join(' · ');

export const originFacts = ({ made, meta }: Origin): Fact[] => [
  ...(made ? [['Made by', stampInWords(made)] satisfies Fact] : []),
  ...metaFacts(meta),
];

export const traceFacts = (trace: Trace): Fact[] => [
  ['Exported by', stampInWords(trace.exported)],
  ...originFacts(trace),
];

/** Empty if nothing differs. */
export function metaChanges(before: Meta, after: Meta): string[] {
  const [was, is] = [new Map(metaFacts(before)), new Map(metaFacts(after))];
  const shown = (text?: string) => (text === undefined ? 'not given' : `“${text}”`);
  return [...new Set([...was.keys(), ...is.keys()])]
    .filter((name) => was.get(name) !== is.get(name))
    .map((name) => `“${name}” was ${shown(was.get(name))}, and is ${shown(is.get(name))}`);
}
