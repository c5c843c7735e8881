// The operator at a terminal. That is whoever can type, wherever the output goes.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { emitKeypressEvents, type Key } from 'node:readline';
import { createInterface } from 'node:readline/promises';

const { stdin, stderr } = process;
const CTRL_C = '\x03';

/** A background job that reads its terminal is suspended. */
function inBackground(): boolean {
  if (process.platform === 'win32') return false;
  const { stdout } = spawnSync('ps', ['-o', 'pgid=', '-o', 'tpgid=', '-p', String(process.pid)]);
  const [own, foreground] = String(stdout).trim().split(/\s+/).map(Number);
  return foreground > 0 && foreground !== own;
}

export const atKeyboard = (): boolean => Boolean(stdin.isTTY) && !inBackground();

/** For when messages go to a file, or through a program that holds them back. */
function showOnTerminal(text: string): void {
  try {
    writeFileSync(process.platform === 'win32' ? '\\\\.\\CONOUT$' : '/dev/tty', text, { flag: 'r+' });
  } catch {
    // It is on standard error too.
  }
}

export async function confirm(question: string): Promise<boolean> {
  const prompt = `${question} [y/N] `;
  if (!stderr.isTTY) showOnTerminal(`${prompt}\n`);
  const lines = createInterface({ input: stdin, output: stderr });
  const closed = new Promise<string>((resolve) => lines.once('close', () => resolve('')));
  const answer = await Promise.race([lines.question(prompt), closed]).catch(() => '');
  lines.close();
  return /^y(es)?$/i.test(answer.trim());
}

export interface Keys {
  /** Space. */
  emergency(): void;
  /** Ctrl+C. */
  interrupt(): void;
  letters: Record<string, () => void>;
}

/** Listens until the returned function is called. */
export function listenToKeys({ emergency, interrupt, letters }: Keys): () => void {
  // These two count at once, even in the middle of an escape sequence.
  const onBytes = (bytes: Buffer) => {
    if (bytes.includes(' ')) emergency();
    for (const character of String(bytes)) if (character === CTRL_C) interrupt();
  };
  // An arrow or a function key arrives as one sequence, whose letters are not keys.
  const onKey = (_: unknown, { sequence = '' }: Key) => letters[sequence.toLowerCase()]?.();
  // A terminal that has gone is told by SIGHUP.
  stdin.on('error', () => {});
  emitKeypressEvents(stdin);
  stdin.setRawMode(true).on('data', onBytes).on('keypress', onKey).resume();
  return () => void stdin.off('data', onBytes).off('keypress', onKey).setRawMode(false).pause();
}
