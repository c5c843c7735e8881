// A signal's raw number as the bytes of an ECU's memory.
import { getBits, putBits, type Field } from '../signals/bits.ts';
import type { EcuSignal } from '../catalogs/a2l.ts';

function fieldOf({ bytes, highFirst, raw }: EcuSignal, ecuHighFirst: boolean): Field {
  const order = highFirst ?? ecuHighFirst;
  return { start: order ? 7 : 0, length: 8 * bytes, highFirst: order, raw };
}

export function decode(signal: EcuSignal, ecuHighFirst: boolean, data: Buffer): number {
  const [word, { mask }] = [getBits(fieldOf(signal, ecuHighFirst), data), signal];
  return mask ? ((word & mask) >>> 0) / ((mask & -mask) >>> 0) : word;
}

export function encode(signal: EcuSignal, ecuHighFirst: boolean, raw: number): Buffer {
  const data = Buffer.alloc(signal.bytes);
  putBits(fieldOf(signal, ecuHighFirst), data, raw);
  return data;
}
