// The variables of a MAT file of version 5 to 7: a header of 128 bytes, then tagged elements.
import { inflateSync } from 'node:zlib';
import { InputError } from '../../shared/errors.ts';
import { codeOf } from '../files/disk.ts';
import { MOST_UNPACKED, tooLarge } from './unpacking.ts';

export interface Variable {
  name: string;
  /** Absent if the variable is no real array of numbers; `kind` then says what it is. */
  values?: Float64Array;
  kind?: string;
  shape: number[];
}

interface Element {
  type: number;
  data: Buffer;
}

const [MATRIX, COMPRESSED] = [14, 15];
const STRUCT = 2;
const COMPLEX = 0x800;
const OTHER_CLASSES: Record<number, string> = { 1: 'a cell array', 4: 'text', 5: 'sparse' };
const DEEPEST = 16;

type Getter = (view: DataView, at: number, little: boolean) => number;
const NUMBERS: Record<number, [size: number, get: Getter]> = {
  1: [1, (view, at) => view.getInt8(at)],
  2: [1, (view, at) => view.getUint8(at)],
  3: [2, (view, at, little) => view.getInt16(at, little)],
  4: [2, (view, at, little) => view.getUint16(at, little)],
  5: [4, (view, at, little) => view.getInt32(at, little)],
  6: [4, (view, at, little) => view.getUint32(at, little)],
  7: [4, (view, at, little) => view.getFloat32(at, little)],
  9: [8, (view, at, little) => view.getFloat64(at, little)],
  12: [8, (view, at, little) => Number(view.getBigInt64(at, little))],
  13: [8, (view, at, little) => Number(view.getBigUint64(at, little))],
};

const damaged = () => new InputError('this MAT file is damaged or cut short');

export class MatFile {
  private readonly little: boolean;
  private unpacked = 0;
  private decoded = 0;

  constructor(private readonly bytes: Buffer) {
    this.little = bytes.toString('latin1', 126, 128) === 'IM';
  }

  *variables(): Generator<Variable> {
    for (const outer of this.elements(this.bytes.subarray(128)))
      for (const { type, data } of outer.type === COMPRESSED
        ? this.elements(this.inflate(outer.data))
        : [outer])
        if (type === MATRIX) yield* this.array(data, 0);
  }

  private inflate(data: Buffer): Buffer {
    try {
      const bytes = inflateSync(data, { maxOutputLength: Math.max(1, MOST_UNPACKED - this.unpacked) });
      this.unpacked += bytes.length;
      return bytes;
    } catch (error) {
      throw codeOf(error) === 'ERR_BUFFER_TOO_LARGE' ? tooLarge() : damaged();
    }
  }

  private *elements(bytes: Buffer): Generator<Element> {
    const word = (at: number) => (this.little ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at));
    for (let at = 0; at < bytes.length;) {
      if (at + 8 > bytes.length) throw damaged();
      // Up to four bytes share their tag's eight, and the length is then in the upper half of the type.
      const short = word(at) >>> 16;
      const [type, start, length] = short
        ? [word(at) & 0xffff, at + 4, short]
        : [word(at), at + 8, word(at + 4)];
      if (start + length > bytes.length || type === 0) throw damaged();
      yield { type, data: bytes.subarray(start, start + length) };
      at = short ? at + 8 : start + (type === COMPRESSED ? length : Math.ceil(length / 8) * 8);
    }
  }

  private numbers(element?: Element): Float64Array {
    if (!element || !NUMBERS[element.type]) throw damaged();
    const [{ data }, [size, get]] = [element, NUMBERS[element.type]];
    const count = Math.floor(data.length / size);
    if ((this.decoded += count * 8) > MOST_UNPACKED) throw tooLarge();
    const view = new DataView(data.buffer, data.byteOffset, data.length);
    return new Float64Array(count).map((_, i) => get(view, i * size, this.little));
  }

  private *array(bytes: Buffer, depth: number, path?: string): Generator<Variable> {
    if (bytes.length === 0) return;
    const [flags, dimensions, label, ...content] = this.elements(bytes);
    const [bits] = this.numbers(flags);
    const group = bits & 0xff;
    if (!label) throw damaged();
    // Tables and other objects have their name where arrays have their dimensions.
    const name = path ?? (group === 17 ? dimensions : label).data.toString();
    if (name === '') return;
    const shape = group === 17 ? [] : [...this.numbers(dimensions)];
    const count = shape.reduce((a, b) => a * b, 1);
    if (group === STRUCT && depth < DEEPEST) {
      const [length, names, ...fields] = content;
      const [width] = this.numbers(length);
      if (!names) throw damaged();
      const each = names.data.length / width;
      for (const [i, { data }] of fields.entries()) {
        const [field] = names.data
          .toString('latin1', (i % each) * width, ((i % each) + 1) * width)
          .split('\0');
        yield* this.array(
          data,
          depth + 1,
          `${name}${count > 1 ? `(${Math.floor(i / each) + 1})` : ''}.${field}`,
        );
      }
    } else if (group < 6 || group > 15) yield { name, shape, kind: OTHER_CLASSES[group] ?? 'an object' };
    else if (bits & COMPLEX) yield { name, shape, kind: 'complex' };
    else {
      const values = this.numbers(content[0]);
      if (values.length !== count) throw damaged();
      yield { name, shape, values };
    }
  }
}
