// A CAN bus's frames and signals, from its DBC file. The reader is our own: the library candied needs about a second
// a megabyte, and takes a line in a comment for a frame.
import { setImmediate } from 'node:timers/promises';
import { InputError } from '../../../shared/basics/errors.ts';
import type { Limits } from '../../../shared/rig/limits.ts';
import { EXTENDED, largestValid } from '../can/j1939.ts';
import { bitsOf, type Field } from '../signals/bits.ts';
import { meaningOf } from '../signals/labels.ts';
import { FLOAT_ROUNDING, FLOAT32, FLOAT64, integers, rawOf, type Signal } from '../signals/signal.ts';
import { lookUp, remembering, type Catalog } from './catalog.ts';
import { Attributes } from './dbc-attributes.ts';
import { readStatements, type Statement } from './dbc-syntax.ts';
import { quoted } from './source.ts';

export interface Message {
  name: string;
  id: number;
  extended: boolean;
  bytes: number;
  cycleMs?: number;
  /** As VFrameFormat has it. */
  format?: string;
  /** By their own names, as the file's statements have them. */
  signals: Map<string, CanSignal>;
}

export interface CanSignal extends Signal, Field {
  message: Message;
  /** Its own name and FRAME.SIGNAL, in full and as cut to 32 characters. */
  aliases: string[];
  /** It is in a frame only while the multiplexor is, with a raw value in one of the ranges. */
  when?: { multiplexor?: CanSignal; ranges: number[][] };
  isMultiplexor: boolean;
  /** Raw. */
  startValue: number;
}

const NUMBER = String.raw`\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*`;
const FRAME = /^BO_\s+(\d+)\s+([^\s:]+)\s*:\s*(\d+)(\s|$)/;
/** Each part of a signal's line, and what to call it if it is not there. */
const SIGNAL: [RegExp, string][] = [
  [/SG_\s+([^\s:]+)\s*(?:m(\d+))?([Mm])?\s*:/y, 'a name and a colon'],
  [/\s*(\d+)\s*\|\s*(\d+)\s*@\s*([01])\s*([+-])/y, 'its bits, such as 8|16@1+'],
  [new RegExp(String.raw`\s*\(${NUMBER},${NUMBER}\)`, 'y'), 'a factor and an offset, such as (0.1,-40)'],
  [new RegExp(String.raw`\s*\[${NUMBER}\|${NUMBER}\]`, 'y'), 'limits, such as [0|100]'],
  [/\s*"([^"]*)"/y, 'a unit in quotes'],
];
/** Where editors keep signals that belong to no frame. */
const ORPHANS = 0xc0000000;
const LARGEST_STANDARD_ID = 0x7ff;
const CLASSIC_BYTES = 8;

function signalOf({ text, fail }: Statement, message: Message): [string, CanSignal] {
  let at = 0;
  const [[name, page, mark], [start, length, order, sign], [factor, offset], [min, max], [unit]] = SIGNAL.map(
    ([pattern, what]) => {
      pattern.lastIndex = at;
      const match =
        pattern.exec(text) ?? fail(`a signal needs ${what}, but there is ${quoted(text.slice(at).trim())}`);
      at = pattern.lastIndex;
      return match.slice(1);
    },
  );
  if (Number(length) < 1 || Number(length) > 64) fail(`${name} has ${length} bits; a signal has 1 to 64`);
  const signal: CanSignal = {
    name: `${message.name}.${name}`,
    aliases: [],
    unit: unit || undefined,
    raw: integers(Number(length), sign === '-'),
    conversion: { factor: Number(factor), offset: Number(offset) },
    limits: Number(min) < Number(max) ? { min: Number(min), max: Number(max) } : {},
    start: Number(start),
    length: Number(length),
    highFirst: order === '0',
    message,
    when: page === undefined ? undefined : { ranges: [[Number(page), Number(page)]] },
    isMultiplexor: mark !== undefined,
    startValue: 0,
  };
  if (Number(factor) === 0) signal.unusable = 'has a factor of 0';
  return [name, signal];
}

/** Limits are often rounded, so the nearest raw value counts as within them. */
function measuringRangeOf(signal: CanSignal): Limits | undefined {
  const { raw, message, limits: { min, max } = {} } = signal;
  if (min === undefined || max === undefined)
    return message.format === 'J1939PG' && message.extended && raw.min === 0
      ? { max: largestValid(signal.length) }
      : undefined;
  const [low, high] = [min, max].map((value) => rawOf(signal, value)).sort((a, b) => a - b);
  if (raw.whole) return { min: Math.round(low), max: Math.round(high) };
  return { min: low - FLOAT_ROUNDING * Math.abs(low), max: high + FLOAT_ROUNDING * Math.abs(high) };
}

/** What can be known only when the whole file has been read. */
function complete(signal: CanSignal, multiplexor?: CanSignal): void {
  const { message, when } = signal;
  if (when) when.multiplexor ??= multiplexor;
  let depth = 0;
  for (let one = when?.multiplexor; one && depth <= message.signals.size; one = one.when?.multiplexor)
    depth++;
  if (depth > message.signals.size) signal.when = { ranges: [] };
  if (signal.when && !signal.when.multiplexor) signal.unusable = 'is multiplexed, but has no multiplexor';
  if (bitsOf(signal).end > message.bytes)
    signal.unusable = `reaches beyond the ${message.bytes} bytes of its frame`;
  if (message.format?.endsWith('_FD'))
    signal.unusable = `is in a frame whose VFrameFormat is ${message.format}, and CAN FD is not supported`;
  if (message.bytes > CLASSIC_BYTES)
    signal.unusable = 'is in a frame of more than 8 bytes, and CAN FD is not supported';
  if (message.id >= 2 ** 29) signal.unusable = 'is in a frame whose id has more than 29 bits';
  signal.measuringRange = measuringRangeOf(signal);
}

class Database {
  readonly messages = new Map<number, Message>();
  private readonly attributes = new Attributes();
  private latest?: Message;

  take(statement: Statement): void {
    const { keyword, fail } = statement;
    if (keyword === 'BO_') this.takeFrame(statement);
    else if (keyword === 'SG_') {
      const [name, signal] = signalOf(statement, this.latest ?? fail('this signal comes before any frame'));
      if (signal.message.signals.has(name)) signal.unusable = 'is defined twice';
      signal.message.signals.set(name, signal);
    } else if (keyword.startsWith('BA_')) this.attributes.take(statement);
    else this.takeRemark(statement);
  }

  /** Once the whole file has been taken. */
  *signals(): Generator<CanSignal> {
    const { attributes } = this;
    for (const [number, message] of this.messages) {
      const shortFrameName = message.name;
      message.name = attributes.own('SystemMessageLongSymbol', number) ?? shortFrameName;
      message.cycleMs = attributes.cycleMs(number);
      message.format = attributes.frameFormat(number);
      const multiplexor = [...message.signals.values()].find(
        ({ isMultiplexor, when }) => isMultiplexor && !when,
      );
      for (const [shortName, signal] of message.signals) {
        const name = attributes.own('SystemSignalLongSymbol', number, shortName) ?? shortName;
        signal.name = `${message.name}.${name}`;
        signal.aliases = [...new Set([name, shortName])].flatMap((own) => [
          own,
          ...new Set([`${message.name}.${own}`, `${shortFrameName}.${own}`]),
        ]);
        signal.startValue = Number(attributes.own('GenSigStartValue', number, shortName)) || 0;
        complete(signal, multiplexor);
        yield signal;
      }
    }
  }

  private takeFrame({ text, fail }: Statement): void {
    const [, number, name, bytes] =
      FRAME.exec(text) ?? fail(`a frame is written BO_ ID NAME: BYTES SENDER, not ${quoted(text)}`);
    const id = Number(number) % EXTENDED;
    const extended = Number(number) >= EXTENDED || id > LARGEST_STANDARD_ID;
    this.latest = { name, id, extended, bytes: Number(bytes), signals: new Map() };
    if (Number(number) === ORPHANS) return;
    if (this.messages.has(Number(number)))
      fail(`${name} has the same id as ${this.messages.get(Number(number))!.name}`);
    this.messages.set(Number(number), this.latest);
  }

  /** Remarks on frames and signals that the file no longer has are common, and harmless. */
  private takeRemark({ keyword, text, fail }: Statement): void {
    const [, id, name, rest] = /^\w+\s+(?:SG_\s+)?(\d+)\s+([^\s:"]+)\s*(.*)$/s.exec(text) ?? [];
    const signal = this.messages.get(Number(id))?.signals.get(name);
    if (!signal) return;
    if (keyword === 'CM_') signal.description = rest.replace(/^"|"[^"]*$/g, '');
    else if (keyword === 'VAL_') {
      const marks = [...rest.matchAll(/(-?\d+)\s*"([^"]*)"/g)].flatMap(([, raw, words]) =>
        meaningOf(words) ? { from: Number(raw), to: Number(raw), words, guessed: true } : [],
      );
      if (marks.length > 0) signal.marks = marks;
    } else if (keyword === 'SIG_VALTYPE_') {
      const kind = Number(
        /^:?\s*([012])\s*;?$/.exec(rest)?.[1] ?? fail(`the type of ${name} must be 0, 1 or 2`),
      );
      if (kind > 0) signal.raw = kind === 1 ? FLOAT32 : FLOAT64;
      if (kind > 0 && signal.length !== 32 * kind) signal.unusable = `is a float of ${signal.length} bits`;
    } else if (keyword === 'SG_MUL_VAL_') {
      const multiplexor =
        signal.message.signals.get(rest.split(/\s/)[0]) ??
        fail(`the multiplexor of ${name} is not in its frame`);
      const ranges = [...rest.matchAll(/[\s,](\d+)\s*-\s*(\d+)/g)].map(([, from, to]) => [
        Number(from),
        Number(to),
      ]);
      signal.when = {
        multiplexor,
        ranges: ranges.length > 0 ? ranges : fail(`${name} needs values such as 2-2`),
      };
    }
  }
}

export const readDbc = remembering(async (file): Promise<Catalog<CanSignal>> => {
  const database = new Database();
  await readStatements(file, (statement) => database.take(statement));
  if (database.messages.size === 0)
    throw new InputError(`${file}: line 1: this is not a DBC file: it has no frame (BO_)`);
  const signals = new Map<string, CanSignal>();
  for (const signal of database.signals()) {
    if (signals.has(signal.name)) signal.unusable = 'is defined twice';
    if (signals.set(signal.name, signal).size % 4096 === 0) await setImmediate();
  }
  return { file, signals };
});

/** `name` is FRAME.SIGNAL, or the signal's own name if no other frame has one like it. */
export function findSignal(catalog: Catalog<CanSignal>, name: string): CanSignal | string {
  const full = catalog.signals.has(name)
    ? [name]
    : [...catalog.signals.values()].flatMap((signal) => (signal.aliases.includes(name) ? signal.name : []));
  return full.length > 1
    ? `${catalog.file} has several "${name}". Name one of them: ${full.slice(0, 5).join(', ')}.`
    : lookUp(catalog, full[0] ?? name);
}
