import type { ModbusSettings } from '../../../shared/settings/bench/modbus.ts';
import { Backlog } from '../exchange/backlog.ts';
import type { Take, Turn } from '../exchange/turn.ts';
import type { Reader } from '../exchange/wire.ts';
import { characterMs } from '../transport/serial.ts';
import type { Bus } from './bus.ts';
import type { Call } from './call.ts';
import { replyTo, type Carrier, type Reply } from './carrier.ts';
import { rtuFrameAt, scanner, withCrc, withoutCrc } from './frames.ts';
import type { Markers } from './markers.ts';

/** The silence between two frames: in characters, and its least length at high baud rates. */
const GAP = 3.5;
const LEAST_GAP_MS = 1.75;

/**
 * Modbus RTU, where replies to different requests can look alike. While such a reply may still come, late or
 * doubled, the request waits until a marker has been answered.
 */
export class RtuCarrier implements Carrier {
  readonly reader: Reader<Reply>;
  private readonly backlog = new Backlog<Call>();
  private readonly characterMs: number;
  private answered?: Call;
  /** Whether the adapter gives back what is sent. It matters for functions 5 and 6, whose reply is the request itself. */
  private echoes?: boolean;
  /** The latest request, until it has come back. */
  private unechoed?: Buffer;

  constructor(
    private readonly settings: ModbusSettings,
    private readonly bus: Bus,
    private readonly markers: Markers,
  ) {
    this.characterMs = characterMs(settings.baudRate);
    const sentAt = (bytes: Buffer) =>
      bus.sent?.equals(bytes.subarray(0, bus.sent.length)) ? bus.sent : undefined;
    const frames = scanner((bytes) => sentAt(bytes) ?? rtuFrameAt(bytes), this.hear.bind(this));
    this.reader = {
      push: frames.push,
      reset: () => (frames.reset(), markers.reset(), (this.echoes = undefined)),
    };
  }

  async attempt(turn: Turn<Reply>, call: Call, urgent: boolean): Promise<Buffer | undefined> {
    const anyReply = () => true;
    if (urgent && this.ambiguous(call)) await this.exchange(turn, call, anyReply);
    while (this.ambiguous(call)) {
      const { marker, hope } = this.markers.choose(call);
      // Only a double is to be feared then, and no marker can rule it out.
      if (hope === 'none' && !this.backlog.has(alike(call))) break;
      const heard = await this.exchange(turn, marker, ({ call }) => call);
      if (heard === undefined || heard === marker) this.markers.note(marker, heard === marker);
      // Finding out what the device lacks is no try of the request itself.
      if (!heard && (urgent || hope !== 'untried')) return undefined;
    }
    return this.exchange(turn, call, replyTo(call));
  }

  private hear(frame: Buffer): Reply | undefined | null {
    this.bus.busyUntil = performance.now();
    if (frame[0] !== this.settings.unitId) return null;
    const likeItsReply = frame[1] === 5 || frame[1] === 6;
    if (frame === this.unechoed && (!likeItsReply || (this.settings.echo ?? this.echoes))) {
      [this.echoes, this.unechoed] = [true, undefined];
      return null;
    }
    if (frame === this.bus.sent && !likeItsReply) return undefined;
    const message = withoutCrc(frame);
    const call = this.backlog.settle((owed) => owed.fits(message));
    this.answered = call ?? this.answered;
    return call && { call, message };
  }

  private ambiguous(call: Call): boolean {
    const { answered } = this;
    // A double of the latest reply is harmless to the very same request.
    return (
      this.backlog.has(alike(call)) ||
      (!!answered && alike(call)(answered) && !answered.message.equals(call.message))
    );
  }

  private async exchange<T>(turn: Turn<Reply>, call: Call, take: Take<Reply, T>): Promise<T | undefined> {
    const { bus } = this;
    // Without the gap a device takes two frames for one, and carries out neither.
    const free = bus.busyUntil + Math.max(LEAST_GAP_MS, GAP * this.characterMs);
    if (free > performance.now()) await turn.pauseUntil(free);
    turn.requireLive();
    const frame = (bus.sent = this.unechoed = withCrc(call.message));
    this.backlog.add(call);
    const reply = turn.exchange(frame, take);
    // After the write, so that a stall before it cannot shorten the gap.
    bus.busyUntil = performance.now() + frame.length * this.characterMs;
    return reply;
  }
}

const alike = (call: Call) => (other: Call) => other !== call && other.echo.equals(call.echo);
