import { Argument, Option, type Command } from 'commander';
import {
  DEFAULT_BAUD_RATE,
  simulatorNames,
  type SimulatorName,
} from '../../../shared/settings/bench/schema.ts';
import { certificateInWords, sameFingerprint } from '../../../shared/api/commissioning.ts';
import { InputError } from '../../../shared/basics/errors.ts';
import { isReadBack, safeStateInWords } from '../../../shared/wording/safe-state.ts';
import { checkBench, listPorts, serveSimulator } from '../../service/benches.ts';
import { makeSourceSafe, readSettings, rigIn } from '../../service/campaigns.ts';
import { listNeeds, signalsInFile, trustServer } from '../../service/devices.ts';
import { askForAccess } from './access.ts';
import { orFailureAsJson } from './json.ts';
import { benchFigures, benchSummary } from './summary.ts';
import { wholeNumber } from './options.ts';
import { say } from './terminal.ts';

interface BenchOptions {
  address: string;
  baudRate: number;
  clock: 'real' | 'step';
  periodMs: number;
  seed: number;
}

export function addBenchCommands(program: Command): void {
  program
    .command('ports')
    .description('list the serial ports')
    .action(async () => {
      const { ports, note } = await listPorts();
      for (const { path, description } of ports) console.log(`${path}\t${description}`);
      if (ports.length === 0) say('No serial ports were found.');
      if (note) say(note);
    });

  program
    .command('check')
    .description("connect to a campaign's bench and read it, without moving anything")
    .argument('<campaign.json>', 'the settings')
    .option('--json', 'print what was read as JSON')
    .action((file: string, { json }: { json?: boolean }) =>
      orFailureAsJson(json, { ok: false }, async () => {
        const campaign = readSettings(file);
        await askForAccess(campaign.bench);
        const checked = await checkBench(campaign).catch((error: unknown) => {
          throw error instanceof InputError ? new InputError(`${file}: ${error.message}`) : error;
        });
        console.log(json ? JSON.stringify(benchFigures(campaign, checked)) : benchSummary(campaign, checked));
        for (const warning of checked.warnings) say(`Warning: ${warning}`);
      }),
    );

  program
    .command('safe')
    .description('put a bench in its safe state, whatever state it is in, and read that back')
    .argument('<source>', "the settings, or a campaign's folder")
    .action(async (source: string) => {
      // No device waits for another's password.
      let outcome = await makeSourceSafe(source);
      if (outcome.safeState === 'unconfirmed' && (await askForAccess(rigIn(source).bench)))
        outcome = await makeSourceSafe(source);
      if (isReadBack(outcome.safeState)) return console.log(safeStateInWords(outcome));
      say(`ALARM: ${safeStateInWords(outcome)}`);
      process.exitCode = 1;
    });

  program
    .command('signals')
    .description('list the signals of an A2L or a DBC file')
    .argument('<file>', 'the file')
    .argument('[words...]', 'list only signals with this in their name or description')
    .action(async (file: string, words: string[]) => {
      const { choices } = await signalsInFile(file, words.join(' '), Infinity);
      const rows = choices.map(({ signal, unit, min, max, detail, unusable, unwritable }) => {
        const use = unusable ? `unusable: it ${unusable}` : unwritable ? 'read-only' : '';
        return [signal, unit, min, max, use, detail]
          .map((cell) => String(cell ?? '').replace(/\p{Cc}+/gu, ' '))
          .join('\t');
      });
      console.log(['name\tunit\tmin\tmax\tnote\tdescription', ...rows].join('\n'));
    });

  program
    .command('trust')
    .description("trust the certificates of a campaign's OPC UA servers, on this computer")
    .argument('<source>', "the settings, or a campaign's folder")
    .option('--fingerprint <sha256...>', 'trust those with these fingerprints, without asking')
    .action(async (source: string, { fingerprint = [] }: { fingerprint?: string[] }) => {
      const { bench } = rigIn(source);
      if (fingerprint.length === 0) await askForAccess(bench, { passwords: false });
      const unknown: string[] = [];
      for (const { device, need } of await listNeeds(bench, { mustAnswer: true })) {
        if (need.kind !== 'certificate') continue;
        const given = fingerprint.find((one) => sameFingerprint(one, need.fingerprint));
        if (given) await trustServer(device, given);
        else unknown.push(`${certificateInWords(need)} To trust it, give that with --fingerprint.`);
      }
      if (unknown.length > 0) throw new InputError(unknown.join('\n'));
      console.log('No server of this bench shows an unknown certificate.');
    });

  program
    .command('bench')
    .description('serve a simulator as a line-protocol bench, until interrupted')
    .addArgument(new Argument('<plant>', 'the simulator').choices(simulatorNames))
    .option(
      '--address <address>',
      'tcp://HOST:PORT (port 0 picks one) or a serial port',
      'tcp://127.0.0.1:5025',
    )
    .option('--baud-rate <rate>', 'the speed of a serial port', wholeNumber, DEFAULT_BAUD_RATE)
    .addOption(
      new Option('--clock <clock>', 'real keeps to the sample period; step answers at once')
        .choices(['step', 'real'])
        .default('step'),
    )
    .option('--period-ms <ms>', "the simulator's sample period, with --clock real", wholeNumber, 100)
    .option('--seed <seed>', 'the same seed gives the same sensor noise', wholeNumber, 1)
    .action(async (plant: SimulatorName, options: BenchOptions) => {
      const onLost = (reason: string) => {
        say(`tiptoe: ${reason}`);
        process.exit(1);
      };
      const served = await serveSimulator(plant, { ...options, onLost });
      console.log(served.address);
      say(`Serving ${plant} on a ${options.clock} clock. Ctrl+C ends it.`);
    });
}
