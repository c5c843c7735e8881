// Commands to `tiptoe serve`, over the socket that its page uses.
import { once } from 'node:events';
import { WebSocket } from 'ws';
import type { CommandName, InputOf, Outcome, ResultOf } from '../shared/api/commands.ts';

export interface Client {
  ask<Name extends CommandName>(name: Name, input: InputOf<Name>): Promise<ResultOf<Name>>;
  hangUp(): void;
}

/** `url` is the address that the command prints. */
export async function connectTo(url: string): Promise<Client> {
  const { origin, host, hash } = new URL(url);
  const socket = new WebSocket(`ws://${host}/api/${hash.split('=')[1]}`, { origin });
  await once(socket, 'open');
  const answers = new Map<string, (outcome: string) => void>();
  socket.on('message', (data: Buffer) => {
    const space = data.indexOf(' ');
    answers.get(data.toString('utf8', 0, space))?.(data.toString('utf8', space));
  });
  return {
    async ask<Name extends CommandName>(name: Name, input: InputOf<Name>) {
      const id = String(answers.size);
      socket.send(`${id} ${name} ${JSON.stringify(input)}`);
      const text = await new Promise<string>((answer) => answers.set(id, answer));
      const outcome = JSON.parse(text) as Outcome<ResultOf<Name>>;
      if ('error' in outcome) throw new Error(outcome.error);
      return outcome.result;
    },
    hangUp: () => socket.terminate(),
  };
}
