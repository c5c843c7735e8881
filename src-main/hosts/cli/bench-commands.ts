import { Argument, Option, type Command } from 'commander';
import { DEFAULT_BAUD_RATE, simulatorNames, type SimulatorName } from '../../../shared/bench-settings.ts';
import { isReadBack, safeStateInWords } from '../../../shared/safe-state.ts';
import { checkBench, listPorts, serveSimulator } from '../../service/benches.ts';
import { makeSourceSafe, readSettings } from '../../service/campaigns.ts';
import { benchSummary } from './summary.ts';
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
    .action(async (file: string) => {
      const campaign = readSettings(file);
      const checked = await checkBench(campaign);
      console.log(benchSummary(campaign, checked));
      for (const warning of checked.warnings) say(`Warning: ${warning}`);
    });

  program
    .command('safe')
    .description('put a bench in its safe state, whatever state it is in, and read that back')
    .argument('<source>', "the settings, or a campaign's folder")
    .action(async (source: string) => {
      const outcome = await makeSourceSafe(source);
      if (isReadBack(outcome.safeState)) return console.log(safeStateInWords(outcome));
      say(`ALARM: ${safeStateInWords(outcome)}`);
      process.exitCode = 1;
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
    .option('--baud-rate <rate>', 'for a serial port', wholeNumber, DEFAULT_BAUD_RATE)
    .addOption(
      new Option('--clock <clock>', 'step runs as fast as it is asked')
        .choices(['step', 'real'])
        .default('step'),
    )
    .option('--period-ms <ms>', 'one sample of the plant on a real clock', wholeNumber, 100)
    .option('--seed <seed>', 'of the sensor noise', wholeNumber, 1)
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
