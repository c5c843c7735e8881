// How another process of this user reaches a run. The bench's process listens on a local socket of its own, and leaves
// a card in a private folder of this computer: an empty file, named after the campaign's folder, the socket and a secret.
// A request goes to one process and is kept nowhere, so it cannot reach a later run.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { lstatSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Campaign } from '../../../shared/settings/campaign.ts';
import type { SafeState } from '../../../shared/wording/safe-state.ts';
import { codeOf } from '../../files/disk.ts';
import { folderKey } from '../../journal/folder-key.ts';
import { keyInLock } from '../../journal/lock.ts';
import type { Run } from '../run.ts';

/** A process that says nothing for so long is busy or frozen. */
const ANSWER_MS = 2000;
const LONGEST_REQUEST = 100;
const WINDOWS = process.platform === 'win32';

export type Request = 'status' | 'stop';

export type Answer =
  /** Nothing is armed. It is `cancelled` once it has let the bench go for good. A new campaign has no folder yet to hold its `settings`. */
  | { state: 'connecting' | 'cancelled'; settings?: Campaign }
  | { state: 'over' }
  | { state: Run['state']; armed: boolean; safeState?: SafeState; explored: number; samples: number };

/** The same for every terminal and service, whatever its environment says of temporary files. */
const cardsFolder = (): string =>
  WINDOWS ? join(homedir(), 'AppData', 'Local', 'Tiptoe', 'runs') : `/tmp/tiptoe-runs-${process.getuid!()}`;

/** On Windows the user's profile sees to that. */
function isPrivate(folder: string): boolean {
  const stat = lstatSync(folder, { throwIfNoEntry: false });
  if (!stat?.isDirectory()) return false;
  return WINDOWS || (stat.uid === process.getuid!() && (stat.mode & 0o077) === 0);
}

function partsOf(card: string) {
  const [, id, secret] = card.split('.');
  return { secret, socket: WINDOWS ? `\\\\.\\pipe\\tiptoe-run-${id}` : join(cardsFolder(), id) };
}

function withdraw(card: string): void {
  try {
    rmSync(join(cardsFolder(), card), { force: true });
    if (!WINDOWS) rmSync(partsOf(card).socket, { force: true });
  } catch {
    // Whoever next finds that nobody listens tries again.
  }
}

/** Answers for the run in `folder` until this process ends, and never waits for whoever asks. */
export async function answerFor(folder: string, answer: (request: Request) => Answer): Promise<void> {
  mkdirSync(cardsFolder(), { recursive: true, mode: 0o700 });
  if (!isPrivate(cardsFolder())) throw new Error(`${cardsFolder()} is not this user's alone`);
  const card = [folderKey(folder), ...[8, 16].map((bytes) => randomBytes(bytes).toString('hex'))].join('.');
  const { socket: path, secret } = partsOf(card);
  const server = createServer((socket) => {
    let heard = '';
    socket.unref().on('error', () => {});
    socket.setEncoding('utf8').on('data', (text: string) => {
      heard += text;
      const request = (['status', 'stop'] as const).find((one) => heard === `${secret} ${one}\n`);
      if (request) socket.end(JSON.stringify(answer(request)));
      else if (heard.includes('\n') || heard.length > LONGEST_REQUEST) socket.destroy();
    });
  });
  server.unref().on('error', () => {});
  await once(server.listen(path), 'listening');
  process.on('exit', () => withdraw(card));
  writeFileSync(join(cardsFolder(), card), '');
}

/** The cards of this user's runs in `folder`. There may be a second that is about to be turned away, or one of a run that has died. */
export function cardsFor(folder: string): string[] {
  if (!isPrivate(cardsFolder())) return [];
  // The run may know the folder by another path.
  const keys = [folderKey(folder), keyInLock(folder)];
  return readdirSync(cardsFolder()).filter((card) => keys.some((key) => card.startsWith(`${key}.`)));
}

/** Undefined if the process has gone. A `silent` one still finds the request when it wakes. */
export function ask(card: string, request: Request): Promise<Answer | 'silent' | undefined> {
  const { socket: path, secret } = partsOf(card);
  return new Promise((resolve) => {
    let heard = '';
    const socket = connect(path).setEncoding('utf8');
    socket.setTimeout(ANSWER_MS, () => (resolve('silent'), socket.destroy()));
    socket.on('data', (text: string) => (heard += text));
    socket.on('error', (error) => {
      if (['ENOENT', 'ECONNREFUSED'].includes(codeOf(error))) withdraw(card);
      else if (codeOf(error) === 'EAGAIN') resolve('silent');
    });
    socket.on('close', () => {
      try {
        resolve(JSON.parse(heard) as Answer);
      } catch {
        resolve(undefined);
      }
    });
    socket.write(`${secret} ${request}\n`);
  });
}
