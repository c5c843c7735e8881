// `run` and `resume`: a campaign at the terminal.
import type { Campaign } from '../../../shared/campaign.ts';
import { duration, quantity } from '../../../shared/format.ts';
import { Pace } from '../../../shared/pace.ts';
import type { Figures } from '../../../shared/tally.ts';
import type { Prepared } from '../../service/campaigns.ts';
import { onSignals, SIGNALLED } from '../signals.ts';
import { summary } from './summary.ts';
import { clearStatus, confirm, interactive, listenToKeys, say, showStatus } from './terminal.ts';

const PREFIXES = { info: '', warning: 'Warning: ', alarm: interactive ? '\x07ALARM: ' : 'ALARM: ' };

const announce = (level: keyof typeof PREFIXES, message: string) => say(PREFIXES[level] + message);

function progressMeter(campaign: Campaign) {
  const { initialSections, sections, outputs } = campaign;
  const pace = new Pace(campaign);
  return (figures: Figures, readings: number[]) => {
    const left = pace.secondsLeft(figures, performance.now());
    const parts = [
      figures.explored > 0
        ? `Section ${figures.explored}/${sections}`
        : `Initial section ${figures.initial}/${initialSections}`,
      ...(left === undefined ? [] : [`${duration(left)} left`]),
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
  for (const record of prepared.records)
    if (record.type === 'event' && record.code === 'seed') announce(record.level, record.message);
  for (const warning of preflight.warnings) announce('warning', warning);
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
  let finishing = false;
  const { run, done } = prepared.start({
    onRecord(record) {
      if (record.type === 'sample') progress(run.figures, record.outputs);
      // Warnings from before arming, and the fault that halts a run, have been said already.
      if (record.type === 'event' && record.code !== 'preflight' && record.code !== run.fault?.code)
        announce(record.level, record.message);
    },
    onHalt: ({ message }) => announce('alarm', message),
    onProgress({ share, doing }) {
      if (!finishing) say('The bench is safe. Choosing the final model; Ctrl+C keeps the present one.');
      finishing = true;
      showStatus(`Final model ${Math.round(100 * share)}% | ${doing}`);
    },
  });

  const signals = onSignals(run);
  if (interactive) say('Keys: space = emergency stop, p = pause, c = continue, s or Ctrl+C = stop');
  const releaseKeys = listenToKeys({
    ' ': () => run.emergencyStop(),
    p: () => run.pause(),
    c: () => run.continue(),
    s: signals.interrupt,
    '\x03': signals.interrupt,
  });

  const ending = await done;
  releaseKeys();
  clearStatus();
  console.log(summary(campaign, run.figures, ending));
  if (ending.outcome !== 'finished')
    say(`The data is kept. To go on: tiptoe resume ${JSON.stringify(folder)}`);
  if (ending.outcome === 'failed' || !ending.safeConfirmed) return 1;
  return signals.signalled ? SIGNALLED : Number(ending.outcome === 'emergency');
}
