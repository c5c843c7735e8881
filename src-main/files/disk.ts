import {
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { InputError, messageOf } from '../../shared/errors.ts';

export const MOST_BYTES = 256 * 2 ** 20;

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EISDIR: 'it is a folder, not a file',
  ENOTDIR: 'part of the path is a file, not a folder',
  EEXIST: 'a file is in the way',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file has reached the largest size allowed',
  EROFS: 'the disk is read-only',
  EBUSY: 'another program has it open',
};

export const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? '';

export const causeOf = (error: unknown): string => CAUSES[codeOf(error)] ?? messageOf(error);

/** A user's file, whole. One that is too large is refused before any of it is read. */
export function readBytes(file: string): Buffer {
  try {
    const { size } = statSync(file);
    if (size <= MOST_BYTES) return readFileSync(file);
    throw new Error(`it holds ${Math.ceil(size / 2 ** 20)} MB, and the limit is ${MOST_BYTES / 2 ** 20} MB`);
  } catch (error) {
    throw new InputError(`${file}: cannot be read: ${causeOf(error)}`);
  }
}

/** Replaces `file` in one step, so that a failure leaves what was there. */
export function writeWhole(file: string, content: string | Uint8Array): void {
  const draft = `${file}.${process.pid}.part`;
  let created = false;
  try {
    const existing = statSync(file, { throwIfNoEntry: false });
    // A device or a pipe must be written to, not replaced.
    if (existing && !existing.isFile()) return writeFileSync(file, content);
    mkdirSync(dirname(file), { recursive: true });
    const descriptor = openSync(draft, 'w');
    created = true;
    try {
      writeFileSync(descriptor, content);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, file);
  } catch (error) {
    if (created) rmSync(draft, { force: true });
    const Failure = ['EISDIR', 'ENOTDIR', 'EEXIST'].includes(codeOf(error)) ? InputError : Error;
    throw new Failure(`${file}: cannot be written: ${causeOf(error)}`);
  }
}
