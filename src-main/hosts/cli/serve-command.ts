import type { Command } from 'commander';
import { spawn } from 'node:child_process';
import { setFlagsFromString } from 'node:v8';
import { InputError } from '../../../shared/basics/errors.ts';
import { BY_HAND, UNCONFIRMED } from '../../../shared/wording/safe-state.ts';
import { LITTLE_GARBAGE } from '../../service/campaigns.ts';
import { Service } from '../../service/service.ts';
import { serveWeb } from '../web/server.ts';
import { wholeNumber } from './options.ts';
import { onSignals, SIGNALLED } from '../signals.ts';
import { say } from './terminal.ts';

function openBrowser(url: string): void {
  const openers: Record<string, string[]> = {
    win32: ['rundll32', 'url.dll,FileProtocolHandler'],
    darwin: ['open'],
  };
  const [command, ...args] = openers[process.platform] ?? ['xdg-open'];
  spawn(command, [...args, url], { stdio: 'ignore', detached: true })
    .on('error', () => say('No browser could be started. Open the address by hand.'))
    .unref();
}

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('offer the application in a browser on this computer')
    .option('--port <port>', 'the port to listen on; 0 picks a free one', wholeNumber, 0)
    .option(
      '--home <folder>',
      'where campaigns are kept (default: TIPTOE_HOME, or Tiptoe in your home folder)',
    )
    .option('--open', 'start the browser')
    .action(async ({ port, home, open }: { port: number; home?: string; open?: boolean }) => {
      setFlagsFromString(LITTLE_GARBAGE);
      const service = new Service(home);
      const host = await serveWeb(service, port).catch((error: Error) => {
        throw new InputError(`--port ${port} cannot be used: ${error.message}`);
      });

      const leave = async (ended: Promise<boolean>) => {
        const safe = await ended;
        if (!safe) say(`ALARM: ${UNCONFIRMED} ${BY_HAND} "tiptoe safe" tries again.`);
        await Promise.all([service.close(), host.close()]);
        process.exit(safe ? SIGNALLED : 1);
      };
      onSignals({
        stop() {
          if (service.running)
            say(
              'Stopping the run: the bench goes back to its safe point first. Ctrl+C again is an emergency stop.',
            );
          void leave(service.stop());
        },
        emergencyStop(reason) {
          service.emergencyStop(reason);
          void leave(service.stop());
        },
      });

      console.log(host.url);
      say('Open this address in a browser. Whoever has it can move the bench. Ctrl+C ends Tiptoe.');
      if (open) openBrowser(host.url);
    });
}
