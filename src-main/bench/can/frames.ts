// Signals into frames and out of them, multiplexed or not.
import type { CanSignal, Message } from '../catalogs/dbc.ts';
import { bitsOf, getBits, putBits } from '../signals/bits.ts';
import type { CanFrame } from './slcan.ts';

export const isOf = (frame: CanFrame, { id, extended }: Message): boolean =>
  frame.id === id && frame.extended === extended;

function isPresent({ when }: CanSignal, rawOf: (multiplexor: CanSignal) => number): boolean {
  if (!when) return true;
  if (!when.multiplexor) return false;
  const page = rawOf(when.multiplexor);
  return isPresent(when.multiplexor, rawOf) && when.ranges.some(([from, to]) => page >= from && page <= to);
}

/** Undefined if the frame is too short for the signal, or carries another page. */
export function rawIn(signal: CanSignal, data: Uint8Array): number | undefined {
  const read = (one: CanSignal) => (bitsOf(one).end <= data.length ? getBits(one, data) : NaN);
  return bitsOf(signal).end <= data.length && isPresent(signal, read) ? read(signal) : undefined;
}

/** The multiplexors' values that bring a signal into its frame. */
type Page = Map<CanSignal, number>;

function pageOf({ when }: CanSignal): Page {
  return when?.multiplexor ? pageOf(when.multiplexor).set(when.multiplexor, when.ranges[0][0]) : new Map();
}

/** The fewest pages that carry all of these signals of one message. */
export function pagesFor(signals: CanSignal[]): Page[] {
  const pages: Page[] = [];
  for (const own of signals.map(pageOf)) {
    const agrees = pages.find((page) =>
      [...own].every(([multiplexor, raw]) => (page.get(multiplexor) ?? raw) === raw),
    );
    if (agrees) own.forEach((raw, multiplexor) => agrees.set(multiplexor, raw));
    else pages.push(own);
  }
  return pages;
}

/** The signals that a page carries, each with its raw value: the page's, that of `values`, or its start value. */
export function contentOf(
  message: Message,
  page: Page,
  values: Map<CanSignal, number>,
): [CanSignal, number][] {
  const rawOf = (signal: CanSignal) => page.get(signal) ?? values.get(signal) ?? signal.startValue;
  return [...message.signals.values()]
    .filter((signal) => !signal.unusable && isPresent(signal, rawOf))
    .map((signal) => [signal, rawOf(signal)]);
}

export function frameOf(message: Message, page: Page, values: Map<CanSignal, number>): CanFrame {
  const data = Buffer.alloc(message.bytes);
  // Where a file lets two signals overlap, the one that was asked for wins.
  const asked = ([signal]: [CanSignal, number]) => Number(values.has(signal) || page.has(signal));
  for (const [signal, raw] of contentOf(message, page, values).sort((a, b) => asked(a) - asked(b)))
    putBits(signal, data, raw);
  return { id: message.id, extended: message.extended, data };
}
