import type { SafeOutcome } from '../../../shared/wording/safe-state.ts';
import { BenchError, type BenchInfo, type Reading, type Watch } from '../bench.ts';
import { TRIES, type Turn } from '../exchange/turn.ts';
import { LinkedBench, POLL_MS } from './linked.ts';
import type { Standing } from './read-back.ts';

/** Counts stay positive as an int16 too, and skip the zero that a restarted device holds. */
const BEATS = 32767;

/** Something that the safe sequence switches off, and that can be read. */
export interface Enable<Frame> {
  /** Whether arming switches it on. */
  armed: boolean;
  /** It may be neither on nor off. `shows` is a phrase for messages. */
  read(turn: Turn<Frame>): Promise<{ on: boolean; off: boolean; shows: string }>;
}

/** How a device's safe state can be seen. */
export interface Survey<Frame> {
  enables: Enable<Frame>[];
  /** Whether the safe sequence does more than go to the safe point. */
  switches: boolean;
  /** The parts of it that cannot be read back. */
  unread: string[];
}

/** What meeting a device has shown. */
export type Met = Pick<BenchInfo, 'watchdog' | 'warnings' | 'found'>;

/** Waits at the safe point, with the watchdog fed and the readings watched. */
export type Bide = (ms: number) => Promise<void>;

function wayOutOf<Frame>({ switches, unread }: Survey<Frame>): SafeOutcome {
  if (unread.length > 0) return { safeState: 'sent', detail: `${unread.join(' and ')} cannot be read back` };
  return { safeState: switches ? 'confirmed' : 'safe-point' };
}

/** Equipment that knows nothing of Tiptoe obeys any write, so the armed state is kept, and the enable watched, here. */
export abstract class MappedBench<Frame> extends LinkedBench<Frame> {
  private surveyed?: Survey<Frame>;
  private beat = 0;

  /** Must move nothing. */
  protected abstract meet(turn: Turn<Frame>, tries: number): Promise<Met>;
  /** Must move nothing. */
  protected abstract survey(turn: Turn<Frame>): Promise<Survey<Frame>>;
  /** Must have the safe point acknowledged before it enables anything. */
  protected abstract switchOn(
    turn: Turn<Frame>,
    watchdogMs: number,
    safePoint: number[],
    bide: Bide,
  ): Promise<void>;
  /** Throws if the device's own protection has acted. */
  protected abstract read(turn: Turn<Frame>): Promise<Reading>;
  protected abstract write(turn: Turn<Frame>, inputs: number[]): Promise<void>;
  protected abstract readInputs(turn: Turn<Frame>): Promise<Standing['inputs']>;

  get(): Promise<Reading> {
    return this.run((turn) => this.read(turn));
  }

  async requireEnabled(): Promise<void> {
    const [dropped] = await this.run((turn) => this.notOn(turn));
    if (dropped) throw new BenchError('tripped', `The bench's enable has dropped: ${dropped}.`);
  }

  /** The heartbeat's next count, where `top` is the most that it can hold. A single bit takes turns. */
  protected countBeat(top: number): number {
    return (this.beat = top > 1 ? (this.beat % Math.min(top, BEATS)) + 1 : 1 - this.beat);
  }

  protected async greet(turn: Turn<Frame>, tries: number): Promise<BenchInfo> {
    const met = await this.meet(turn, tries);
    const survey = (this.surveyed ??= await this.survey(turn));
    const enabled = survey.enables.length > 0 ? (await this.notOff(turn)).length > 0 : undefined;
    return { clock: 'real', ...met, wayOut: wayOutOf(survey), enabled };
  }

  protected async enable(
    turn: Turn<Frame>,
    watchdogMs: number,
    safePoint: number[],
    watch?: Watch,
  ): Promise<void> {
    const bide: Bide = async (ms) => {
      for (let [left, end] = [ms, performance.now() + ms]; left > 0; left = end - performance.now()) {
        await turn.pause(Math.ceil(Math.min(left, POLL_MS)));
        await this.write(turn, safePoint);
        watch?.(await this.read(turn));
      }
    };
    await this.switchOn(turn, watchdogMs, safePoint, bide);
    const deadline = performance.now() + this.patienceMs;
    for (let off; ([off] = await this.notOn(turn)).length > 0;) {
      if (performance.now() >= deadline)
        throw new BenchError('refused', `The bench did not switch on: ${off}.`);
      await bide(POLL_MS);
    }
  }

  protected async apply(turn: Turn<Frame>, inputs: number[]): Promise<void> {
    if (!this.lease) throw new BenchError('refused', 'Not sent: the bench is not armed.');
    await this.write(turn, inputs);
  }

  protected async readBack(turn: Turn<Frame>) {
    const survey = (this.surveyed ??= await this.survey(turn));
    const stillOn = await this.notOff(turn);
    const inputs = await this.readInputs(turn);
    // A drive that is switched off stands still, whatever its demand.
    const otherRest = survey.switches && stillOn.length === 0 ? inputs.map(() => 0) : undefined;
    return { inputs, stillOn, otherRest, wayOut: wayOutOf(survey) };
  }

  /** Whether the device answers `ask`. A failure counts only if the link is good after it, and only twice running. */
  protected async answers(turn: Turn<Frame>, ask: () => Promise<unknown>): Promise<boolean> {
    for (let attempt = 0; attempt < 2; attempt++)
      try {
        await ask();
        return true;
      } catch (error) {
        if (!(error instanceof BenchError)) throw error;
        await this.meet(turn, TRIES);
      }
    return false;
  }

  private notOn(turn: Turn<Frame>): Promise<string[]> {
    return this.notAt(
      turn,
      'on',
      this.surveyed!.enables.filter(({ armed }) => armed),
    );
  }

  private notOff(turn: Turn<Frame>): Promise<string[]> {
    return this.notAt(turn, 'off', this.surveyed!.enables);
  }

  private async notAt(turn: Turn<Frame>, wanted: 'on' | 'off', enables: Enable<Frame>[]): Promise<string[]> {
    const others: string[] = [];
    for (const enable of enables) {
      const position = await enable.read(turn);
      if (!position[wanted]) others.push(position.shows);
    }
    return others;
  }
}
