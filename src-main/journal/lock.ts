// Keeps two processes off one campaign. A lock whose process has died is superseded, never deleted and
// made again: of two processes that both find it stale, only one can create the next number.
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname, uptime } from 'node:os';
import { join } from 'node:path';
import * as z from 'zod';
import { InputError } from '../../shared/basics/errors.ts';
import { causeOf, codeOf } from '../files/disk.ts';
import { discard } from '../files/held.ts';
import { isAlive } from '../files/alive.ts';
import { folderKey } from './folder-key.ts';

const holderSchema = z.object({
  pid: z.int(),
  /** The process that the user started, if that is another. */
  owner: z.int().optional(),
  host: z.string(),
  /** When the machine started, in seconds: after a restart the same pid is another process. */
  boot: z.number(),
  /** Of the folder, by the path under which the holder knows it. */
  key: z.string().optional(),
  place: z.string().optional(),
});
type Holder = z.infer<typeof holderSchema>;

const bootTime = () => Date.now() / 1000 - uptime();
const lockFile = (folder: string, number: number) => join(folder, `lock.${number}`);

/** The same by every path to a folder, and another for a copy of it. */
function placeOf(folder: string): string {
  const { dev, ino } = statSync(folder, { bigint: true });
  return `${dev} ${ino}`;
}

const lockNumbers = (folder: string): number[] =>
  readdirSync(folder).flatMap((name) => (/^lock\.\d+$/.test(name) ? [Number(name.slice(5))] : []));

const newestLock = (folder: string): string =>
  lockFile(
    folder,
    Math.max(0, ...(statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? lockNumbers(folder) : [])),
  );

function holderIn(file: string): Holder | undefined {
  try {
    return holderSchema.parse(JSON.parse(readFileSync(file, 'utf8')));
  } catch {
    return undefined;
  }
}

function liveHolder(file: string): string | undefined {
  const holder = holderIn(file);
  if (!holder) {
    const beingWritten = Date.now() - (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0) < 2000;
    return beingWritten ? 'another process' : undefined;
  }
  if (holder.host !== hostname()) return `process ${holder.pid} on ${holder.host}`;
  if (Math.abs(holder.boot - bootTime()) > 120) return undefined;
  return isAlive(holder.pid) ? `process ${holder.owner ?? holder.pid}` : undefined;
}

/** Who is running the campaign in `folder`, if anyone. */
export function holderOf(folder: string): string | undefined {
  return existsSync(folder) ? liveHolder(newestLock(folder)) : undefined;
}

export const isHeldElsewhere = (folder: string): boolean =>
  (holderIn(newestLock(folder))?.host ?? hostname()) !== hostname();

/** A copy of a running campaign's folder has a copy of its lock, which leads to nobody. */
export function keyInLock(folder: string): string | undefined {
  const holder = holderIn(newestLock(folder));
  return holder?.host === hostname() && holder.place === placeOf(folder) ? holder.key : undefined;
}

function removeLock(file: string): void {
  try {
    rmSync(file, { force: true });
  } catch {
    void discard(file);
  }
}

/** Returns the function that unlocks. */
export function lock(folder: string, owner?: number): () => void {
  const numbers = lockNumbers(folder);
  const newest = Math.max(0, ...numbers);
  const inUse = (holder: string, number: number) =>
    new InputError(
      `${folder}: this folder is in use by ${holder}. If it is not, delete ${lockFile(folder, number)}.`,
    );
  const holder = liveHolder(lockFile(folder, newest));
  if (holder) throw inUse(holder, newest);
  const file = lockFile(folder, newest + 1);
  try {
    const me: Holder = {
      pid: process.pid,
      owner,
      host: hostname(),
      boot: bootTime(),
      key: folderKey(folder),
      place: placeOf(folder),
    };
    writeFileSync(file, JSON.stringify(me), { flag: 'wx' });
  } catch (error) {
    if (codeOf(error) === 'EEXIST') throw inUse('another process', newest + 1);
    // A full disk leaves an empty file, which would pass for a lock that is being written.
    removeLock(file);
    throw new Error(`${file} cannot be written: ${causeOf(error)}`, { cause: error });
  }
  return () => [...numbers, newest + 1].forEach((number) => removeLock(lockFile(folder, number)));
}
