// The descriptions in an MDF 4 file.
import { uint64, type Field } from '../binary/fields.ts';
import { requireSmallBlock } from '../limits.ts';
import type { Group } from '../recording.ts';
import { Blocks, type Block } from './blocks.ts';
import { formula, linear, rangeOf, rational, table, withTexts, type Outcome } from './conversions.ts';
import { piecesAt } from './pieces.ts';
import {
  channelOf,
  damaged,
  unitOf,
  type DataGroup,
  type Description,
  type Ledger,
  type MdfChannel,
  type Records,
  type Structure,
} from './structure.ts';

const [VARIABLE, MASTER, VIRTUAL_MASTER, STREAM, VIRTUAL] = [1, 2, 3, 4, 6];
const TIME = 1;
const [ALL_INVALID, HAS_INVALID_BIT] = [1, 2];
const [VARIABLE_RECORDS, REMOTE_MASTER] = [1, 8];
const LAST_LENGTH_OPEN = 4;
const FIRST_INDEX_FASTEST = 64;
const DEEPEST = 8;
/** A larger array is a map or a picture, and no set of channels. */
const MOST_ELEMENTS = 256;

function fieldOf(kind: number, type: number, bits: number, shift: number): Description['field'] {
  if (kind === VIRTUAL_MASTER || kind === VIRTUAL) return undefined;
  if (type > 5) return type <= 9 ? 'text' : type >= 15 ? 'complex values' : 'bytes';
  if (kind === VARIABLE || kind === STREAM) return 'values of varying length';
  return {
    type: (['uint', 'int', 'float'] as const)[type >> 1],
    little: type % 2 === 0,
    bits,
    shift,
  } satisfies Field;
}

class Reader {
  private readonly conversions = new Map<string, { convert: Outcome; unit: string }>();

  constructor(private readonly blocks: Blocks) {}

  private rule({ at, links, data }: Block, whole: boolean, depth: number): Outcome {
    const [type, count] = [data[0], data.readUInt16LE(6)];
    if (data.length < 24 + 8 * count || count < ([0, 2, 6, 0, 2, 2, 1][type] ?? 0))
      throw damaged(
        at,
        `a conversion of type ${type} in ${data.length} bytes cannot have ${count} parameters`,
      );
    const values = Array.from({ length: count }, (_, i) => data.readDoubleLE(24 + 8 * i));
    const entries = () =>
      links
        .slice(4)
        .map((link) =>
          this.blocks.header(link, 'CC', 'TX', 'MD')?.id === 'CC' || link >= this.blocks.ledger.file.size
            ? (this.conversion(link, whole, depth + 1).convert ?? ((x: number) => x))
            : undefined,
        );
    if (type === 1) return linear(values);
    if (type === 2) return rational(values);
    if (type === 3) return formula(this.blocks.text(links[4] ?? 0));
    if (type === 4 || type === 5) return table(values, type === 4 ? 'line' : 'nearest');
    if (type === 6) return (x) => values[Math.min(3 * rangeOf(values, 3, whole, x) + 2, count - 1)];
    if (type === 7) return withTexts(entries(), (x) => (values.includes(x) ? values.indexOf(x) : count));
    if (type === 8) return withTexts(entries(), (x) => rangeOf(values, 2, whole, x));
    // 11 puts a bit field into words.
    return type === 0 || type === 11 ? undefined : `a conversion of type ${type}, which is unknown`;
  }

  private conversion(at: number, whole: boolean, depth = 0): { convert: Outcome; unit: string } {
    if (at === 0) return { convert: undefined, unit: '' };
    if (depth > DEEPEST) throw damaged(at, 'conversions refer to each other in a loop');
    let found = this.conversions.get(`${at} ${whole}`);
    if (found) return found;
    const block = this.blocks.read(at, 'CC');
    found = block
      ? { convert: this.rule(block, whole, depth), unit: this.blocks.text(block.links[1]) }
      : { convert: 'a conversion that is cut off', unit: '' };
    this.conversions.set(`${at} ${whole}`, found);
    return found;
  }

  /** An array's elements, as channels of their own. */
  private elements(first: Description, { at, links, data }: Block): Description[] {
    const dimensions = data.readUInt16LE(2);
    if (data.length < 16 + 8 * dimensions)
      throw damaged(at, `an array cannot have ${dimensions} dimensions in ${data.length} bytes`);
    const sizes = Array.from({ length: dimensions }, (_, i) => uint64(data, 16 + 8 * i));
    const count = sizes.reduce((a, b) => a * b, 1);
    const [stride, bitStride] = [data.readInt32LE(8), data.readUInt32LE(12)];
    const inRecord = data[1] === 0 && links[0] === 0 && stride > 0;
    if (!inRecord || count > MOST_ELEMENTS || count < 1 || typeof first.field !== 'object')
      return [{ ...first, field: `an array of ${sizes.join('×')}` }];
    const order =
      data.readUInt32LE(4) & FIRST_INDEX_FASTEST
        ? sizes.map((_, d) => sizes.slice(0, d))
        : sizes.map((_, d) => sizes.slice(d + 1));
    const steps = order.map((faster) => faster.reduce((a, b) => a * b, 1));
    return Array.from({ length: count }, (_, n) => ({
      ...first,
      name: first.name + sizes.map((size, d) => `[${Math.floor(n / steps[d]) % size}]`).join(''),
      offset: first.offset + n * stride,
      invalid: typeof first.invalid === 'number' ? first.invalid + n * bitStride : first.invalid,
    }));
  }

  /** Adds a chain of channels to `group`, whose records have `size` bytes of values and `flagBytes` more. */
  channels(first: number, group: Group<MdfChannel>, size: number, flagBytes: number, depth = 0): void {
    if (depth > DEEPEST) throw damaged(first, `structures are nested more than ${DEEPEST} deep`);
    for (const { at, links, data } of this.blocks.chain(first, 'CN')) {
      const inner = this.blocks.header(links[1], 'CN', 'CA', 'DS', 'CL', 'CV', 'CU')?.id;
      if (inner === 'CN') {
        this.channels(links[1], group, size, flagBytes, depth + 1);
        continue;
      }
      const [kind, sync, type, shift] = data;
      const flags = data.readUInt32LE(12);
      const field = fieldOf(kind, type, data.readUInt32LE(8), shift);
      const { convert, unit } =
        typeof field === 'string' ? { convert: undefined, unit: '' } : this.conversion(links[4], type < 4);
      const isTime = (kind === MASTER || kind === VIRTUAL_MASTER) && sync === TIME;
      const description: Description = {
        at,
        name: this.blocks.text(links[2]),
        unit: unitOf(this.blocks.text(links[6]) || unit, isTime),
        field: links[1] && inner !== 'CA' ? 'a structure that cannot be read' : field,
        offset: data.readUInt32LE(4),
        convert,
        invalid:
          flags & ALL_INVALID
            ? 'all'
            : flags & HAS_INVALID_BIT && flagBytes > 0
              ? 8 * size + data.readUInt32LE(16)
              : undefined,
      };
      const array = inner === 'CA' ? this.blocks.read(links[1], inner) : undefined;
      for (const each of array ? this.elements(description, array) : [description]) {
        if (typeof each.invalid === 'number' && each.invalid >= 8 * (size + flagBytes))
          throw damaged(at, `the invalidation bit of channel "${each.name}" lies outside its record`);
        this.blocks.ledger.countChannel();
        const channel = channelOf(each, size);
        group.channels.push(channel);
        if (isTime && channel.kind === 'number') group.master ??= channel;
      }
    }
  }
}

/** `open` holds the flags of what was left undone, if the file was not closed. */
export function readVersion4(ledger: Ledger, open: number | undefined): Structure {
  const blocks = new Blocks(ledger);
  const reader = new Reader(blocks);
  const groups = new Map<number, Group<MdfChannel>>();
  const remote: [Group<MdfChannel>, number][] = [];
  const dataGroups: DataGroup[] = [];
  for (const dataGroup of blocks.chain(blocks.read(64, 'HD')?.links[0] ?? 0, 'DG')) {
    const idBytes = dataGroup.data[0];
    if (![0, 1, 2, 4, 8].includes(idBytes))
      throw damaged(dataGroup.at, `a record's id cannot have ${idBytes} bytes`);
    const records: Records[] = [];
    let flagBytes = 0;
    for (const { at, links, data } of blocks.chain(dataGroup.links[1], 'CG')) {
      const [id, flags, size] = [uint64(data, 0), data.readUInt16LE(16), data.readUInt32LE(24)];
      if (flags & VARIABLE_RECORDS) {
        records.push({ id, name: '', channels: [] });
        continue;
      }
      flagBytes = data.readUInt32LE(28);
      requireSmallBlock(`a record of the group at byte ${at}`, size + flagBytes);
      const name = blocks.text(links[2]) || blocks.text(blocks.read(links[3], 'SI')?.links[0] ?? 0);
      const group: Group<MdfChannel> = { name, channels: [] };
      reader.channels(links[1], group, size, flagBytes);
      // A writer that has crashed leaves the count at zero.
      const count = (open === undefined && uint64(data, 8)) || undefined;
      records.push({ id, name, size: size + flagBytes, count, channels: [...group.channels] });
      if (flags & REMOTE_MASTER && links[6]) remote.push([group, links[6]]);
      else groups.set(at, group);
    }
    if (idBytes === 0 && records.length > 1)
      throw damaged(dataGroup.at, 'several groups share records that have no ids');
    const stated = records.reduce((sum, { size = NaN, count = 0 }) => sum + (idBytes + size) * count, 0);
    dataGroups.push({
      idBytes: [idBytes, 0],
      records,
      pieces: piecesAt(blocks, dataGroup.links[2], flagBytes, stated),
    });
  }
  // In a file stored by columns, a channel's times are in another group.
  for (const [group, at] of remote)
    if (groups.has(at)) groups.get(at)!.channels.push(...group.channels);
    else groups.set(-groups.size, group);

  for (const { pieces } of dataGroups) {
    const last = pieces.at(-1);
    if (
      last &&
      !last.packed &&
      (last.length === 0
        ? open !== undefined || ledger.nextBlock(last.at) === ledger.file.size
        : (open ?? 0) & LAST_LENGTH_OPEN)
    )
      last.length = ledger.nextBlock(last.at) - last.at;
    for (const piece of pieces) for (const part of [piece, piece.flags ?? []].flat()) ledger.check(part);
  }
  for (const claim of blocks.claims) ledger.check(claim);
  return { groups: [...groups.values()], dataGroups };
}
