// Keeps two processes off one campaign. A lock whose process has died is superseded, never deleted and
// made again: of two processes that both find it stale, only one can create the next number.
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { hostname, uptime } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../shared/basics/errors.ts';
import { codeOf } from '../files/disk.ts';
import { discard } from '../files/held.ts';
import { isAlive } from './process/alive.ts';

interface Holder {
  pid: number;
  /** The process that the user started, if that is another. */
  owner?: number;
  host: string;
  /** When the machine started, in seconds: after a restart the same pid is another process. */
  boot: number;
}

const bootTime = () => Date.now() / 1000 - uptime();
const lockFile = (folder: string, number: number) => join(folder, `lock.${number}`);

const lockNumbers = (folder: string): number[] =>
  readdirSync(folder).flatMap((name) => (/^lock\.\d+$/.test(name) ? [Number(name.slice(5))] : []));

function liveHolder(file: string): string | undefined {
  let holder: Holder;
  try {
    holder = JSON.parse(readFileSync(file, 'utf8')) as Holder;
  } catch {
    const beingWritten = Date.now() - (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0) < 2000;
    return beingWritten ? 'another process' : undefined;
  }
  if (holder.host !== hostname()) return `process ${holder.pid} on ${holder.host}`;
  if (Math.abs(holder.boot - bootTime()) > 120) return undefined;
  return isAlive(holder.pid) ? `process ${holder.owner ?? holder.pid}` : undefined;
}

/** Who is running the campaign in `folder`, if anyone. */
export function holderOf(folder: string): string | undefined {
  return liveHolder(lockFile(folder, Math.max(0, ...lockNumbers(folder))));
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
  try {
    const me: Holder = { pid: process.pid, owner, host: hostname(), boot: bootTime() };
    writeFileSync(lockFile(folder, newest + 1), JSON.stringify(me), { flag: 'wx' });
  } catch (error) {
    throw codeOf(error) === 'EEXIST' ? inUse('another process', newest + 1) : error;
  }
  return () => {
    for (const number of [...numbers, newest + 1])
      try {
        rmSync(lockFile(folder, number), { force: true });
      } catch {
        void discard(lockFile(folder, number));
      }
  };
}
