// The segments of a TDMS file. Each may describe objects, and says only what has changed since the one before.
import { InputError } from '../../../shared/basics/errors.ts';
import { numbersIn, uint64, type Field } from '../binary/fields.ts';
import { PIECE, type BinaryFile } from '../binary/file.ts';
import { textIn } from '../binary/strings.ts';
import { requireFewChannels, requireSmallBlock } from '../limits.ts';

export type Properties = Map<string, number | string>;
export type NumberType = Omit<Field, 'little'>;

/** Where DAQmx has put a raw value. */
export interface Scaler {
  id: number;
  type: NumberType;
  buffer: number;
  offset: number;
  /** Of a digital line: its bit in the value. */
  bit?: number;
}

/** How an object's values lie in a chunk of a segment. */
export interface Index {
  code: number;
  count: number;
  bytes: number;
  daqmx?: { scalers: Scaler[]; widths: number[] };
}

export interface TdmsObject {
  path: string;
  properties: Properties;
  index?: Index;
}

export interface Segment {
  /** The objects that have values, in their order. It is the same list for as long as nothing changes. */
  filled: [TdmsObject, Index][];
  at: number;
  length: number;
  little: boolean;
  interleaved: boolean;
  /** Whether the file ends before the segment does. */
  cut: boolean;
}

const LEAD_IN = 28;
const [HAS_META, NEW_LIST, HAS_DATA, INTERLEAVED, BIG_ENDIAN] = [2, 4, 8, 32, 64];
const [NO_DATA, AS_BEFORE, DIGITAL] = [0xffffffff, 0, [0x126a, 0x1369]];
const ANALOG = 0x1269;
export const [STRING, STAMP, DAQMX] = [0x20, 0x44, 0xffffffff];

const whole = (type: 'int' | 'uint') => [8, 16, 32, 64].map((bits) => ({ type, bits }));
const [signed, unsigned] = [whole('int'), whole('uint')];
const [single, double] = [32, 64].map((bits) => ({ type: 'float' as const, bits }));
const stamp = { type: 'stamp' as const, bits: 128 };

export const NUMBER_TYPES = new Map<number, NumberType>([
  ...[...signed, ...unsigned, single, double].map((type, i) => [i + 1, type] as const),
  [0x19, single],
  [0x1a, double],
  [0x21, unsigned[0]],
  [STAMP, stamp],
]);
/** The sizes of extended and complex numbers, which are passed over. */
const OTHER_SIZES = new Map([
  [0, 0],
  [0x0b, 16],
  [0x1b, 16],
  [0x08000c, 8],
  [0x10000d, 16],
]);
const DAQMX_TYPES = new Map<number, NumberType>([
  ...[...unsigned.flatMap((type, i) => [type, signed[i]]), single, double].entries(),
  [0xffffffff, stamp],
]);

export const damaged = (at: number, cause: string): InputError =>
  new InputError(`this TDMS file is damaged at byte ${at}: ${cause}`);

/** Reads a segment's descriptions in order. */
class Description {
  private place = 0;

  constructor(
    private readonly bytes: Buffer,
    private readonly at: number,
    private readonly little: boolean,
  ) {}

  fault = (cause: string): InputError => damaged(this.at + this.place, cause);

  private skip(length: number): number {
    if (length > this.bytes.length - this.place)
      throw this.fault(`a length of ${length} bytes runs past the segment's description`);
    return (this.place += length) - length;
  }

  word = (): number =>
    this.little ? this.bytes.readUInt32LE(this.skip(4)) : this.bytes.readUInt32BE(this.skip(4));
  private long = (): number => uint64(this.bytes, this.skip(8), this.little);
  private take = (length: number): Buffer => this.bytes.subarray(this.skip(length), this.place);
  text = (): string => textIn(this.take(this.word()));

  /** A count of things that take at least `size` bytes each. */
  count(size: number): number {
    const count = this.word();
    if (count * size <= this.bytes.length - this.place) return count;
    throw this.fault(`a count of ${count} runs past the segment's description`);
  }

  private sizeOf(code: number): number {
    const size = OTHER_SIZES.get(code) ?? (NUMBER_TYPES.get(code)?.bits ?? NaN) / 8;
    if (Number.isNaN(size)) throw this.fault(`there is no data type 0x${code.toString(16)} that can be read`);
    return size;
  }

  value(): number | string {
    const code = this.word();
    if (code === STRING) return this.text();
    const [type, bytes] = [NUMBER_TYPES.get(code), this.take(this.sizeOf(code))];
    return type ? numbersIn(bytes, { ...type, little: this.little })[0] : NaN;
  }

  private scaler(digital: boolean): Scaler {
    const [type, buffer, offset] = [DAQMX_TYPES.get(this.word()), this.word(), this.word()];
    if (!type) throw this.fault('a DAQmx scaler has an unknown data type');
    this.skip(digital ? 1 : 4);
    return {
      type,
      buffer,
      id: this.word(),
      ...(digital ? { offset: offset >>> 3, bit: offset % 8 } : { offset }),
    };
  }

  index(header: number): Index {
    const [code, dimensions, count] = [this.word(), this.word(), this.long()];
    if (dimensions !== 1) throw this.fault(`a channel cannot have ${dimensions} dimensions`);
    const digital = DIGITAL.includes(header);
    if (header !== ANALOG && !digital)
      return { code, count, bytes: code === STRING ? this.long() : count * this.sizeOf(code) };
    const scalers = Array.from({ length: this.count(17) }, () => this.scaler(digital));
    const widths = Array.from({ length: this.count(4) }, this.word);
    if (
      scalers.length === 0 ||
      scalers.some(({ type, buffer, offset }) => !(offset + type.bits / 8 <= widths[buffer]))
    )
      throw this.fault('a DAQmx scaler lies outside its buffer');
    return { code, count, bytes: 0, daqmx: { scalers, widths } };
  }
}

/** One walk through the file. */
export class Segments {
  /** By their paths, in the order of their first mention. */
  readonly objects = new Map<string, TdmsObject>();
  /** Whether the file ends within a segment. */
  cut = false;
  private listed = new Map<TdmsObject, Index | undefined>();
  private filled: Segment['filled'] = [];
  private lastDescription: Buffer = Buffer.alloc(0);

  constructor(private readonly file: BinaryFile) {}

  private describe(bytes: Buffer, at: number, flags: number): void {
    // Many writers say the same again in every segment.
    const key = Buffer.from([flags & (NEW_LIST | BIG_ENDIAN)]);
    if (this.lastDescription[0] === key[0] && bytes.equals(this.lastDescription.subarray(1))) return;
    this.lastDescription = Buffer.concat([key, bytes]);
    const description = new Description(bytes, at, !(flags & BIG_ENDIAN));
    if (flags & NEW_LIST) this.listed = new Map();
    for (let left = description.count(12); left > 0; left--) {
      const path = description.text();
      if (!this.objects.has(path))
        requireFewChannels(this.objects.set(path, { path, properties: new Map() }).size);
      const object = this.objects.get(path)!;
      const header = description.word();
      if (header !== NO_DATA && header !== AS_BEFORE) object.index = description.index(header);
      this.listed.set(object, header === NO_DATA ? undefined : object.index);
      for (let properties = description.count(8); properties > 0; properties--)
        object.properties.set(description.text(), description.value());
    }
    this.filled = [...this.listed].filter(
      (entry): entry is [TdmsObject, Index] => entry[1] !== undefined && entry[1].count > 0,
    );
  }

  /** Whether another segment, with its mark and version 4712 or 4713, begins soon after `at`. */
  private hasLeadIn(at: number): boolean {
    const bytes = this.file.borrow(at, 8 * PIECE);
    for (let found = -1; (found = bytes.indexOf('TDSm', found + 1)) >= 0;)
      if (/^(68120000|69120000|00001268|00001269)$/.test(bytes.toString('hex', found + 8, found + 12)))
        return true;
    return false;
  }

  *[Symbol.iterator](): Generator<Segment> {
    const { file } = this;
    for (let at = 0; at < file.size;) {
      const lead = file.bytes(at, LEAD_IN);
      // A crash leaves half a lead-in, or zeros where space was set aside.
      if (lead.length < LEAD_IN || lead.every((byte) => byte === 0)) return void (this.cut = true);
      if (lead.toString('latin1', 0, 4) !== 'TDSm')
        throw damaged(at, 'the length of the segment before leads here, and no segment begins here');
      const flags = lead.readUInt32LE(4);
      const little = !(flags & BIG_ENDIAN);
      const [stated, described, start] = [uint64(lead, 12, little), uint64(lead, 20, little), at + LEAD_IN];
      if (described > stated)
        throw damaged(at, `a segment of ${stated} bytes cannot have a description of ${described}`);
      requireSmallBlock(`the description of the segment at byte ${at}`, described);
      if (start + described > file.size) return void (this.cut = true);
      if (flags & HAS_META) this.describe(file.borrow(start, described), start, flags);
      const cut = start + stated > file.size;
      // A writer that has crashed leaves all ones for the length. Any other that is too long may as well be a lie.
      if (cut && stated < 2 ** 63 && this.hasLeadIn(start + described))
        throw damaged(at, `a segment of ${stated} bytes would run past the file's end, over later segments`);
      this.cut ||= cut;
      at = Math.min(start + stated, file.size);
      const length = flags & HAS_DATA ? at - start - described : 0;
      yield {
        filled: this.filled,
        at: start + described,
        length,
        little,
        interleaved: Boolean(flags & INTERLEAVED),
        cut,
      };
    }
  }
}
