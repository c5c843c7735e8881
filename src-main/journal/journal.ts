import { randomBytes } from 'node:crypto';
import {
  closeSync,
  fdatasync,
  fstatSync,
  ftruncateSync,
  openSync,
  readSync,
  writeFileSync,
  write,
} from 'node:fs';
import { promisify } from 'node:util';
import * as z from 'zod';
import { InputError } from '../../shared/basics/errors.ts';
import { recordSchema, type JournalRecord } from '../../shared/formats/journal.ts';
import { check, fieldName } from '../../shared/settings/problems.ts';
import { causeOf, codeOf } from '../files/disk.ts';
import { discard } from '../files/held.ts';
import { TOO_DEEP, tooDeepAt } from '../files/nesting.ts';

const NEWLINE = 0x0a;
const SPARE_BYTES = 12_288;
const STALLED_MS = 10_000;
/** A long journal is read so many bytes at a time. */
const CHUNK = 2 ** 18;
/** A power cut spoils only what was written since the last flush, which is fewer records than this. */
const MOST_UNFLUSHED = 200;

export interface JournalEnd {
  /** The length in bytes of the lines that hold records. */
  length: number;
  /** What a crash left of a last line, or all from the first line in which a power cut left NUL bytes. */
  torn: Buffer;
}

/** Most lines are of these types, and are checked far quicker by code that is made for each. */
const FREQUENT = ['sample', 'section', 'result', 'errors'];
let compiled: Map<unknown, z.ZodType<JournalRecord>> | undefined;

function schemaFor(value: unknown): z.ZodType<JournalRecord> {
  compiled ??= new Map(
    recordSchema.options
      .filter(({ shape }) => FREQUENT.includes(shape.type.value))
      .map((option) => [option.shape.type.value, z.compile(option)]),
  );
  return compiled.get((value as { type?: unknown } | null)?.type) ?? recordSchema;
}

function parseLine(line: string): JournalRecord | string {
  try {
    const given: unknown = JSON.parse(line);
    const { value, problems } = check(schemaFor(given), given);
    // Its settings are the one field that may hold anything.
    if (value?.type === 'start' && tooDeepAt(line) >= 0) return TOO_DEEP;
    return value ?? `${fieldName(problems[0].path)} ${problems[0].message}`;
  } catch {
    return 'it is not valid JSON';
  }
}

/** The bytes from `position` to the file's present end, or to `end`. Each piece lasts until the next is asked for. */
function* piecesOf(file: string, position: number, end: number): Generator<Buffer> {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    const [buffer, size] = [Buffer.alloc(CHUNK), Math.min(end, fstatSync(descriptor).size)];
    for (let read = 1; position < size && read > 0; position += read) {
      read = readSync(descriptor, buffer, 0, Math.min(CHUNK, size - position), position);
      yield buffer.subarray(0, read);
    }
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw new InputError(`${file}: cannot be read: ${causeOf(error)}`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Unchecked, and without a last one that is incomplete. Each lasts until the next is asked for. */
export function* wholeLinesIn(file: string): Generator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for (const piece of piecesOf(file, 0, Infinity)) {
    const bytes = Buffer.concat([rest, piece]);
    let from = 0;
    for (let to; (to = bytes.indexOf(NEWLINE, from)) >= 0; from = to + 1) yield bytes.subarray(from, to);
    rest = bytes.subarray(from);
  }
}

/** All from `position` on, unless it holds more than `mostRecords`. */
function shortTail(file: string, position: number, end: number, mostRecords: number): Buffer | undefined {
  const pieces: Buffer[] = [];
  let records = 0;
  for (const piece of piecesOf(file, position, end)) {
    records += piece.toString('latin1').match(/\}\r?\n/g)?.length ?? 0;
    if (records > mostRecords) return undefined;
    pieces.push(Buffer.from(piece));
  }
  return Buffer.concat(pieces);
}

interface Part {
  /** What has been read before. */
  bytes?: number;
  lines?: number;
  end?: number;
  /** Only the lines that match are looked at, and damaged ones are passed over. No model may be learned from that. */
  salvage?: RegExp;
}

/**
 * A journal ends before an incomplete last line, and before NUL bytes near its end, since what follows a gap
 * does not follow from what went before. Damage anywhere else is an error.
 */
export function* recordsIn(
  file: string,
  { bytes: length = 0, lines = 0, end = Infinity, salvage }: Part = {},
): Generator<JournalRecord, JournalEnd> {
  const damaged = (cause: string) =>
    new InputError(`${file}, line ${lines + 1}: the journal is damaged: ${cause}`);
  let rest: Buffer = Buffer.alloc(0);
  for (const piece of piecesOf(file, length, end)) {
    const bytes = rest.length > 0 ? Buffer.concat([rest, piece]) : piece;
    let from = 0;
    for (let to; (to = bytes.indexOf(NEWLINE, from)) >= 0; lines++, from = to + 1) {
      const text = bytes.toString('utf8', from, to).trim();
      if (text === '' || salvage?.test(text) === false) continue;
      const record = parseLine(salvage ? text.slice(text.lastIndexOf('\0') + 1) : text);
      if (typeof record !== 'string') yield record;
      else if (salvage) continue;
      else if (text.includes('\0')) {
        const torn = shortTail(file, length + from, end, Math.min(lines, MOST_UNFLUSHED));
        if (!torn) throw damaged('it holds NUL bytes, and too much follows them to be left out');
        return { length: length + from, torn };
      } else if (to + 1 === bytes.length) break;
      else throw damaged(record);
    }
    length += from;
    rest = Buffer.from(bytes.subarray(from));
  }
  return { length, torn: rest };
}

export function scanJournal(file: string, take: (record: JournalRecord) => void, part?: Part): JournalEnd {
  const records = recordsIn(file, part);
  try {
    for (let next = records.next(); ; next = records.next()) {
      if (next.done) return next.value;
      take(next.value);
    }
  } finally {
    // Closes the file if `take` has thrown.
    records.return({ length: 0, torn: Buffer.alloc(0) });
  }
}

export function readJournal(file: string): JournalEnd & { records: JournalRecord[] } {
  const records: JournalRecord[] = [];
  return { ...scanJournal(file, (record) => records.push(record)), records };
}

export const tornFile = (journal: string): string => `${journal}.torn`;

const unwritable = (file: string, cause: unknown) =>
  new Error(`${file} cannot be written: ${causeOf(cause)}`, { cause });

export interface Journal {
  /** Starts writing at once. Rejects if this record or an earlier one could not be kept. */
  append(record: JournalRecord): Promise<void>;
  /** Has the disk commit what was appended. Rejects if any of it could not be kept. */
  flush(): Promise<void>;
  close(): Promise<void>;
}

/**
 * Writes happen in order, off the bench's thread: a busy disk can hold one up for longer than a sample.
 * A written record outlives the process, and a flushed one outlives the power.
 */
export class JournalFile implements Journal {
  private readonly descriptor: number;
  /** Holds disk space, which is given up when a write fails. */
  private readonly spare: string;
  private length: number;
  /** What fails to be written stays here, and is tried again with the next record. */
  private unwritten = Buffer.alloc(0);
  private waitingSince = 0;
  private writing = Promise.resolve();
  private syncing = Promise.resolve();
  private syncedLength = 0;
  private failure?: Error;

  /** A torn end is moved to a file of its own, so that the next record starts on a fresh line. */
  constructor(
    private readonly file: string,
    { length, torn }: JournalEnd,
  ) {
    this.spare = `${file}.spare`;
    this.length = length;
    try {
      writeFileSync(file, '', { flag: 'a' });
      if (torn.length > 0)
        writeFileSync(tornFile(file), Buffer.concat([torn, Buffer.of(NEWLINE)]), { flag: 'a', flush: true });
      writeFileSync(this.spare, randomBytes(SPARE_BYTES));
      this.descriptor = openSync(file, 'r+');
    } catch (error) {
      void discard(this.spare);
      throw unwritable((error as NodeJS.ErrnoException).path ?? file, error);
    }
    ftruncateSync(this.descriptor, length);
  }

  async append(record: JournalRecord): Promise<void> {
    if (this.unwritten.length === 0) this.waitingSince = performance.now();
    else if (performance.now() - this.waitingSince > STALLED_MS)
      this.fail(new Error('the disk does not respond'));
    this.unwritten = Buffer.concat([this.unwritten, Buffer.from(`${JSON.stringify(record)}\n`)]);
    this.writing = this.writing.then(() => this.drain()).catch((error) => this.useSpare(error));
    if (!this.failure) await this.writing;
    if (this.failure) throw this.failure;
  }

  async flush(): Promise<void> {
    await this.writing;
    this.syncing = this.syncing.then(() => this.sync()).catch((error) => this.fail(error));
    if (!this.failure) await this.syncing;
    if (this.failure) throw this.failure;
  }

  async close(): Promise<void> {
    await this.flush().catch(() => this.syncing);
    closeSync(this.descriptor);
    await discard(this.spare);
  }

  private async drain(): Promise<void> {
    while (this.unwritten.length > 0) {
      const { bytesWritten } = await promisify(write)(
        this.descriptor,
        this.unwritten,
        0,
        this.unwritten.length,
        this.length,
      );
      this.length += bytesWritten;
      this.unwritten = this.unwritten.subarray(bytesWritten);
      this.waitingSince = performance.now();
    }
  }

  /** The run ends all the same, but its last samples and the reason are kept. */
  private async useSpare(cause: unknown): Promise<void> {
    this.fail(cause);
    await discard(this.spare)
      .then(() => this.drain())
      .catch(() => {});
  }

  private async sync(): Promise<void> {
    if (this.syncedLength === this.length) return;
    this.syncedLength = this.length;
    await promisify(fdatasync)(this.descriptor);
  }

  private fail(cause: unknown): void {
    this.failure ??= unwritable(this.file, cause);
  }
}
