// `tiptoe serve` in a process of its own, as a user runs it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { WebSocket } from 'ws';
import type { CommandName, InputOf, Outcome, ResultOf } from '../shared/api.ts';
import { packageFile } from '../src-main/paths.ts';

export interface Application {
  url: string;
  pid: number;
  ask<Name extends CommandName>(name: Name, input: InputOf<Name>): Promise<ResultOf<Name>>;
  close(): Promise<void>;
}

export async function startApplication(): Promise<Application> {
  const home = mkdtempSync(join(tmpdir(), 'tiptoe-'));
  const child = spawn(process.execPath, [packageFile('bin/tiptoe.mjs'), 'serve', '--home', home], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const url = String((await once(child.stdout, 'data'))[0]).trim();
  const { origin, host, hash } = new URL(url);
  const socket = new WebSocket(`ws://${host}/api/${hash.split('=')[1]}`, { origin });
  await once(socket, 'open');
  const answers = new Map<string, (outcome: string) => void>();
  socket.on('message', (data: Buffer) => {
    const space = data.indexOf(' ');
    answers.get(data.toString('utf8', 0, space))?.(data.toString('utf8', space));
  });
  return {
    url,
    pid: child.pid!,
    async ask<Name extends CommandName>(name: Name, input: InputOf<Name>) {
      const id = String(answers.size);
      socket.send(`${id} ${name} ${JSON.stringify(input)}`);
      const text = await new Promise<string>((answer) => answers.set(id, answer));
      const outcome = JSON.parse(text) as Outcome<ResultOf<Name>>;
      if ('error' in outcome) throw new Error(outcome.error);
      return outcome.result;
    },
    async close() {
      socket.terminate();
      child.kill();
      await once(child, 'exit');
      rmSync(home, { recursive: true });
    },
  };
}
