// Numbers as binary files store them.

export interface Field {
  /** A `stamp` is LabVIEW's: seconds since 1904, and a fraction of 64 bits. */
  type: 'uint' | 'int' | 'float' | 'stamp';
  bits: number;
  little: boolean;
  /** The bits below it in its bytes. */
  shift?: number;
}

type Getter = (view: DataView, at: number, little: boolean) => number;

const FROM_1904_TO_1970 = 2082844800;

function half(view: DataView, at: number, little: boolean): number {
  const bits = view.getUint16(at, little);
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  const size =
    exponent === 31 ? NaN : exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15);
  return bits >> 15 ? -size : size;
}

function stamp(view: DataView, at: number, little: boolean): number {
  const [whole, fraction] = little ? [at + 8, at] : [at, at + 8];
  return (
    Number(view.getBigInt64(whole, little)) -
    FROM_1904_TO_1970 +
    Number(view.getBigUint64(fraction, little)) / 2 ** 64
  );
}

const GETTERS: Record<string, Getter> = {
  uint8: (view, at) => view.getUint8(at),
  int8: (view, at) => view.getInt8(at),
  uint16: (view, at, little) => view.getUint16(at, little),
  int16: (view, at, little) => view.getInt16(at, little),
  uint32: (view, at, little) => view.getUint32(at, little),
  int32: (view, at, little) => view.getInt32(at, little),
  uint64: (view, at, little) => Number(view.getBigUint64(at, little)),
  int64: (view, at, little) => Number(view.getBigInt64(at, little)),
  float16: half,
  float32: (view, at, little) => view.getFloat32(at, little),
  float64: (view, at, little) => view.getFloat64(at, little),
  stamp128: stamp,
};

export const sizeOf = ({ bits, shift = 0 }: Field): number => Math.ceil((shift + bits) / 8);

/** For whole numbers that do not fill their bytes. */
function bitGetter(field: Field): Getter {
  const { type, bits, shift = 0 } = field;
  const size = sizeOf(field);
  const [below, range] = [2 ** shift, 2 ** bits];
  if (size <= 6)
    return (view, at, little) => {
      let whole = 0;
      for (let i = 0; i < size; i++) whole = whole * 256 + view.getUint8(at + (little ? size - 1 - i : i));
      const value = Math.floor(whole / below) % range;
      return type === 'int' && value >= range / 2 ? value - range : value;
    };
  return (view, at, little) => {
    let whole = 0n;
    for (let i = 0; i < size; i++)
      whole = (whole << 8n) | BigInt(view.getUint8(at + (little ? size - 1 - i : i)));
    return Number((type === 'int' ? BigInt.asIntN : BigInt.asUintN)(bits, whole >> BigInt(shift)));
  };
}

/** Fills `out` from the numbers that begin at `at` and are `stride` bytes apart. What is not finite becomes NaN. */
export type Decoder = (view: DataView, at: number, stride: number, out: Float64Array) => void;

/** Nothing for a field that no number fits. */
export function decoderOf(field: Field): Decoder | undefined {
  const { type, bits, little, shift } = field;
  const whole = (type === 'uint' || type === 'int') && bits >= 1 && bits <= 64;
  const get = (shift ? undefined : GETTERS[`${type}${bits}`]) ?? (whole ? bitGetter(field) : undefined);
  return (
    get &&
    ((view, at, stride, out) => {
      for (let i = 0; i < out.length; i++) {
        const value = get(view, at + i * stride, little);
        out[i] = Number.isFinite(value) ? value : NaN;
      }
    })
  );
}

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** All the numbers in `bytes`. */
export function numbersIn(bytes: Uint8Array, field: Field): Float64Array {
  const size = sizeOf(field);
  const values = new Float64Array(Math.floor(bytes.length / size));
  decoderOf(field)!(viewOf(bytes), 0, size, values);
  return values;
}

/** Exact up to 2^53, beyond which no length or address is true. */
export const uint64 = (bytes: Buffer, at: number, little = true): number =>
  Number(little ? bytes.readBigUInt64LE(at) : bytes.readBigUInt64BE(at));

/** Space for values that is used again and again. */
export class Scratch {
  private store = new Float64Array(0);

  of(length: number): Float64Array {
    if (this.store.length < length) this.store = new Float64Array(length);
    return this.store.subarray(0, length);
  }
}
