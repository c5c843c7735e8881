// The descriptions in an MDF 2 or MDF 3 file, whose blocks have an id, a length, and fields in fixed places.
import { viewOf, type Field } from '../binary/fields.ts';
import { textIn } from '../binary/strings.ts';
import type { Group } from '../recording.ts';
import { formula, linear, rational, table, transcendental, type Outcome } from './conversions.ts';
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

const LEAST = { HD: 8, DG: 24, CG: 26, CN: 218, CC: 46, TX: 4 };
const MASTER = 1;

class Block {
  private readonly view: DataView;

  constructor(
    readonly at: number,
    readonly bytes: Buffer,
    private readonly little: boolean,
    private readonly codePage?: string,
  ) {
    this.view = viewOf(bytes);
  }

  /** Fields that later versions added are zero where a block is too short for them. */
  word = (at: number): number => (at + 2 <= this.bytes.length ? this.view.getUint16(at, this.little) : 0);
  link = (at: number): number => (at + 4 <= this.bytes.length ? this.view.getUint32(at, this.little) : 0);
  real = (at: number): number => this.view.getFloat64(at, this.little);
  text = (at: number, length = Infinity): string =>
    textIn(this.bytes.subarray(at, Math.min(at + length, this.bytes.length)), this.codePage).trim();
}

function fieldOf(type: number, bits: number, shift: number, little: boolean): Description['field'] {
  if (type >= 4 && type <= 8) return type === 7 ? 'text' : type === 8 ? 'bytes' : 'VAX numbers';
  if (type > 16) return `values of the unknown type ${type}`;
  // From 9 on, the four types come again: with the high byte first, and then with the low one.
  const kind = (['uint', 'int', 'float', 'float'] as const)[type < 4 ? type : (type - 9) % 4];
  return { type: kind, bits, shift, little: type < 4 ? little : type >= 13 } satisfies Field;
}

function ruleOf(block: Block): Outcome {
  const [type, count] = [block.word(42), block.word(44)];
  const values = (length: number) => {
    if (block.bytes.length < 46 + 8 * length)
      throw damaged(block.at, `a conversion of ${block.bytes.length} bytes cannot have ${length} parameters`);
    return Array.from({ length }, (_, i) => block.real(46 + 8 * i));
  };
  if (type === 0) return linear(values(2));
  if (type === 1 || type === 2) return table(values(2 * count), type === 1 ? 'line' : 'nearest');
  if (type === 6) {
    const [p1, p2, p3, p4, p5, p6] = values(6);
    return (raw) => {
      // P6 makes a two's complement of the upper half of the range.
      const x = raw - p5 - (raw > p6 / 2 - 1 ? p6 : 0);
      return (p2 - p4 * x) / (p3 * x - p1);
    };
  }
  if (type === 7 || type === 8) return transcendental(values(7), type === 7 ? Math.log : Math.exp);
  if (type === 9) return rational(values(6));
  if (type === 10) return formula(block.text(46));
  // Tables of texts keep their raw numbers.
  return type === 11 || type === 12 || type === 65535
    ? undefined
    : `a conversion of type ${type}, which is unknown`;
}

/** `opening` is the file's first 64 bytes. */
export function readVersion3(ledger: Ledger, opening: Buffer, closed: boolean): Structure {
  const little = opening.readUInt16LE(24) === 0;
  const page = new Block(0, opening, little).word(30);
  const read = (at: number, id: keyof typeof LEAST): Block | undefined => {
    const head = ledger.head(at, 4);
    if (!head) return undefined;
    const length = new Block(at, head, little).word(2);
    if (head.toString('latin1', 0, 2) !== id)
      throw damaged(at, `a link leads here for a ${id} block, and there is none`);
    if (length < LEAST[id]) throw damaged(at, `a ${id} block cannot be ${length} bytes long`);
    const bytes = ledger.head(at, length);
    return bytes && new Block(at, bytes, little, page ? `cp${page}` : undefined);
  };
  function* chain(at: number, id: keyof typeof LEAST): Generator<Block> {
    for (let block; (block = read(at, id)); at = block.link(4)) {
      ledger.own(at, id);
      yield block;
    }
  }

  function channelIn(block: Block, group: Group<MdfChannel>, size: number): void {
    const [start, bits, isTime] = [block.word(186), block.word(188), block.word(24) === MASTER];
    const conversion = read(block.link(8), 'CC');
    const rule = conversion ? ruleOf(conversion) : block.link(8) ? 'a conversion that is cut off' : undefined;
    ledger.countChannel();
    const channel = channelOf(
      {
        at: block.at,
        name: read(block.link(218), 'TX')?.text(4) || block.text(26, 32),
        unit: unitOf(conversion?.text(22, 20) ?? '', isTime),
        // A time without bits is the record's number times the period.
        field: isTime && bits === 0 ? undefined : fieldOf(block.word(190), bits, start % 8, little),
        offset: block.word(226) + (start >> 3),
        convert: isTime && bits === 0 ? linear([0, block.real(210)]) : rule,
      },
      size,
    );
    group.channels.push(channel);
    if (isTime && channel.kind === 'number') group.master ??= channel;
  }

  const groups: Group<MdfChannel>[] = [];
  const dataGroups = Array.from(chain(read(64, 'HD')?.link(4) ?? 0, 'DG'), (block): DataGroup => {
    const ids = block.word(22);
    const records = Array.from(chain(block.link(8), 'CG'), (part): Records => {
      const [size, name] = [
        part.word(20),
        read(part.link(12), 'TX')
          ?.text(4)
          .split(/[\r\n]/)[0]
          .slice(0, 60) ?? '',
      ];
      const group: Group<MdfChannel> = { name, channels: [] };
      for (const each of chain(part.link(8), 'CN')) channelIn(each, group, size);
      groups.push(group);
      return {
        id: part.word(16),
        size,
        count: closed ? part.link(22) : undefined,
        name,
        channels: group.channels,
      };
    });
    if (ids > 2 || (ids === 0 && records.length > 1))
      throw damaged(block.at, `${records.length} groups cannot share records with ${ids} ids`);
    // Nothing but the counts tells the data's length.
    const length = records.reduce((sum, { size = 0, count = 0 }) => sum + (size + ids) * count, 0);
    const at = block.link(16);
    return { idBytes: [Math.min(ids, 1), Number(ids === 2)], records, pieces: at ? [{ at, length }] : [] };
  });
  const pieces = dataGroups.flatMap((group) => group.pieces).filter(({ length }) => length > 0 || !closed);
  // Data has no header, but ends where another group's begins.
  for (const { at } of pieces) ledger.head(at, 0);
  for (const piece of pieces)
    if (closed) ledger.check({ at: piece.at + 1, length: piece.length - 1 });
    else piece.length = Math.max(0, ledger.nextBlock(piece.at + 1) - piece.at);
  return { groups, dataGroups };
}
