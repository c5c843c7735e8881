// Text that every target needs. A channel's name is only ever a string or a comment, never an identifier.
import { basename, extname } from 'node:path';
import type { Channel } from '../../shared/formats/model.ts';
import { traceFacts } from '../../shared/wording/origin.ts';
import { roleInWords, type Roled } from '../../shared/wording/roles.ts';
import type { Portable } from './portable.ts';

/** Without line breaks, or other characters that compilers and XML parsers act on or refuse. */
export const oneLine = (text: string): string =>
  text.replace(/[\p{Cc}\p{Cf}\p{Cs}\u2028\u2029\uFFFE\uFFFF]/gu, ' ');

/** A C identifier after a file's name. */
export function identifierFor(file: string): string {
  const cleaned = basename(file, extname(file))
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^A-Za-z0-9]+/g, '_')
    .slice(0, 40)
    .replace(/^_|_$/g, '');
  return /^[A-Za-z]/.test(cleaned) ? cleaned : `model${cleaned}`;
}

/** The names in order, with underscores after any that is already taken. */
export function distinct(names: string[]): string[] {
  const taken = new Set<string>();
  for (let name of names) {
    while (taken.has(name)) name += '_';
    taken.add(name);
  }
  return [...taken];
}

/** The header of the table that a runnable export prints. */
export const resultColumns = ({ outputs }: Portable): string[] =>
  distinct([...outputs.map(({ name }) => name), 'safe', 'known']);

/** Reads back as the same double in every target, and never as an integer. */
export const real = (value: number): string => String(value).replace(/^-?\d+$/, '$&.0');

/** Lists of reals, a line for each, with `indent` in front and `end` behind. */
export const rowLines = (rows: number[][], indent: string, [open, end]: [string, string]): string =>
  rows.map((row) => `${indent}${open}${row.map(real).join(', ')}${end}`).join('\n');

/** Its range or its limits, and its role. */
export function noteOn({ min, max, ...role }: Channel & Roled): string {
  const bounds = [min !== undefined && `min ${min}`, max !== undefined && `max ${max}`];
  return [...bounds, roleInWords(role)].filter(Boolean).join(', ');
}

export const SAFE_NOTE =
  'True while the sample is known, and every pessimistic mean and computed output is within its limit: an estimate, not a guarantee.';

export const knownNote = ({ inputs, envelope = [] }: Portable): string =>
  `True while the data cover the sample${envelope.length > 0 || inputs.some(({ levels }) => levels) ? ', its inputs keep their envelope and levels,' : ''} and the model has forgotten any that was not known. Elsewhere the outputs are guesses.`;

export const envelopeNotes = ({ envelope = [] }: Portable): string[] =>
  envelope.map((text) => `Envelope: ${text}`);

export const xmlText = (text: string): string =>
  oneLine(text).replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** The lines that open a file. `first` is the index from which the target counts. */
export const summary = (model: Portable, first = 0): string[] => [
  ...modelLines(model, first),
  'Origin:',
  ...traceFacts(model.trace).map(([label, text]) => oneLine(`  ${label}: ${text}`)),
];

/** Those of them that are the same at every export of a model. */
export function modelLines(model: Portable, first = 0): string[] {
  const list = (channels: Channel[]) =>
    channels.map((channel, i) =>
      [`  ${first + i}: ${channel.name}`, channel.unit && `in ${channel.unit}`, noteOn(channel)]
        .filter(Boolean)
        .join(', '),
    );
  return [
    `Model: ${model.name}`,
    `Exported by Tiptoe. One step is one sample${model.samplePeriodMs ? `, of ${model.samplePeriodMs} ms` : ''}.`,
    ...model.kinds,
    ...model.standing,
    'Inputs:',
    ...list(model.inputs),
    ...envelopeNotes(model),
    'Outputs:',
    ...list(model.outputs),
    'The data cover:',
    ...model.covers.map((text) => `  ${text}`),
    `safe: ${SAFE_NOTE}`,
    `known: ${knownNote(model)}`,
    ...model.remarks,
  ].map(oneLine);
}
