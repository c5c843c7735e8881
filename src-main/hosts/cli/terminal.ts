const { stderr } = process;
const CLEAR_LINE = '\r\x1b[K';
let statusAt = -Infinity;

/** Node waits for a terminal that has stopped taking output, and would then hear no key, no signal and no dying child. */
export function neverWaitForTerminal(): void {
  const { _handle } = stderr as { _handle?: { setBlocking?(blocking: boolean): void } };
  if (stderr.isTTY && process.platform !== 'win32') _handle?.setBlocking?.(false);
}

export function say(message: string): void {
  stderr.write(`${stderr.isTTY ? CLEAR_LINE : ''}${message}\n`);
}

/** Progress: one line that is redrawn on a terminal, and a line now and then in a log. */
export function showStatus(text: string): void {
  if (stderr.writableLength > 0 || performance.now() - statusAt < (stderr.isTTY ? 100 : 5000)) return;
  statusAt = performance.now();
  stderr.write(stderr.isTTY ? CLEAR_LINE + text.slice(0, (stderr.columns || 80) - 1) : `${text}\n`);
}

export function clearStatus(): void {
  if (stderr.isTTY) stderr.write(CLEAR_LINE);
}

/** A heading over aligned pairs of label and text. */
export function listing(heading: string, pairs: string[][]): string {
  const width = Math.max(...pairs.map(([label]) => label.length));
  return [heading, ...pairs.map(([label, text]) => `  ${label.padEnd(width)}  ${text}`.trimEnd())].join('\n');
}
