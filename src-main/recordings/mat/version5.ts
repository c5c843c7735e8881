// A MAT file of version 5 to 7: a header of 128 bytes, then tagged elements.
import { constants, inflateSync } from 'node:zlib';
import { codeOf } from '../../files/disk.ts';
import { numbersIn, type Field } from '../binary/fields.ts';
import { MOST_UNPACKED, tooLarge } from '../limits.ts';
import { damaged, DEEPEST, productOf, type Fields, type Variable, type Workspace } from './variables.ts';

interface Element {
  type: number;
  data: Buffer;
  /** Whether the file ends within it. */
  cut: boolean;
}

const [MATRIX, COMPRESSED, UTF8] = [14, 15, 16];
const [STRUCT, TEXT, OPAQUE] = [2, 4, 17];
const COMPLEX = 0x800;
const OTHER_CLASSES: Record<number, string> = { 1: 'a cell array', 5: 'sparse' };

const NUMBERS: Record<number, [Field['type'], bits: number]> = {
  1: ['int', 8],
  2: ['uint', 8],
  3: ['int', 16],
  4: ['uint', 16],
  5: ['int', 32],
  6: ['uint', 32],
  7: ['float', 32],
  9: ['float', 64],
  12: ['int', 64],
  13: ['uint', 64],
  17: ['uint', 16],
  18: ['uint', 32],
};

class Reader {
  cut = false;
  private unpacked = 0;
  private decoded = 0;

  constructor(private readonly little: boolean) {}

  /** A cut stream gives what it holds. */
  private inflate({ data, cut }: Element): Buffer {
    try {
      const finishFlush = cut ? constants.Z_SYNC_FLUSH : constants.Z_FINISH;
      const bytes = inflateSync(data, {
        maxOutputLength: Math.max(1, MOST_UNPACKED - this.unpacked),
        finishFlush,
      });
      this.unpacked += bytes.length;
      return bytes;
    } catch (error) {
      throw codeOf(error) === 'ERR_BUFFER_TOO_LARGE'
        ? tooLarge()
        : damaged('a compressed variable does not unpack');
    }
  }

  /** Only where the file may have `ended` can an element be longer than what holds it. */
  *elements(bytes: Buffer, ended: boolean, outermost = false): Generator<Element> {
    const word = (at: number) => (this.little ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at));
    for (let at = 0; at < bytes.length;) {
      if (at + 8 > bytes.length && ended) return void (this.cut = true);
      if (at + 8 > bytes.length) throw damaged('a variable ends within a tag');
      // Up to four bytes share their tag's eight, and the length is then in the upper half of the type.
      const short = word(at) >>> 16;
      const [type, start, length] = short
        ? [word(at) & 0xffff, at + 4, short]
        : [word(at), at + 8, word(at + 4)];
      const cut = start + length > bytes.length;
      if (type === 0 || type > 18 || short > 4) throw damaged(`there is no element of type ${type}`);
      if (cut && !ended)
        throw damaged(`an element of ${length} bytes is longer than the variable that holds it`);
      this.cut ||= cut;
      const element = { type, data: bytes.subarray(start, start + length), cut };
      if (type === COMPRESSED && outermost) yield* this.elements(this.inflate(element), cut);
      else yield element;
      at = short ? at + 8 : start + (type === COMPRESSED ? length : Math.ceil(length / 8) * 8);
    }
  }

  private numbers(element?: Element): Float64Array {
    if (!element || !NUMBERS[element.type]) throw damaged('a variable lacks its numbers');
    const [type, bits] = NUMBERS[element.type];
    if ((this.decoded += (element.data.length * 64) / bits) > MOST_UNPACKED) throw tooLarge();
    return numbersIn(element.data, { type, bits, little: this.little });
  }

  private struct([length, names, ...fields]: Element[], depth: number): Variable {
    const [width] = this.numbers(length);
    const each = (names?.data.length ?? NaN) / width;
    if (fields.length > 0 && !(Number.isInteger(each) && each > 0))
      throw damaged('a struct lacks the names of its fields');
    const elements: Fields[] = [];
    fields.forEach((field, i) => {
      const [name] = names.data.toString('latin1', (i % each) * width, ((i % each) + 1) * width).split('\0');
      const element = (elements[Math.floor(i / each)] ??= new Map());
      const [, variable] = this.array(field, depth + 1) ?? [];
      if (variable) element.set(name, variable);
    });
    return { kind: 'struct', elements };
  }

  array({ data, cut }: Element, depth: number): [string, Variable] | undefined {
    if (data.length === 0) return undefined;
    const [flags, dimensions, label, ...content] = this.elements(data, cut);
    if (cut && (content.length === 0 || (content[0].cut && content[0].data.length < 8))) return undefined;
    if (!label) throw damaged('a variable lacks its name');
    const [bits] = this.numbers(flags);
    const group = bits & 0xff;
    // Tables and other objects have their name where arrays have their dimensions.
    const name = (group === OPAQUE ? dimensions : label).data.toString();
    if (group === STRUCT && depth < DEEPEST)
      return cut && content.length < 3 ? undefined : [name, this.struct(content, depth)];
    if (group !== TEXT && (group < 6 || group > 15))
      return [name, { kind: 'other', what: OTHER_CLASSES[group] ?? 'an object' }];
    if (bits & COMPLEX) return [name, { kind: 'other', what: 'complex' }];
    const shape = [...this.numbers(dimensions)];
    if (shape.length < 2 || !shape.every((size) => Number.isInteger(size) && size >= 0))
      throw damaged(`${name || 'a field'} has no shape`);
    if (group === TEXT) {
      const text = content[0]?.type === UTF8 ? content[0].data.toString() : undefined;
      const values =
        text === undefined
          ? content[0]
            ? this.numbers(content[0])
            : new Float64Array(0)
          : Float64Array.from(text.split(''), (letter) => letter.charCodeAt(0));
      return [name, { kind: 'text', shape, values }];
    }
    const values = this.numbers(content[0]);
    if (values.length !== productOf(shape) && !(content[0].cut && values.length < productOf(shape)))
      throw damaged(`${name || 'a field'} is ${shape.join('×')}, but has ${values.length} values`);
    return [name, { kind: 'numbers', shape, values }];
  }
}

export function readVersion5(bytes: Buffer): Workspace {
  const reader = new Reader(bytes.toString('latin1', 126, 128) === 'IM');
  const variables: Fields = new Map();
  for (const element of reader.elements(bytes.subarray(128), true, true)) {
    const [name, variable] = (element.type === MATRIX && reader.array(element, 0)) || [];
    if (name && variable) variables.set(name, variable);
  }
  return { variables, cut: reader.cut };
}
