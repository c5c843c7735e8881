// `run` and `resume`: a campaign at the terminal.
import type { Campaign } from '../../../shared/campaign.ts';
import { duration, quantity } from '../../../shared/format.ts';
import type { Figures } from '../../../shared/tally.ts';
import type { Prepared } from '../../service/campaigns.ts';
import { summary } from './summary.ts';
import { clearStatus, confirm, interactive, listenToKeys, say, showStatus } from './terminal.ts';

const SIGNALLED = 130;
/** Time left goes by the pace of this many of the latest sections, since planning slows as data grows. */
const PACE_SECTIONS = 20;

function progressMeter({ initialSections, sections, outputs }: Campaign) {
  const times: number[] = [];
  let known = -1;
  return (figures: Figures, readings: number[]) => {
    const done = figures.initial + figures.explored;
    if (done !== known) times.push(performance.now());
    known = done;
    const recent = times.slice(-PACE_SECTIONS);
    const pace = (recent[recent.length - 1] - recent[0]) / (recent.length - 1) / 1000;
    const parts = [
      figures.explored > 0
        ? `Section ${figures.explored}/${sections}`
        : `Initial section ${figures.initial}/${initialSections}`,
      ...(pace >= 0 ? [`${duration(pace * (initialSections + sections - done))} left`] : []),
      `violations ${figures.seenViolations + figures.otherViolations}`,
      ...outputs.map(({ name, unit }, j) => `${name} ${quantity(readings[j], unit)}`),
    ];
    showStatus(parts.join(' | '));
  };
}

/** Returns the exit status. */
export async function runAtTerminal(
  prepared: Prepared,
  folder: string,
  { yes }: { yes?: boolean },
): Promise<number> {
  const { campaign, preflight } = prepared;
  for (const warning of preflight.warnings) say(`Warning: ${warning}`);
  if (
    interactive &&
    !yes &&
    preflight.clock === 'real' &&
    !(await confirm(`Arm the bench and start "${campaign.name}"?`))
  ) {
    await prepared.cancel();
    say('Nothing was armed.');
    return SIGNALLED;
  }

  const progress = progressMeter(campaign);
  const { run, done } = prepared.start((record) => {
    if (record.type === 'sample') progress(run.figures, record.outputs);
    if (record.type !== 'event' || record.code === 'preflight') return;
    say(
      { info: '', warning: 'Warning: ', alarm: interactive ? '\x07ALARM: ' : 'ALARM: ' }[record.level] +
        record.message,
    );
  });

  let signalled = false;
  const interrupt = () => {
    if (signalled) run.emergencyStop('Interrupted twice: the bench was sent straight to its safe state.');
    else run.stop();
    signalled = true;
  };
  process.on('SIGINT', interrupt);
  // Whoever sends these will not wait for the way home.
  for (const signal of ['SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGBREAK'])
    process.on(signal, () => {
      signalled = true;
      run.emergencyStop(`Ended by ${signal}: the bench was sent straight to its safe state.`);
    });
  process.on('uncaughtException', (error) =>
    run.emergencyStop(`Tiptoe met an error of its own: ${error.message}`),
  );
  if (interactive) say('Keys: space = emergency stop, p = pause, c = continue, s or Ctrl+C = stop');
  const releaseKeys = listenToKeys({
    ' ': () => run.emergencyStop(),
    p: () => run.pause(),
    c: () => run.continue(),
    s: interrupt,
    '\x03': interrupt,
  });

  const ending = await done;
  releaseKeys();
  clearStatus();
  console.log(summary(campaign, run.figures, ending));
  if (ending.outcome !== 'finished')
    say(`The data is kept. To go on: tiptoe resume ${JSON.stringify(folder)}`);
  if (ending.outcome === 'failed' || !ending.safeConfirmed) return 1;
  return signalled ? SIGNALLED : Number(ending.outcome === 'emergency');
}
