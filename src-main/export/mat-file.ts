// MATLAB's level 5 MAT file, which Octave and SciPy read too. It holds data alone, so no text in it is ever run.

export type MatValue = string | { texts: string[] } | { rows: number[][]; columns: number };

const TYPES = { int8: 1, int32: 5, uint32: 6, double: 9, matrix: 14, utf16: 17 };
const CLASSES = { cell: 1, char: 4, double: 6 };

const bytesOf = ({ buffer }: Int32Array | Float64Array) => Buffer.from(buffer);

function element(type: number, ...parts: Buffer[]): Buffer {
  const data = Buffer.concat(parts);
  return Buffer.concat([bytesOf(Int32Array.of(type, data.length)), data, Buffer.alloc(-data.length & 7)]);
}

function variable(name: string, value: MatValue): Buffer {
  const array = (kind: number, size: number[], ...content: Buffer[]) =>
    element(
      TYPES.matrix,
      element(TYPES.uint32, bytesOf(Int32Array.of(kind, 0))),
      element(TYPES.int32, bytesOf(Int32Array.from(size))),
      element(TYPES.int8, Buffer.from(name)),
      ...content,
    );
  if (typeof value === 'string') {
    // Readers disagree on the length of a character that takes two units.
    const text = value.replace(/[^\0-\ud7ff\ue000-\uffff]/gu, '\ufffd');
    return array(
      CLASSES.char,
      [text ? 1 : 0, text.length],
      element(TYPES.utf16, Buffer.from(text, 'utf16le')),
    );
  }
  if ('texts' in value)
    return array(CLASSES.cell, [1, value.texts.length], ...value.texts.map((text) => variable('', text)));
  const { rows, columns } = value;
  const byColumn = new Float64Array(rows.length * columns).map(
    (_, n) => rows[n % rows.length][Math.floor(n / rows.length)],
  );
  return array(CLASSES.double, [rows.length, columns], element(TYPES.double, bytesOf(byColumn)));
}

/** `remark` goes into the header, and is ASCII. */
export function matFile(variables: Record<string, MatValue>, remark: string): Buffer {
  const header = Buffer.alloc(128);
  header.write(`MATLAB 5.0 MAT-file, ${remark}`.padEnd(116), 0, 116, 'latin1');
  header.write('\0\x01IM', 124, 'latin1');
  return Buffer.concat([header, ...Object.entries(variables).map(([name, value]) => variable(name, value))]);
}
