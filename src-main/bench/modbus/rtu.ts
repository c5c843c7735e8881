import { Backlog } from '../exchange/backlog.ts';
import type { Take, Turn } from '../exchange/turn.ts';
import type { Call } from './call.ts';
import { replyTo, type Carrier, type Reply } from './carrier.ts';
import { rtuFrameAt, scanner, withCrc, withoutCrc } from './frames.ts';

const BITS_PER_CHARACTER = 11;
/** The silence between two frames: in characters, and its least length at high baud rates. */
const GAP = 3.5;
const LEAST_GAP_MS = 1.75;

/**
 * Modbus RTU, where replies to different requests can look alike. While such a reply may still come, late or
 * doubled, the request waits until a marker has been answered: a harmless read whose reply looks different.
 */
export class RtuCarrier implements Carrier {
  private readonly backlog = new Backlog<Call>();
  private readonly characterMs: number;
  private answered?: Call;
  private busyUntil = -Infinity;

  readonly reader = scanner(rtuFrameAt, (frame): Reply | undefined => {
    this.busyUntil = performance.now();
    const message = withoutCrc(frame);
    const call = this.backlog.settle((owed) => owed.fits(message));
    this.answered = call ?? this.answered;
    return call && { call, message };
  });

  constructor(
    baudRate: number,
    private readonly markerFor: (call: Call) => Call,
  ) {
    this.characterMs = (1000 * BITS_PER_CHARACTER) / baudRate;
  }

  async attempt(turn: Turn<Reply>, call: Call, urgent: boolean): Promise<Buffer | undefined> {
    const anyReply = () => true;
    if (urgent && this.ambiguous(call)) await this.exchange(turn, call, anyReply);
    while (this.ambiguous(call))
      if (!(await this.exchange(turn, this.markerFor(call), anyReply))) return undefined;
    return this.exchange(turn, call, replyTo(call));
  }

  private ambiguous(call: Call): boolean {
    const { answered } = this;
    const alike = (other: Call) => other !== call && other.echo.equals(call.echo);
    // A double of the latest reply is harmless to the very same request.
    return (
      this.backlog.has(alike) || (!!answered && alike(answered) && !answered.message.equals(call.message))
    );
  }

  private async exchange<T>(turn: Turn<Reply>, call: Call, take: Take<Reply, T>): Promise<T | undefined> {
    // Without the gap a device takes two frames for one, and carries out neither.
    const wait = this.busyUntil + Math.max(LEAST_GAP_MS, GAP * this.characterMs) - performance.now();
    if (wait > 0) await turn.pause(Math.ceil(wait));
    turn.requireLive();
    const frame = withCrc(call.message);
    this.backlog.add(call);
    this.busyUntil = performance.now() + frame.length * this.characterMs;
    return turn.exchange(frame, take);
  }
}
