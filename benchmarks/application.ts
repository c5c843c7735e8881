// `tiptoe serve` in a process of its own, as a user runs it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { packageFile } from '../src-main/paths.ts';
import { connectTo, type Client } from './client.ts';

export interface Application {
  url: string;
  pid: number;
  ask: Client['ask'];
  close(): Promise<void>;
}

export async function startApplication(): Promise<Application> {
  const home = mkdtempSync(join(tmpdir(), 'tiptoe-'));
  const child = spawn(process.execPath, [packageFile('bin/tiptoe.mjs'), 'serve', '--home', home], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const url = String((await once(child.stdout, 'data'))[0]).trim();
  const { ask, hangUp } = await connectTo(url);
  return {
    url,
    pid: child.pid!,
    ask,
    async close() {
      hangUp();
      child.kill();
      await once(child, 'exit');
      rmSync(home, { recursive: true });
    },
  };
}
