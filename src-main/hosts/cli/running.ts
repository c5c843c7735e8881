// `run`, `resume` and `verify`: a campaign at the terminal.
import type { Campaign } from '../../../shared/settings/campaign.ts';
import { messageOf } from '../../../shared/basics/errors.ts';
import { inputPlanText, outputPlanText, endingsText } from '../../../shared/wording/arming.ts';
import { duration } from '../../../shared/wording/format.ts';
import type { Ending, JournalRecord, Sample } from '../../../shared/formats/journal.ts';
import { Pace, stageOf } from '../../../shared/figures/pace.ts';
import { benchNowInWords } from '../../../shared/wording/endings.ts';
import { isReadBack, safeStateOf } from '../../../shared/wording/safe-state.ts';
import { benchText, limitsText } from '../../../shared/wording/words.ts';
import { readingText } from '../../../shared/wording/readings.ts';
import { violationCount, type Figures } from '../../../shared/figures/tally.ts';
import {
  JOURNAL_CUT,
  STOPPED_CONNECTING,
  type BenchProcess,
  type Planning,
} from '../../service/campaigns.ts';
import { onSignals, SIGNALLED } from '../signals.ts';
import { atKeyboard, confirm, listenToKeys } from './keyboard.ts';
import { clearStatus, listing, neverWaitForTerminal, say, showStatus } from './terminal.ts';
import { methodOf } from '../../../shared/settings/methods.ts';

const PREFIXES = { info: '', warning: 'Warning: ', alarm: process.stderr.isTTY ? '\x07ALARM: ' : 'ALARM: ' };

const announce = (level: keyof typeof PREFIXES, message: string) => say(PREFIXES[level] + message);

type Read = Pick<Sample, 'outputs' | 'disturbances' | 'missing'>;

/** Monitors would not fit on the line. */
function readingsText({ outputs, disturbances = [] }: Campaign, read: Read): string {
  const values = [...read.outputs, ...(read.disturbances ?? [])];
  return [...outputs, ...disturbances]
    .map(
      (channel, j) =>
        `${channel.name} ${read.missing?.includes(channel.name) ? 'no value' : readingText(values[j], channel)}`,
    )
    .join(' | ');
}

function progressMeter(campaign: Campaign) {
  const pace = new Pace(campaign);
  return (figures: Figures, readings: Read) => {
    const left = pace.secondsLeft(figures, performance.now());
    const { what, done, of } = stageOf(campaign, figures);
    const parts = [
      `${what} ${done}/${of}`,
      ...(left === undefined ? [] : [`${duration(left)} left`]),
      `violations ${violationCount(figures)}`,
      readingsText(campaign, readings),
    ];
    showStatus(parts.join(' | '));
  };
}

/** Gives the function that puts each of the run's reports on the terminal. */
function narrator(run: BenchProcess, warned: string[]) {
  const { campaign } = run.checked;
  const progress = progressMeter(campaign);
  let [halted, finishing] = [false, false];
  return (records: JournalRecord[]) => {
    const { figures, fault, progress: choosing } = run.status;
    for (const record of records) {
      if (record.type === 'sample') progress(figures, record);
      // Any other safe state comes with a warning or an alarm.
      if (record.type === 'safe' && isReadBack(record.safeState))
        say(benchNowInWords(campaign, record.safeState));
      if (record.type === 'settling')
        showStatus(`Settling | ${duration(record.leftMs / 1000)} left | ${readingsText(campaign, record)}`);
      if (record.type !== 'event' || warned.includes(record.message)) continue;
      // A fault is said when it halts the run, which may be before its record is written.
      if (record.code !== fault?.code || !halted) announce(record.level, record.message);
      halted ||= record.code === fault?.code;
    }
    if (fault && !halted) announce('alarm', fault.message);
    halted ||= fault !== undefined;
    if (!choosing || figures.verifying) return;
    if (!finishing) say('The bench is done. Choosing the final model; Ctrl+C keeps the present one.');
    finishing = true;
    showStatus(`Final model ${Math.round(100 * choosing.share)}% | ${choosing.doing}`);
  };
}

export interface Outcome {
  /** The exit status. */
  status: number;
  /** Absent if nothing was armed. */
  ending?: Ending;
}

/** Of a run that was stopped before it began. Any other error is thrown on. */
function stoppedEarly(error: unknown, signalled = false): Outcome {
  if (!signalled && !messageOf(error).startsWith(STOPPED_CONNECTING)) throw error;
  say(messageOf(error));
  return { status: SIGNALLED };
}

/** Shows the settings that will run, and asks. */
function confirmArming(campaign: Campaign): Promise<boolean> {
  return confirm(
    listing(campaign.name, [
      ['Bench', benchText(campaign)],
      ...campaign.inputs.map((input) => [input.name, inputPlanText(input)]),
      ...(campaign.envelope ?? []).map((condition, n) => [n === 0 ? 'Envelope' : '', condition]),
      ...(campaign.disturbances ?? []).map((one) => [one.name, `Measure: ${limitsText(one)} expected`]),
      ...[...campaign.outputs, ...(campaign.monitors ?? [])].map((one) => [one.name, outputPlanText(one)]),
      ...(methodOf(campaign).looksAhead ? [['Peaks', endingsText(campaign)]] : []),
    ]),
    `Arm the bench and start "${campaign.name}"?`,
  );
}

interface TerminalOptions {
  yes?: boolean;
  planning?: Planning;
  /** Runs as long as the run does. */
  beside?: (over: AbortSignal) => void;
}

export async function runAtTerminal(
  run: BenchProcess,
  folder: string,
  { yes, planning, beside }: TerminalOptions,
): Promise<Outcome> {
  const prepared = await run.prepare(planning).catch(stoppedEarly);
  if ('status' in prepared) return prepared;
  const { campaign, preflight, records } = prepared;
  const lastStart = records.findLastIndex(({ type }) => type === 'start');
  records.forEach((record, k) => {
    if (record.type === 'event' && (record.code === 'seed' || (record.code === JOURNAL_CUT && k > lastStart)))
      announce(record.level, record.message);
  });
  for (const warning of preflight.warnings) announce('warning', warning);
  const attended = atKeyboard();
  if (attended && !yes && preflight.clock === 'real' && !(await confirmArming(campaign))) {
    await run.cancel();
    say('Nothing was armed.');
    return { status: SIGNALLED };
  }

  neverWaitForTerminal();
  const signals = onSignals({
    stop: () => void run.order({ name: 'stop' }),
    emergencyStop: (reason) => void run.order({ name: 'emergencyStop', reason }),
  });
  if (attended) say('Keys: space = emergency stop, p = pause, c = continue, s or Ctrl+C = stop');
  const releaseKeys = attended
    ? listenToKeys({
        emergency: () => void run.order({ name: 'emergencyStop' }),
        interrupt: signals.interrupt,
        letters: {
          p: () => void run.order({ name: 'pause' }),
          c: () => void run.order({ name: 'continue' }),
          s: signals.interrupt,
        },
      })
    : undefined;

  let ending: Ending;
  const over = new AbortController();
  try {
    const { done } = await run.start(narrator(run, preflight.warnings));
    beside?.(over.signal);
    ending = await done;
  } catch (error) {
    return stoppedEarly(error, signals.signalled);
  } finally {
    over.abort();
    releaseKeys?.();
    clearStatus();
  }
  const unconfirmed = safeStateOf(ending) === 'unconfirmed';
  if (unconfirmed) say(`To try the safe state again: tiptoe safe ${JSON.stringify(folder)}`);
  if (ending.outcome === 'failed' || unconfirmed) return { status: 1, ending };
  if (signals.signalled) return { status: SIGNALLED, ending };
  if (ending.outcome === 'emergency') return { status: 1, ending };
  return { status: run.status.stoppedFromOutside ? SIGNALLED : 0, ending };
}
