// As much of the Protocol Buffers wire format as writing ONNX takes.

/** A whole number from 0 up, a string, or the bytes of a message. A list repeats the field. */
type Value = number | string | Uint8Array;

function varint(value: number): Uint8Array {
  const bytes = [];
  for (; value >= 128; value = Math.floor(value / 128)) bytes.push((value % 128) + 128);
  return Uint8Array.of(...bytes, value);
}

function field(number: number, value: Value): Uint8Array[] {
  if (typeof value === 'number') return [varint(8 * number), varint(value)];
  const bytes = typeof value === 'string' ? Buffer.from(value) : value;
  return [varint(8 * number + 2), varint(bytes.length), bytes];
}

/** The keys are field numbers. */
export const message = (fields: Record<number, Value | Value[]>): Uint8Array =>
  Buffer.concat(
    Object.entries(fields).flatMap(([number, values]) =>
      (Array.isArray(values) ? values : [values]).flatMap((value) => field(Number(number), value)),
    ),
  );
