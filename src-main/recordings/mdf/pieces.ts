// Where a data group of MDF 4 has its records: in one block or in lists of them, plain or deflated.
import { InputError } from '../../../shared/basics/errors.ts';
import { uint64 } from '../binary/fields.ts';
import { requireSmallBlock } from '../limits.ts';
import { HEADER, type Block, type Blocks } from './blocks.ts';
import { damaged, type Piece } from './structure.ts';

const PLAIN = ['DT', 'DV', 'DI'];
const ZIP_HEADER = 24;
const [DEFLATE, TRANSPOSED] = [0, 1];
/** Deflate cannot do better than this. */
const BEST_RATIO = 1032;
const [EQUAL_LENGTH, HAS_FLAGS] = [1, 2 ** 31];

function pieceAt(blocks: Blocks, at: number): Piece | undefined {
  const header = blocks.header(at, ...PLAIN, 'DZ');
  if (!header) return undefined;
  const { ledger } = blocks;
  ledger.own(at, header.id);
  if (header.id !== 'DZ') return { at: at + HEADER, length: header.length - HEADER };
  const zip = ledger.head(at, HEADER + ZIP_HEADER)?.subarray(HEADER);
  if (!zip) return undefined;
  const [method, columns, unpacked, length] = [zip[2], zip.readUInt32LE(4), uint64(zip, 8), uint64(zip, 16)];
  if (method !== DEFLATE && method !== TRANSPOSED)
    throw new InputError(
      `the block at byte ${at} is compressed by method ${method}, and only deflate (0 and 1) is read; save the file as MDF 4.1`,
    );
  if (length > header.length - HEADER - ZIP_HEADER || unpacked > BEST_RATIO * length)
    throw damaged(
      at,
      `a DZ block of ${header.length} bytes cannot hold ${length} that unpack to ${unpacked}`,
    );
  requireSmallBlock(`the compressed block at byte ${at}`, Math.max(unpacked, length));
  return {
    at: at + HEADER + ZIP_HEADER,
    length,
    packed: { length: unpacked, columns: method === TRANSPOSED ? columns : 0 },
  };
}

const lengthOf = ({ length, packed }: Piece): number => packed?.length ?? length;

/** A list says where each block's bytes belong. A block of another length would shift every record after it. */
function requireInPlace({ at, data }: Block, pieces: Piece[]): void {
  if (data.length < 16) return;
  const offsetOf = (i: number) =>
    data[0] & EQUAL_LENGTH ? i * uint64(data, 8) : data.length >= 16 + 8 * i ? uint64(data, 8 + 8 * i) : NaN;
  // Some writers leave the offsets at zero.
  const wrong = pieces.findIndex(
    (piece, i) =>
      i + 1 < pieces.length && offsetOf(i + 1) > 0 && offsetOf(i + 1) - offsetOf(i) !== lengthOf(piece),
  );
  if (wrong >= 0)
    throw damaged(
      at,
      `the list gives block ${wrong + 1} ${offsetOf(wrong + 1) - offsetOf(wrong)} bytes, but it has ${lengthOf(pieces[wrong])}`,
    );
}

/** `flagBytes` are those at the end of each record, which a list of columns stores apart. `stated` is the length of all records. */
export function piecesAt(blocks: Blocks, at: number, flagBytes: number, stated: number): Piece[] {
  const id = blocks.header(at, ...PLAIN, 'DZ', 'DL', 'LD', 'HL')?.id;
  if (id === 'HL') {
    blocks.ledger.own(at, id);
    return piecesAt(blocks, blocks.read(at, id)?.links[0] ?? 0, flagBytes, stated);
  }
  if (id !== 'DL' && id !== 'LD') return [pieceAt(blocks, at) ?? []].flat();
  const all: Piece[] = [];
  const lists: [Block, Piece[]][] = [];
  for (const list of blocks.chain(at, id)) {
    const [flags, count] = [list.data.readUInt32LE(0), list.data.readUInt32LE(4)];
    if (count >= list.links.length)
      throw damaged(list.at, `a list with ${list.links.length} links cannot hold ${count} blocks`);
    // A list that was not finished has more blocks than it counts.
    const links = list.links.slice(1, id === 'LD' ? count + 1 : undefined).filter(Boolean);
    const found = links.map((link) => pieceAt(blocks, link));
    const pieces = found.slice(
      0,
      found.includes(undefined) ? found.indexOf(undefined) : undefined,
    ) as Piece[];
    if (id === 'DL') lists.push([list, pieces]);
    pieces.forEach((piece, i) => {
      const apart = id === 'LD' && flagBytes > 0;
      const stored =
        apart && flags >= HAS_FLAGS ? pieceAt(blocks, list.links[1 + count + i] ?? 0) : undefined;
      all.push(apart ? { ...piece, flags: { ...(stored ?? { at: 0, length: 0 }), size: flagBytes } } : piece);
    });
    if (pieces.length < found.length) break;
  }
  // Where the blocks add up to the records, it is the list that is wrong, which does no harm.
  if (all.reduce((sum, piece) => sum + lengthOf(piece), 0) !== stated)
    for (const list of lists) requireInPlace(...list);
  return all;
}
