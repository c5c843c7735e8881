// A MAT file of version 4: matrices, each behind five whole numbers and its name.
import { numbersIn, type Field } from '../binary/fields.ts';
import { MOST_UNPACKED, tooLarge } from '../limits.ts';
import { damaged, type Fields, type Workspace } from './variables.ts';

const HEADER = 20;
const LONGEST_NAME = 256;
const TYPES: Omit<Field, 'little'>[] = [
  { type: 'float', bits: 64 },
  { type: 'float', bits: 32 },
  { type: 'int', bits: 32 },
  { type: 'int', bits: 16 },
  { type: 'uint', bits: 16 },
  { type: 'uint', bits: 8 },
];
const [TEXT, SPARSE] = [1, 2];

/** Nothing if these bytes are no header. The first number's digits give the byte order, the type and the kind. */
function headerAt(bytes: Buffer, at: number) {
  if (at + HEADER > bytes.length) return undefined;
  const little = bytes.readUInt32LE(at) < 1000 && bytes.readUInt32LE(at + 16) <= LONGEST_NAME;
  const [code, height, width, complex, nameLength] = [0, 4, 8, 12, 16].map((offset) =>
    little ? bytes.readUInt32LE(at + offset) : bytes.readUInt32BE(at + offset),
  );
  const [type, kind] = [TYPES[Math.floor((code % 1000) / 10)], code % 10];
  const valid =
    type && code < 2000 && kind <= SPARSE && complex <= 1 && nameLength >= 2 && nameLength <= LONGEST_NAME;
  return valid
    ? { field: { ...type, little }, kind, height, width, complex, start: at + HEADER + nameLength }
    : undefined;
}

/** The format has no mark, so its first header must make sense. */
export const isVersion4 = (opening: Buffer): boolean =>
  headerAt(opening, 0) !== undefined && /^[a-z_]/i.test(opening.toString('latin1', HEADER, HEADER + 1));

export function readVersion4(bytes: Buffer): Workspace {
  const variables: Fields = new Map();
  let [at, decoded] = [0, 0];
  while (at + HEADER <= bytes.length) {
    const header = headerAt(bytes, at);
    if (!header) throw damaged(`the length of the matrix before leads to byte ${at}, where none begins`);
    const { field, kind, height, complex, start } = header;
    const [name] = bytes.toString('latin1', at + HEADER, start).split('\0');
    const size = field.bits / 8;
    // A Modelica simulation counts its steps only when it ends well.
    const open = name === 'data_2' && header.width === 0 && height > 0 && !headerAt(bytes, start);
    const width = open ? Math.ceil(Math.max(0, bytes.length - start) / size / height) : header.width;
    at = start + height * width * size * (1 + complex);
    const data = bytes.subarray(start, Math.min(at, bytes.length));
    if ((decoded += (8 * data.length) / size) > MOST_UNPACKED) throw tooLarge();
    if (complex || kind === SPARSE)
      variables.set(name, { kind: 'other', what: complex ? 'complex' : 'sparse' });
    else
      variables.set(name, {
        kind: kind === TEXT ? 'text' : 'numbers',
        shape: [height, width],
        values: numbersIn(data, field),
      });
    if (open) return { variables, cut: true };
  }
  return { variables, cut: at !== bytes.length };
}
