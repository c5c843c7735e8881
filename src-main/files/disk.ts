import { closeSync, existsSync, openSync, readFileSync, readSync, statSync, type Stats } from 'node:fs';
import { mkdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, extname } from 'node:path';
import { threadId } from 'node:worker_threads';
import { InputError, messageOf } from '../../shared/basics/errors.ts';
import { discard, mayBeHeld, onceFree } from './held.ts';

const MOST_BYTES = 256 * 2 ** 20;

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

export function causeOf(error: unknown): string {
  const cause = CAUSES[codeOf(error)] ?? messageOf(error);
  return mayBeHeld(error) && cause === CAUSES.EPERM ? `${CAUSES.EBUSY}, or ${cause}` : cause;
}

export const unreadable = (file: string, error: unknown) =>
  new InputError(`${file}: cannot be read: ${causeOf(error)}`);

function requireSize({ size }: Stats): void {
  if (size > MOST_BYTES)
    throw new Error(`it holds ${Math.ceil(size / 2 ** 20)} MB, and the limit is ${MOST_BYTES / 2 ** 20} MB`);
}

/** A user's file, whole. One that is too large is refused before any of it is read. */
export function readBytes(file: string): Buffer {
  try {
    requireSize(statSync(file));
    return readFileSync(file);
  } catch (error) {
    throw unreadable(file, error);
  }
}

/** The same, on a thread that must not wait for a disk. */
export const loadBytes = (file: string): Promise<Buffer> =>
  stat(file)
    .then(requireSize)
    .then(() => readFile(file))
    .catch((error: unknown) => Promise.reject(unreadable(file, error)));

/** A file's first bytes. Nothing for a pipe or a device, which would lose them. */
export function openingOf(file: string, length: number): Buffer | undefined {
  try {
    if (!statSync(file).isFile()) return undefined;
    const [descriptor, bytes] = [openSync(file, 'r'), Buffer.alloc(length)];
    try {
      return bytes.subarray(0, readSync(descriptor, bytes));
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    throw unreadable(file, error);
  }
}

/** `stem` with `ending`, numbered if that is taken. */
export function unusedPath(stem: string, ending = ''): string {
  for (let copy = 1; ; copy++) {
    const path = `${stem}${copy > 1 ? `-${copy}` : ''}${ending}`;
    if (!existsSync(path)) return path;
  }
}

let drafts = 0;

/** Gives the name under which a finished draft stays, beside the file that it could not replace. */
async function keepBeside(file: string, draft: string): Promise<string> {
  const ending = extname(file);
  const other = unusedPath(file.slice(0, file.length - ending.length), ending);
  return rename(draft, other).then(
    () => other,
    () => draft,
  );
}

/** Replaces `file` in one step, so that a failure leaves what was there. If only that step fails, the new content is kept too. */
export async function writeWhole(file: string, content: string | Uint8Array): Promise<void> {
  const draft = `${file}.${process.pid}-${threadId}-${drafts++}.part`;
  let finished = false;
  try {
    const existing = await stat(file).catch(() => undefined);
    // A device or a pipe must be written to, not replaced.
    if (existing && !existing.isFile()) return await writeFile(file, content);
    await mkdir(dirname(file), { recursive: true });
    await writeFile(draft, content, { flush: true });
    finished = true;
    await onceFree(() => rename(draft, file));
  } catch (error) {
    const failure = `${file}: cannot be written: ${causeOf(error)}`;
    if (finished && existsSync(draft))
      throw new Error(`${failure}. The new content is in ${await keepBeside(file, draft)}.`, {
        cause: error,
      });
    await discard(draft);
    throw new (['EISDIR', 'ENOTDIR', 'EEXIST'].includes(codeOf(error)) ? InputError : Error)(failure);
  }
}

/** Deletes a user's file, or a folder with all that is in it. */
export const remove = (path: string, options?: { recursive: boolean }): Promise<void> =>
  onceFree(() => rm(path, options)).catch((error: unknown) => {
    throw new Error(`${path}: cannot be deleted: ${causeOf(error)}`, { cause: error });
  });
