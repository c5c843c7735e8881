// The blocks of MDF 4: an id, a length, links to other blocks, and data.
import { uint64 } from '../binary/fields.ts';
import { textIn } from '../binary/strings.ts';
import { requireSmallBlock } from '../limits.ts';
import { elementsNamed } from '../xml.ts';
import { damaged, type Ledger } from './structure.ts';

export const HEADER = 24;

export interface Block {
  at: number;
  id: string;
  links: number[];
  data: Buffer;
}

/** The links and the bytes of data that each kind has at least. */
const LEAST: Record<string, [links: number, bytes: number]> = {
  HD: [6, 0],
  DG: [4, 1],
  CG: [6, 32],
  CN: [8, 24],
  CC: [4, 24],
  CA: [1, 16],
  SI: [1, 0],
  DL: [1, 8],
  LD: [1, 8],
  HL: [1, 0],
  TX: [0, 0],
  MD: [0, 0],
};

export class Blocks {
  /** The bytes that the blocks so far say they fill, to be checked when all are known. */
  readonly claims: { at: number; length: number }[] = [];
  private readonly texts = new Map<number, string>();

  constructor(readonly ledger: Ledger) {}

  /** Of one of the kinds in `ids`. Nothing if there is no link, or the file ends first. */
  header(at: number, ...ids: string[]): { id: string; length: number; links: number } | undefined {
    const head = this.ledger.head(at, HEADER);
    if (!head) return undefined;
    const id = head.toString('latin1', 2, 4);
    if (head.toString('latin1', 0, 2) !== '##' || !ids.includes(id))
      throw damaged(at, `a link leads here for a ${ids.join(' or ')} block, and there is none`);
    const [length, links] = [uint64(head, 8), uint64(head, 16)];
    const [fewest, bytes] = LEAST[id] ?? [0, 0];
    if (links < fewest || length < HEADER + 8 * links + bytes)
      throw damaged(at, `a ${id} block cannot be ${length} bytes long with ${links} links`);
    return { id, length, links };
  }

  read(at: number, ...ids: string[]): Block | undefined {
    const header = this.header(at, ...ids);
    if (!header) return undefined;
    const { id, length, links } = header;
    requireSmallBlock(`the ${id} block at byte ${at}`, length);
    this.claims.push({ at: at + 1, length: length - 1 });
    if (at + length > this.ledger.file.size) return undefined;
    const bytes = this.ledger.file.bytes(at, length);
    return {
      at,
      id,
      links: Array.from({ length: links }, (_, i) => uint64(bytes, HEADER + 8 * i)),
      data: bytes.subarray(HEADER + 8 * links),
    };
  }

  /** A block and those that its first link leads on to. */
  *chain(at: number, id: string): Generator<Block> {
    for (let block; (block = this.read(at, id)); at = block.links[0]) {
      this.ledger.own(at, id);
      yield block;
    }
  }

  text(at: number): string {
    let text = this.texts.get(at);
    if (text !== undefined) return text;
    const block = this.read(at, 'TX', 'MD');
    text = block ? textIn(block.data) : '';
    if (block?.id === 'MD' && text.trimStart().startsWith('<'))
      try {
        text = [...elementsNamed('TX', text.trim())][0]?.text ?? '';
      } catch {
        // A unit with a stray ampersand is no reason to refuse the measurement.
        text = /<TX>([^<]*)/.exec(text)?.[1] ?? '';
      }
    this.texts.set(at, (text = text.trim()));
    return text;
  }
}
