// Values to registers and back, and registers to as few requests as will carry them.
import { fromRaw, toRaw } from '../../../shared/bench-link.ts';
import { registerTypes, wordsIn, type Register, type Table } from '../../../shared/bench-modbus.ts';
import { BenchError } from '../bench.ts';

export interface Span {
  table: Table;
  address: number;
  count: number;
}

/** A write if it has `data`, else a read. */
export interface Request extends Span {
  data?: Buffer;
}

export interface Write {
  register: Register;
  data: Buffer;
}

const ACCESSORS = {
  int16: 'Int16BE',
  uint16: 'UInt16BE',
  int32: 'Int32BE',
  uint32: 'UInt32BE',
  float32: 'FloatBE',
} as const;

const inWordOrder = ({ wordOrder }: Register, bytes: Buffer) =>
  wordOrder === 'low-first' ? Buffer.concat([bytes.subarray(2), bytes.subarray(0, 2)]) : bytes;

/** Rounds to the nearest step, but inwards where that would leave the range. */
export function encode(register: Register, value: number, { min = -Infinity, max = Infinity } = {}): Write {
  const { type, address, scale } = register;
  let raw = toRaw(register, value);
  if (type !== 'float32') {
    raw = Math.round(raw);
    if (value <= max && fromRaw(register, raw) > max) raw -= Math.sign(scale);
    else if (value >= min && fromRaw(register, raw) < min) raw += Math.sign(scale);
  }
  if (!(raw >= registerTypes[type].min && raw <= registerTypes[type].max))
    throw new BenchError('refused', `Not sent: ${value} does not fit the ${type} at register ${address}.`);
  const bytes = Buffer.alloc(2 * wordsIn(register));
  bytes[`write${ACCESSORS[type]}`](raw);
  return { register, data: inWordOrder(register, bytes) };
}

const isMark = ({ type, noValue = [] }: Register, raw: number) =>
  noValue.some((mark) => raw === (type === 'float32' ? Math.fround(mark) : mark));

/** `data` is the contents of `span`. An infinite float is no more a measurement than NaN is. */
export function decode(register: Register, span: Span, data: Buffer): number {
  const start = 2 * (register.address - span.address);
  const bytes = inWordOrder(register, data.subarray(start, start + 2 * wordsIn(register)));
  const raw = bytes[`read${ACCESSORS[register.type]}`]();
  return Number.isFinite(raw) && !isMark(register, raw) ? fromRaw(register, raw) : NaN;
}

export const holds = (span: Span, { table, address }: Register): boolean =>
  span.table === table && address >= span.address && address < span.address + span.count;

/** Gaps are never bridged, as a device may refuse an unused address. A campaign's few channels fit any frame. */
export function spansOf(registers: Register[]): Span[] {
  const spans: Span[] = [];
  for (const register of registers.toSorted(
    (a, b) => a.table.localeCompare(b.table) || a.address - b.address,
  )) {
    const { table, address } = register;
    const last = spans.at(-1);
    if (last?.table === table && address <= last.address + last.count)
      last.count = Math.max(last.count, address + wordsIn(register) - last.address);
    else spans.push({ table, address, count: wordsIn(register) });
  }
  return spans;
}

export const mergeWrites = (writes: Write[]): Request[] =>
  spansOf(writes.map(({ register }) => register)).map((span) => {
    const merged = Buffer.alloc(2 * span.count);
    for (const { register, data } of writes)
      if (holds(span, register)) data.copy(merged, 2 * (register.address - span.address));
    return { ...span, data: merged };
  });
