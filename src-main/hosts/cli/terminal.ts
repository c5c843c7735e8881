import { createInterface } from 'node:readline/promises';

const { stdin, stderr } = process;
const CLEAR_LINE = '\r\x1b[K';
let statusAt = -Infinity;

export const interactive = Boolean(stdin.isTTY && stderr.isTTY);

export function say(message: string): void {
  stderr.write(`${stderr.isTTY ? CLEAR_LINE : ''}${message}\n`);
}

/** Progress: one line that is redrawn on a terminal, and a line now and then in a log. */
export function showStatus(text: string): void {
  if (performance.now() - statusAt < (stderr.isTTY ? 100 : 5000)) return;
  statusAt = performance.now();
  stderr.write(stderr.isTTY ? CLEAR_LINE + text.slice(0, (stderr.columns || 80) - 1) : `${text}\n`);
}

export function clearStatus(): void {
  if (stderr.isTTY) stderr.write(CLEAR_LINE);
}

export async function confirm(question: string): Promise<boolean> {
  const lines = createInterface({ input: stdin, output: stderr });
  const answer = await lines.question(`${question} [y/N] `).catch(() => '');
  lines.close();
  return /^y(es)?$/i.test(answer.trim());
}

/** Calls the handler named by each key pressed, until the returned function is called. */
export function listenToKeys(handlers: Record<string, () => void>): () => void {
  if (!interactive) return () => {};
  const onKeys = (keys: Buffer) => [...String(keys).toLowerCase()].forEach((key) => handlers[key]?.());
  stdin.setRawMode(true).on('data', onKeys).resume();
  return () => void stdin.off('data', onKeys).setRawMode(false).pause();
}

/** A heading over aligned pairs of label and text. */
export function listing(heading: string, pairs: string[][]): string {
  const width = Math.max(...pairs.map(([label]) => label.length));
  return [heading, ...pairs.map(([label, text]) => `  ${label.padEnd(width)}  ${text}`.trimEnd())].join('\n');
}
