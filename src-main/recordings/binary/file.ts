// A file that is too large to hold, read where it is needed.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { unreadable } from '../../files/disk.ts';
import type { Pass } from '../recording.ts';

/** Data is read in pieces of this size. */
export const PIECE = 4 * 2 ** 20;
/** Descriptions are small and lie close together, so this much is read at once. */
const WINDOW = 2 ** 13;
/** Progress is reported after so many bytes. */
const STRIDE = 16 * 2 ** 20;

export class BinaryFile {
  readonly size: number;
  private readonly descriptor: number;
  private window: { at: number; bytes: Buffer } = { at: 0, bytes: Buffer.alloc(0) };
  private scratch = Buffer.alloc(0);
  private unreported = 0;

  /** `size` keeps a second pass to what the first has seen, while a logger goes on writing. */
  constructor(
    private readonly path: string,
    size = Infinity,
  ) {
    try {
      this.descriptor = openSync(path, 'r');
      this.size = Math.min(size, fstatSync(this.descriptor).size);
    } catch (error) {
      throw unreadable(path, error);
    }
  }

  private fill(bytes: Buffer, at: number): Buffer {
    let done = 0;
    try {
      for (let got = 1; done < bytes.length && got > 0; done += got)
        got = readSync(this.descriptor, bytes, done, bytes.length - done, at + done);
    } catch (error) {
      throw unreadable(this.path, error);
    }
    this.unreported += done;
    return bytes.subarray(0, done);
  }

  private available(at: number, length: number): number {
    return Math.max(0, Math.min(length, this.size - at));
  }

  /** Fewer if the file ends first. They are the caller's to keep. */
  bytes(at: number, wanted: number): Buffer {
    const length = this.available(at, wanted);
    if (length === 0) return Buffer.alloc(0);
    if (at < this.window.at || at + length > this.window.at + this.window.bytes.length)
      this.window = { at, bytes: this.fill(Buffer.allocUnsafe(Math.max(length, WINDOW)), at) };
    return this.window.bytes.subarray(at - this.window.at, at - this.window.at + length);
  }

  /** The same, but the next call overwrites them. */
  borrow(at: number, wanted: number): Buffer {
    const length = this.available(at, wanted);
    if (length < WINDOW) return this.bytes(at, length);
    if (this.scratch.length < length) this.scratch = Buffer.allocUnsafe(Math.max(length, PIECE));
    return this.fill(this.scratch.subarray(0, length), at);
  }

  /** Whether it is time to report progress, after `work` more bytes' worth than has been read. */
  due(work = 0): boolean {
    if ((this.unreported += work) < STRIDE) return false;
    this.unreported = 0;
    return true;
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

export function* withFile<T>(
  path: string,
  size: number | undefined,
  pass: (file: BinaryFile) => Pass<T>,
): Pass<T> {
  const file = new BinaryFile(path, size);
  try {
    return yield* pass(file);
  } finally {
    file.close();
  }
}
