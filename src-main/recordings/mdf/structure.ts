// What MDF 3 and MDF 4 have in common: data groups, in which channel groups have records, in which channels have bits.
import { scaleOf } from '../../../shared/rig/units.ts';
import { InputError } from '../../../shared/basics/errors.ts';
import type { Conversion } from '../binary/curves.ts';
import { decoderOf, sizeOf, type Decoder, type Field } from '../binary/fields.ts';
import type { BinaryFile } from '../binary/file.ts';
import { MOST_CHANNELS, requireFewChannels } from '../limits.ts';
import type { Channel, Group } from '../recording.ts';
import { placeOfFirst } from '../values.ts';

export interface MdfChannel extends Channel {
  /** Absent if it has no bits, and its raw value is the record's number. */
  decode?: Decoder;
  offset: number;
  convert?: Conversion;
  /** The bit of the record, counted from its first, that says that the value is invalid; or that all are. */
  invalid?: number | 'all';
}

/** A channel group's. */
export interface Records {
  id: number;
  /** In bytes, without the id. Absent if each record says its own. */
  size?: number;
  /** As the file states it. A file that was not closed states none. */
  count?: number;
  name: string;
  channels: MdfChannel[];
}

/** Bytes of records. */
export interface Piece {
  at: number;
  length: number;
  /** If they are deflated: their length unpacked, and the columns that they were transposed from. */
  packed?: { length: number; columns: number };
  /** The records' last bytes, which say what is invalid, if those are stored apart. */
  flags?: Piece & { size: number };
}

export interface DataGroup {
  /** The bytes of the id before each record, and after it. */
  idBytes: [before: number, after: number];
  records: Records[];
  pieces: Piece[];
}

export interface Structure {
  groups: Group<MdfChannel>[];
  dataGroups: DataGroup[];
}

const MOST_BLOCKS = 20 * MOST_CHANNELS;

export const damaged = (at: number, cause: string): InputError =>
  new InputError(`this MDF file is damaged at byte ${at}: ${cause}`);

/** Keeps account of the blocks that links have led to. */
export class Ledger {
  /** Whether a link or a block reaches beyond the file's end. */
  cut = false;
  private readonly starts = new Set<number>();
  private readonly owned = new Set<number>();
  private sorted = new Float64Array(0);
  private channels = 0;

  constructor(readonly file: BinaryFile) {}

  /** A block's first bytes. Nothing if there is no link, or the file ends before them. */
  head(at: number, length: number): Buffer | undefined {
    if (at === 0) return undefined;
    if (at + length > this.file.size) return void (this.cut = true);
    if (this.starts.add(at).size > MOST_BLOCKS)
      throw new InputError(`there are more than ${MOST_BLOCKS / 1e6} million blocks, which is the limit`);
    return this.file.bytes(at, length);
  }

  /** Texts and conversions may be shared, but only a loop leads twice to any other block. */
  own(at: number, id: string): void {
    if (this.owned.has(at)) throw damaged(at, `links lead to this ${id} block again, in a loop`);
    this.owned.add(at);
  }

  countChannel(): void {
    requireFewChannels(++this.channels);
  }

  /** Where the first block from `at` on begins, or else the file ends. */
  nextBlock(at: number): number {
    if (this.sorted.length !== this.starts.size) this.sorted = Float64Array.from(this.starts).sort();
    return this.sorted[placeOfFirst(this.sorted, at)] ?? this.file.size;
  }

  /** Data that runs into another block has a length that lies. Data that runs past the end is cut short. */
  check({ at, length }: Piece): void {
    const next = this.nextBlock(at);
    if (at + length > next && next < this.file.size)
      throw damaged(at, `data of ${length} bytes would run into the block at byte ${next}`);
    this.cut ||= at + length > this.file.size;
  }
}

/** The standard has times in seconds, which holds unless the file names another unit of time. */
export const unitOf = (stated: string, isTime: boolean): string =>
  isTime && !scaleOf(stated) ? 's' : stated;

export interface Description {
  at: number;
  name: string;
  unit: string;
  /** Words for what it holds, if that is no number. Absent if it has no bits. */
  field?: Field | string;
  offset: number;
  /** Words for why there is none, if one is needed. */
  convert?: Conversion | string;
  invalid?: MdfChannel['invalid'];
}

/** `size` is that of the values in its record. */
export function channelOf(
  { at, name, unit, field, offset, convert, invalid }: Description,
  size: number,
): MdfChannel {
  const label = { name: name || `channel at ${at}`, header: name, unit, offset };
  if (typeof field === 'string') return { ...label, kind: 'text', holds: field };
  if (field && offset + sizeOf(field) > size)
    throw damaged(at, `channel "${name}" ends at byte ${offset + sizeOf(field)} of a record of ${size}`);
  const decode = field && decoderOf(field);
  if (field && !decode) return { ...label, kind: 'text', holds: `values of ${field.bits} bits` };
  if (typeof convert === 'string') return { ...label, kind: 'text', holds: `raw values with ${convert}` };
  return { ...label, kind: 'number', decode, convert, invalid };
}
