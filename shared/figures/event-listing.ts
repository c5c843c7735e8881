// A journal's events as they are listed. Violations are those that the tally counts, so that the two always agree.
import { excess, violates } from '../rig/limits.ts';
import { exact } from '../wording/format.ts';
import type { JournalRecord, RecordOf } from '../formats/journal.ts';
import { violationCount, type Tally } from './tally.ts';
import { verdictOf } from './verdict.ts';
import { foreignTitle, verdictAmong } from '../wording/verdict.ts';
import type { LoggedEvent } from '../api/views.ts';
import { dateText } from '../wording/words.ts';
import { readingText } from '../wording/readings.ts';

export class EventListing {
  readonly events: LoggedEvent[] = [];
  private runs = 0;
  private violations = 0;
  /** The latest violation's entry, and by output the reading that was furthest beyond a limit in it. */
  private violation?: { event: LoggedEvent; worst: (number | undefined)[] };

  constructor(private readonly tally: Tally) {}

  /** Call it once the tally has taken the record. */
  take(record: JournalRecord): void {
    const { campaign, figures } = this.tally;
    if (record.type === 'event' && record.code !== 'violation') this.events.push(record);
    else if (record.type === 'sample' && violates(this.tally.outputs, record.outputs))
      this.takeBeyond(record.outputs);
    else if (record.type === 'start') this.takeStart(record);
    else if (record.type === 'end' && !figures.alarm) this.add('info', 'end', record.reason);
    else if (record.type === 'check' && record.check.on === 'bench') {
      const verdict = verdictOf(record.check);
      const words = verdictAmong(figures.standing ?? [], verdict, campaign.outputs);
      const whose = verdict.foreign ? `${foreignTitle(verdict.foreign.name)}. ` : '';
      this.add(verdict.passed ? 'info' : 'warning', 'verdict', whose + words);
    }
  }

  private add(level: LoggedEvent['level'], code: string, message: string): LoggedEvent {
    const event = { type: 'event' as const, t: this.tally.figures.seconds, level, code, message };
    this.events.push(event);
    return event;
  }

  private takeStart({ cycle, time }: RecordOf<'start'>): void {
    if (cycle) this.add('info', 'verify', `Verification begun, ${dateText(time)}.`);
    else if (this.runs > 0) this.add('info', 'resume', `Resumed, ${dateText(time)}.`);
    this.runs++;
  }

  private takeBeyond(readings: number[]): void {
    const { outputs, figures } = this.tally;
    if (!this.violation || violationCount(figures) > this.violations)
      this.violation = { event: this.add('warning', 'violation', ''), worst: [] };
    this.violations = violationCount(figures);
    const { event, worst } = this.violation;
    const parts = outputs.flatMap((output, j) => {
      const known = worst[j];
      if (excess(output, readings[j]) > (known === undefined ? 0 : excess(output, known)))
        worst[j] = readings[j];
      const [value, { name, unit, min, max = Infinity }] = [worst[j], output];
      if (value === undefined) return [];
      const limit =
        value > max ? `above its limit of ${exact(max, unit)}` : `below its limit of ${exact(min!, unit)}`;
      return `${name} reached ${readingText(value, output, 5)}, ${limit}`;
    });
    event.message = `Violation ${this.violations}: ${parts.join('; ')}.`;
  }
}
