import {
  closeSync,
  fdatasync,
  ftruncateSync,
  openSync,
  readFileSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { promisify } from 'node:util';
import { InputError } from '../../shared/errors.ts';
import { recordSchema, type JournalRecord } from '../../shared/journal.ts';
import { check, fieldName } from '../../shared/problems.ts';
import { causeOf, codeOf } from '../files/disk.ts';

const NEWLINE = 0x0a;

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

/** Only the last line may be incomplete. Damage anywhere else is an error, never passed over. */
export function readJournal(file: string): JournalContent {
  let bytes = Buffer.alloc(0);
  try {
    bytes = readFileSync(file);
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw new InputError(`${file}: cannot be read: ${causeOf(error)}`);
  }
  const records: JournalRecord[] = [];
  let length = 0;
  for (let line = 1, end; (end = bytes.indexOf(NEWLINE, length)) >= 0; line++, length = end + 1) {
    const text = bytes.toString('utf8', length, end).trim();
    if (text === '') continue;
    const record = parseLine(text);
    if (typeof record !== 'string') records.push(record);
    else if (end + 1 === bytes.length) break;
    else throw new InputError(`${file}, line ${line}: the journal is damaged: ${record}`);
  }
  return { records, length, torn: bytes.subarray(length) };
}

export interface Journal {
  /** Throws if the record cannot be kept. It is then tried again with the next one. */
  append(record: JournalRecord): void;
  /** Has the disk commit what was appended, without waiting for it. A failure comes out of the next `append`. */
  flush(): void;
  close(): Promise<void>;
}

/** Each record is handed to the system at once, so it outlives the process; `flush` makes it outlive the power. */
export class JournalFile implements Journal {
  private readonly descriptor: number;
  private length: number;
  private unwritten = '';
  private flushing = Promise.resolve();
  private flushQueued = false;
  private flushError?: unknown;

  /** A torn last line is moved to a file of its own, so that the next record starts on a fresh line. */
  constructor(
    private readonly file: string,
    { length, torn }: JournalContent,
  ) {
    writeFileSync(file, '', { flag: 'a' });
    if (torn.length > 0)
      writeFileSync(`${file}.torn`, Buffer.concat([torn, Buffer.of(NEWLINE)]), { flag: 'a' });
    this.descriptor = openSync(file, 'r+');
    this.length = length;
    ftruncateSync(this.descriptor, length);
  }

  append(record: JournalRecord): void {
    this.unwritten += `${JSON.stringify(record)}\n`;
    const bytes = Buffer.from(this.unwritten);
    try {
      for (let done = 0; done < bytes.length;)
        done += writeSync(this.descriptor, bytes, done, bytes.length - done, this.length + done);
      this.length += bytes.length;
      this.unwritten = '';
      if (this.flushError) throw this.flushError;
    } catch (error) {
      throw new Error(`${this.file} cannot be written: ${causeOf(error)}`, { cause: error });
    }
  }

  flush(): void {
    if (this.flushQueued) return;
    this.flushQueued = true;
    this.flushing = this.flushing
      .then(() => {
        this.flushQueued = false;
        return promisify(fdatasync)(this.descriptor);
      })
      .catch((error) => void (this.flushError = error));
  }

  async close(): Promise<void> {
    this.flush();
    await this.flushing;
    closeSync(this.descriptor);
  }
}
