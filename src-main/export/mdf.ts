// A campaign's samples as ASAM MDF 4.10: one sorted group of uncompressed doubles, which every reader takes.
import type { Campaign } from '../../shared/settings/campaign.ts';
import { sectionKinds, type JournalRecord } from '../../shared/formats/journal.ts';
import { metaFacts } from '../../shared/wording/origin.ts';
import { VERSION } from '../version.ts';
import { sampleColumns, sampleRows, unlike } from './samples.ts';
import { xmlText } from './text.ts';

const [OPENING, HEADER] = [64, 24];
const [MASTER, TIME, FLOAT, VALUE_TO_TEXT] = [2, 1, 4, 7];

function filled(length: number, fill?: (bytes: Buffer) => unknown): Buffer {
  const bytes = Buffer.alloc(length);
  fill?.(bytes);
  return bytes;
}

function block(id: string, links: number[], data: Buffer): Buffer {
  const head = filled(HEADER + 8 * links.length, (bytes) => {
    bytes.write(`##${id}`);
    [HEADER + 8 * links.length + data.length, links.length, ...links].forEach((value, i) =>
      bytes.writeBigUInt64LE(BigInt(value), 8 + 8 * i),
    );
  });
  return Buffer.concat([head, data]);
}

/** Blocks in the order of their making, so that each links to earlier ones. */
class Blocks {
  readonly all: Buffer[] = [];

  constructor(private end: number) {}

  add(id: string, links: number[], data: Buffer): number {
    const bytes = block(id, links, data);
    this.all.push(bytes);
    return (this.end += bytes.length) - bytes.length;
  }

  /** It ends with a zero, and is padded to eight bytes as all blocks are. */
  text(text = '', id = 'TX'): number {
    const length = 8 * Math.ceil((Buffer.byteLength(text) + 1) / 8);
    return text
      ? this.add(
          id,
          [],
          filled(length, (bytes) => bytes.write(text)),
        )
      : 0;
  }
}

function kindsInWords(blocks: Blocks): number {
  const count = sectionKinds.length;
  const data = filled(24 + 8 * count, (bytes) => {
    bytes[0] = VALUE_TO_TEXT;
    bytes.writeUInt16LE(count + 1, 4);
    bytes.writeUInt16LE(count, 6);
    sectionKinds.forEach((_, i) => bytes.writeDoubleLE(i, 24 + 8 * i));
  });
  return blocks.add('CC', [0, 0, 0, 0, ...sectionKinds.map((kind) => blocks.text(kind)), 0], data);
}

/** Nanoseconds since 1970, in UTC. */
const withTime = (length: number, milliseconds: number): Buffer =>
  filled(length, (bytes) => bytes.writeBigUInt64LE(BigInt(Math.max(0, milliseconds || 0)) * 1_000_000n));

function headerComment({ name, meta }: Campaign): string {
  const properties = metaFacts(meta).map(([key, text]) => `<e name="${xmlText(key)}">${xmlText(text)}</e>`);
  return `<HDcomment xmlns="http://www.asam.net/mdf/v4"><TX>${xmlText(name)}</TX><common_properties>${properties.join('')}</common_properties></HDcomment>`;
}

/** With the samples' wall-clock `times`, the file starts at the first, its time follows them, and the bench's own time comes last. */
export function samplesMdf(campaign: Campaign, journal: Iterable<JournalRecord>, times?: number[]): Buffer {
  let started = times?.[0];
  function* noted() {
    for (const record of journal) {
      if (record.type === 'start') started ??= Date.parse(record.time);
      yield record;
    }
  }
  const own = sampleColumns(campaign);
  const columns = times ? [...own, { name: unlike(own)('bench_time'), unit: 's' }] : own;
  let seconds = 0;
  const size = 8 * columns.length;
  const records = Array.from(sampleRows(campaign, noted()), (cells, k) => {
    // An MDF file's time never falls, even if the computer's clock was set back.
    if (times) seconds = Math.max(seconds, (times[k] - times[0]) / 1000);
    const row = times ? [seconds, ...cells.slice(1), cells[0]] : cells;
    const record = Buffer.allocUnsafe(size);
    row.forEach((cell, i) =>
      record.writeDoubleLE(
        typeof cell === 'string' ? sectionKinds.findIndex((kind) => kind === cell) : (cell ?? NaN),
        8 * i,
      ),
    );
    return record;
  });

  const header = (links: number[]) => block('HD', links, withTime(32, started ?? 0));
  const blocks = new Blocks(OPENING + header([0, 0, 0, 0, 0, 0]).length);
  const first = columns.reduceRight((next, { name, unit }, i) => {
    const data = filled(72, (bytes) => {
      bytes.set(i === 0 ? [MASTER, TIME, FLOAT] : [0, 0, FLOAT]);
      bytes.writeUInt32LE(8 * i, 4);
      bytes.writeUInt32LE(64, 8);
    });
    const conversion = i === own.length - 2 ? kindsInWords(blocks) : 0;
    return blocks.add('CN', [next, 0, blocks.text(name), 0, conversion, 0, blocks.text(unit), 0], data);
  }, 0);
  const title = blocks.text(campaign.name);
  const counts = filled(32, (bytes) => {
    bytes.writeBigUInt64LE(BigInt(records.length), 8);
    bytes.writeUInt32LE(size, 24);
  });
  const group = blocks.add('CG', [0, first, title, 0, 0, 0], counts);
  const comment = `<FHcomment xmlns="http://www.asam.net/mdf/v4"><TX>Exported</TX><tool_id>Tiptoe</tool_id><tool_vendor>Tiptoe</tool_vendor><tool_version>${VERSION}</tool_version></FHcomment>`;
  const history = blocks.add('FH', [0, blocks.text(comment, 'MD')], withTime(16, Date.now()));
  const about = blocks.text(headerComment(campaign), 'MD');
  const data = blocks.add('DT', [], Buffer.concat(records));
  const dataGroup = blocks.add('DG', [0, group, data, 0], filled(8));
  const opening = filled(OPENING, (bytes) => {
    bytes.write('MDF     4.10    Tiptoe  ');
    bytes.writeUInt16LE(410, 28);
  });
  return Buffer.concat([opening, header([dataGroup, history, 0, 0, 0, about]), ...blocks.all]);
}
