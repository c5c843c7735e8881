// Time and memory for 5 of 2,000 channels from files of 1 GB.
import { spawn } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, rmSync, statSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Random } from '../src-main/numerics/random.ts';
import { largeMdf, largeTdms } from './large-recordings.js';

/** Makes the process say its peak memory as it ends. Node's own figure would include this one's, from before the fork. */
const REPORTER =
  'data:text/javascript,import fs from "node:fs";process.on("exit",()=>fs.writeSync(2,fs.readFileSync("/proc/self/status")))';

async function measured(...args: string[]): Promise<string> {
  const began = performance.now();
  const child = spawn(process.execPath, ['--import', REPORTER, 'bin/tiptoe.mjs', ...args], {
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  let said = '';
  child.stderr.setEncoding('utf8').on('data', (text) => (said += text));
  if (await new Promise((resolve) => child.on('close', resolve))) throw new Error(said);
  const peak = Number(/VmHWM:\s*(\d+)/.exec(said)?.[1]) / 1024;
  return `${args[0]} ${((performance.now() - began) / 1000).toFixed(1)} s, ${peak.toFixed(0)} MB`;
}

/** Four inputs that step, and an output that lags behind them. */
function rig(): () => number[] {
  const random = new Random(1);
  const row = [0, 0, 0, 0, 0];
  return () => {
    for (let i = 0; i < 4; i++) if (random.between(0, 1) < 0.05) row[i] = random.between(-1, 1);
    row[4] += 0.2 * (row[0] + row[1] * row[2] - 0.5 * row[3] - row[4]) + 0.01 * random.normal();
    return row;
  };
}

export async function recordings(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'tiptoe-recordings-'));
  const [file, model] = [join(folder, 'log'), join(folder, 'model.json')];
  const kinds: Record<string, () => Iterable<Uint8Array>> = {
    'MDF, sorted': () => largeMdf(rig(), 'sorted'),
    'MDF, unsorted': () => largeMdf(rig(), 'unsorted'),
    'MDF, transposed and deflated': () => largeMdf(rig(), 'deflated'),
    'TDMS, in 1,300 segments': () => largeTdms(rig(), false),
    'TDMS, interleaved': () => largeTdms(rig(), true),
  };
  try {
    for (const [kind, parts] of Object.entries(kinds)) {
      const descriptor = openSync(file, 'w');
      for (const part of parts()) writeSync(descriptor, part);
      closeSync(descriptor);
      const figures = [
        await measured('inspect', file),
        await measured('fit', file, '--inputs', 'c0,c499,c998,c1497', '--outputs', 'c1996', '--out', model),
        await measured('validate', model, file),
      ];
      console.log(`${kind} (${(statSync(file).size / 1e9).toFixed(2)} GB): ${figures.join('; ')}`);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
