// A signal's raw number among the bytes of a frame or of memory.
import type { RawRange } from './signal.ts';

export interface Field {
  /** As DBC counts: bit 0 is the lowest of byte 0. It is the number's highest bit if `highFirst`, else its lowest. */
  start: number;
  length: number;
  /** Motorola's order, not Intel's. */
  highFirst: boolean;
  raw: RawRange;
}

/** Where the field lies when the frame is one number in the field's own order, and how many bytes the frame needs. */
export function bitsOf({ start, length, highFirst }: Field): { from: number; end: number } {
  const from = highFirst ? 8 * (start >> 3) + 7 - (start & 7) : start;
  return { from, end: Math.ceil((from + length) / 8) };
}

/** For each of its bits, from the highest: the byte, and the bit in it. */
function* places(field: Field): Generator<[byte: number, bit: number]> {
  const { from } = bitsOf(field);
  for (let i = 0; i < field.length; i++) {
    const place = field.highFirst ? from + i : from + field.length - 1 - i;
    yield [place >> 3, field.highFirst ? 7 - (place & 7) : place & 7];
  }
}

const scratch = new DataView(new ArrayBuffer(8));

export function getBits(field: Field, data: Uint8Array): number {
  let bits = 0n;
  for (const [byte, bit] of places(field)) bits = (bits << 1n) | BigInt((data[byte] >> bit) & 1);
  if (field.raw.whole) return Number(field.raw.min < 0 ? BigInt.asIntN(field.length, bits) : bits);
  scratch.setBigUint64(0, bits);
  return field.length === 32 ? scratch.getFloat32(4) : scratch.getFloat64(0);
}

export function putBits(field: Field, data: Uint8Array, raw: number): void {
  if (field.length === 32) scratch.setFloat32(4, raw);
  else scratch.setFloat64(0, raw);
  const bits = field.raw.whole ? BigInt(Math.round(raw)) : scratch.getBigUint64(0);
  let shift = BigInt(field.length);
  for (const [byte, bit] of places(field))
    data[byte] = (data[byte] & ~(1 << bit)) | (Number((bits >> --shift) & 1n) << bit);
}
