import { spawn } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { mockBench } from './bench-mock.js';
import { hill, hillSettings } from './campaigns.js';
import { scratchFolder } from './folders.js';

export const TIPTOE = fileURLToPath(new URL('../../bin/tiptoe.mjs', import.meta.url));

/** Starts a program that ends with the test at the latest. `done` gives its exit status and output. */
export function launch(command, args, options) {
  const child = spawn(command, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  const output = { stdout: '', stderr: '' };
  for (const name in output) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  onTestFinished(() => void child.kill('SIGKILL'));
  return {
    child,
    output,
    done: new Promise((resolve) => child.on('close', (code) => resolve({ code, ...output }))),
  };
}

export const startTiptoe = (...args) => launch(process.execPath, [TIPTOE, ...args]);
export const tiptoe = (...args) => startTiptoe(...args).done;

export const journalOf = (folder) =>
  readFileSync(join(folder, 'journal.jsonl'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

/** The hill, but settled whenever it is at its safe point, as a rig is some time after SAFE. */
export function restingHill() {
  const plant = hill();
  return (u) => (u[0] === 3 && u[1] === 0 && plant(u), plant(u));
}

export const hillBench = (options) =>
  mockBench({ inputs: ['a', 'b'], outputs: ['p'], step: restingHill(), rest: [3, 0], ...options });

/** A settings file for the hill at `address`, and a place for its campaign. */
export function hillFiles(address, changes) {
  const folder = scratchFolder();
  const file = join(folder, 'settings.json');
  writeFileSync(
    file,
    JSON.stringify(hillSettings({ bench: { driver: 'line', address }, ...changes }), null, 2),
  );
  return { folder, file, out: join(folder, 'run') };
}
