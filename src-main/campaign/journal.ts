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
import { rm } from 'node:fs/promises';
import { promisify } from 'node:util';
import { InputError } from '../../shared/errors.ts';
import { recordSchema, type JournalRecord } from '../../shared/journal.ts';
import { check, fieldName } from '../../shared/problems.ts';
import { causeOf, codeOf } from '../files/disk.ts';

const NEWLINE = 0x0a;
const SPARE_BYTES = 12_288;
const STALLED_MS = 10_000;

export interface JournalContent {
  records: JournalRecord[];
  /** The length in bytes of the lines that hold them. */
  length: number;
  /** What a crash left of a last line. */
  torn: Buffer;
}

function parseLine(line: string): JournalRecord | string {
  try {
    const { value, problems } = check(recordSchema, JSON.parse(line));
    return value ?? `${fieldName(problems[0].path)} ${problems[0].message}`;
  } catch {
    return 'it is not valid JSON';
  }
}

function readFrom(file: string, position: number): Buffer {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    const bytes = Buffer.alloc(fstatSync(descriptor).size - position);
    return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, position));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return Buffer.alloc(0);
    throw new InputError(`${file}: cannot be read: ${causeOf(error)}`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/**
 * Hands over the records after what has been read `before`. Only the last line may be incomplete: damage anywhere
 * else is an error, never passed over.
 */
export function scanJournal(
  file: string,
  take: (record: JournalRecord) => void,
  before = { bytes: 0, lines: 0 },
): Omit<JournalContent, 'records'> {
  const bytes = readFrom(file, before.bytes);
  let length = 0;
  for (
    let line = before.lines + 1, end;
    (end = bytes.indexOf(NEWLINE, length)) >= 0;
    line++, length = end + 1
  ) {
    const text = bytes.toString('utf8', length, end).trim();
    if (text === '') continue;
    const record = parseLine(text);
    if (typeof record !== 'string') take(record);
    else if (end + 1 === bytes.length) break;
    else throw new InputError(`${file}, line ${line}: the journal is damaged: ${record}`);
  }
  // A copy, which lets the rest of the file's bytes go.
  return { length: before.bytes + length, torn: Buffer.from(bytes.subarray(length)) };
}

export function readJournal(file: string): JournalContent {
  const records: JournalRecord[] = [];
  return { ...scanJournal(file, (record) => records.push(record)), records };
}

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

  /** A torn last line is moved to a file of its own, so that the next record starts on a fresh line. */
  constructor(
    private readonly file: string,
    { length, torn }: JournalContent,
  ) {
    writeFileSync(file, '', { flag: 'a' });
    if (torn.length > 0)
      writeFileSync(`${file}.torn`, Buffer.concat([torn, Buffer.of(NEWLINE)]), { flag: 'a' });
    this.spare = `${file}.spare`;
    writeFileSync(this.spare, randomBytes(SPARE_BYTES));
    this.descriptor = openSync(file, 'r+');
    this.length = length;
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
    await rm(this.spare, { force: true });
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
    await rm(this.spare, { force: true })
      .then(() => this.drain())
      .catch(() => {});
  }

  private async sync(): Promise<void> {
    if (this.syncedLength === this.length) return;
    this.syncedLength = this.length;
    await promisify(fdatasync)(this.descriptor);
  }

  private fail(cause: unknown): void {
    this.failure ??= new Error(`${this.file} cannot be written: ${causeOf(cause)}`, { cause });
  }
}
