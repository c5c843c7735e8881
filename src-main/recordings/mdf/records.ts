// One pass over a data group's records, a piece at a time.
import { constants, inflateSync } from 'node:zlib';
import { convertAll } from '../binary/curves.ts';
import { Scratch, uint64, viewOf } from '../binary/fields.ts';
import { PIECE, type BinaryFile } from '../binary/file.ts';
import { MOST_VALUES, requireSmallBlock } from '../limits.ts';
import type { Sink } from '../recording.ts';
import { damaged, type DataGroup, type MdfChannel, type Piece, type Records } from './structure.ts';

/** So many records are decoded at once, at most. */
const BATCH = 2 ** 16;

function untransposed(bytes: Buffer, columns: number): Buffer {
  const rows = Math.floor(bytes.length / columns);
  const result = Buffer.allocUnsafe(bytes.length);
  for (let row = 0, to = 0; row < rows; row++)
    for (let column = 0; column < columns; column++) result[to++] = bytes[column * rows + row];
  bytes.copy(result, rows * columns, rows * columns);
  return result;
}

/** All of a piece. Of one that is cut short, what there is; but a transposed one then has no whole record. */
function wholePiece(file: BinaryFile, { at, length, packed }: Piece): Buffer {
  requireSmallBlock(`the block at byte ${at}`, length);
  if (!packed) return file.bytes(at, length);
  const stored = file.borrow(at, length);
  const cut = stored.length < length;
  if (cut && packed.columns > 1) return Buffer.alloc(0);
  let bytes: Buffer;
  try {
    const finishFlush = cut ? constants.Z_SYNC_FLUSH : constants.Z_FINISH;
    bytes = inflateSync(stored, {
      maxOutputLength: packed.length + 1,
      chunkSize: Math.max(packed.length + 1, 64),
      finishFlush,
    });
  } catch {
    throw damaged(at, `this does not unpack to the ${packed.length} bytes that its block states`);
  }
  if (!cut && bytes.length !== packed.length)
    throw damaged(at, `this unpacks to ${bytes.length} bytes, but its block states ${packed.length}`);
  return packed.columns > 1 ? untransposed(bytes, packed.columns) : bytes;
}

/** Puts each record's invalidation bytes behind its values. */
function withFlags(values: Buffer, flags: Buffer, size: number, flagSize: number): Buffer {
  const own = size - flagSize;
  const count = own > 0 ? Math.floor(values.length / own) : 0;
  requireSmallBlock('a column with its invalidation bits', count * size);
  const records = Buffer.alloc(count * size);
  for (let k = 0; k < count; k++) {
    for (let i = 0; i < own; i++) records[k * size + i] = values[k * own + i];
    for (let i = 0; i < flagSize; i++) records[k * size + own + i] = flags[k * flagSize + i] ?? 0;
  }
  return records;
}

/** The bytes, each run with the length that it has in the file. Records may lie across two runs. */
function* runsOf(file: BinaryFile, { pieces, records }: DataGroup): Generator<[Buffer, number]> {
  for (const piece of pieces) {
    const { at, length, packed, flags } = piece;
    if (flags)
      yield [
        withFlags(wholePiece(file, piece), wholePiece(file, flags), records[0]?.size ?? 0, flags.size),
        length,
      ];
    else if (packed) yield [wholePiece(file, piece), length];
    else
      for (let done = 0; done < length && at + done < file.size; done += PIECE) {
        const bytes = file.borrow(at + done, Math.min(PIECE, length - done));
        yield [bytes, bytes.length];
      }
    if (at + length > file.size) return;
  }
}

/** Turns one channel group's records into values. */
class Unpacker {
  count = 0;
  private readonly wanted: MdfChannel[];
  private waiting = Buffer.alloc(0);
  private filled = 0;

  constructor(
    readonly records: Records,
    wanted: Set<MdfChannel>,
    private readonly take: Sink<MdfChannel>,
    private readonly scratch: Scratch,
    /** The bytes that may wait. */
    private readonly room: number,
  ) {
    this.wanted = records.channels.filter((channel) => wanted.has(channel));
  }

  /** Takes `count` records that are `stride` apart. */
  unpack(bytes: Buffer, first: number, stride: number, count: number): void {
    const view = viewOf(bytes);
    count = Math.min(count, (this.records.count ?? Infinity) - this.count);
    for (let done = 0; done < count; done += BATCH) {
      const [values, start] = [this.scratch.of(Math.min(BATCH, count - done)), first + done * stride];
      for (const channel of this.wanted) {
        const { decode, offset, convert, invalid } = channel;
        if (decode) decode(view, start + offset, stride, values);
        else for (let k = 0; k < values.length; k++) values[k] = this.count + k;
        if (convert) convertAll(values, convert);
        if (invalid === 'all') values.fill(NaN);
        else if (invalid !== undefined)
          for (let k = 0; k < values.length; k++)
            if (bytes[start + k * stride + Math.floor(invalid / 8)] & (1 << (invalid % 8))) values[k] = NaN;
        this.take(channel, values);
      }
      this.count += values.length;
    }
  }

  /** Keeps a record from among other groups' until there are enough to unpack. */
  add(bytes: Buffer, at: number, size: number): void {
    if (this.wanted.length === 0) return void this.count++;
    if (size === 0) return this.unpack(bytes, at, 0, 1);
    if (this.waiting.length === 0) this.waiting = Buffer.allocUnsafe(Math.max(size, this.room));
    if (this.filled + size > this.waiting.length) this.flush();
    if (size > 64) bytes.copy(this.waiting, this.filled, at, at + size);
    else for (let i = 0; i < size; i++) this.waiting[this.filled + i] = bytes[at + i];
    this.filled += size;
  }

  flush(): void {
    const { size = 1 } = this.records;
    if (this.filled > 0) this.unpack(this.waiting, 0, size, this.filled / size);
    this.filled = 0;
  }
}

/** Takes the whole records in `bytes`, and gives the bytes used, or -1 at an id that no group has. */
type Splitter = (bytes: Buffer) => number;

function splitterOf({ idBytes: [before, after] }: DataGroup, unpackers: Unpacker[]): Splitter {
  if (before === 0)
    return (bytes) => {
      const size = unpackers[0].records.size!;
      const count = Math.floor(bytes.length / size);
      unpackers[0].unpack(bytes, 0, size, count);
      return count * size;
    };
  const byId = new Map(unpackers.map((unpacker) => [unpacker.records.id, unpacker]));
  return (bytes) => {
    for (let at = 0; ;) {
      if (at + before > bytes.length) return at;
      const unpacker = byId.get(before === 8 ? uint64(bytes, at) : bytes.readUIntLE(at, before));
      if (!unpacker) return -1;
      const start = at + before;
      const stated = unpacker.records.size;
      if (stated === undefined && start + 4 > bytes.length) return at;
      const size = stated ?? 4 + bytes.readUInt32LE(start);
      requireSmallBlock('a record of varying length', size);
      if (start + size + after > bytes.length) return at;
      unpacker.add(bytes, start, size);
      at = start + size + after;
    }
  };
}

export interface Shortfall {
  name: string;
  found: number;
  stated: number;
}

/** Yields the bytes of the file that it has got through, and the work done on them. `closed` files have no excuse for rubbish. */
export function* scanRecords(
  file: BinaryFile,
  group: DataGroup,
  wanted: Set<MdfChannel>,
  take: Sink<MdfChannel>,
  closed: boolean,
): Generator<[stored: number, unpacked: number], Shortfall[]> {
  const scratch = new Scratch();
  const room = Math.min(PIECE, Math.floor((8 * PIECE) / group.records.length));
  const unpackers = group.records.map((records) => new Unpacker(records, wanted, take, scratch, room));
  const [{ size, count = 0 }] = group.records;
  if (group.idBytes[0] === 0 && !size) {
    // Records without bytes have only their numbers.
    if (count > MOST_VALUES / 100)
      throw damaged(group.pieces[0]?.at ?? 0, `a group states ${count} records of no length`);
    unpackers[0].unpack(Buffer.alloc(0), 0, 0, count);
    return [];
  }
  const split = splitterOf(group, unpackers);
  let rest = Buffer.alloc(0);
  for (const [run, stored] of runsOf(file, group)) {
    // A sorted group's record that lies across two runs is put together alone, which saves copying the run.
    const lacking = rest.length > 0 && group.idBytes[0] === 0 ? size! - rest.length : 0;
    const mended =
      lacking > 0 && lacking <= run.length && split(Buffer.concat([rest, run.subarray(0, lacking)]));
    const bytes = mended ? run.subarray(lacking) : rest.length > 0 ? Buffer.concat([rest, run]) : run;
    const used = split(bytes);
    if (
      used < 0 &&
      closed &&
      unpackers.some((each) => (each.flush(), each.count < (each.records.count ?? 0)))
    )
      throw damaged(group.pieces[0].at, 'a record in this data has an id that no group has');
    if (used < 0) break;
    rest = Buffer.from(bytes.subarray(used));
    yield [stored, run.length];
  }
  return unpackers.flatMap((unpacker) => {
    unpacker.flush();
    const { name, count: stated = 0 } = unpacker.records;
    return unpacker.count < stated ? { name, found: unpacker.count, stated } : [];
  });
}
