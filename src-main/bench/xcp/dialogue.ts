// XCP on Ethernet (ASAM MCD-1 XCP): each packet follows its length and a counter. A reply does not say what it answers,
// so after any doubt SYNCH is sent as a marker: its reply is the one that cannot be mistaken.
import { Backlog } from '../exchange/backlog.ts';
import type { Turn } from '../exchange/turn.ts';
import type { Reader } from '../exchange/wire.ts';

export interface Reply {
  kind: 'marker' | 'answer';
  packet: Buffer;
}

export const [CONNECT, SYNCH] = [0xff, 0xfc];
export const [RESULT, ERROR] = [0xff, 0xfe];
const ERR_CMD_SYNCH = 0;
const HEADER = 4;
const LONGEST_PACKET = 0x2400;
/** A command's reply has at most 255 bytes, and some fill. */
const LONGEST_REPLY = 260;
const COUNTS = 0x10000;
/** A repeat comes soon after its original, or a counter has merely come round. */
const REMEMBERED = 8;

export class Dialogue implements Reader<Reply> {
  private rest: Buffer = Buffer.alloc(0);
  private backlog = new Backlog<Reply['kind']>();
  private count = 0;
  private recent: Buffer[] = [];
  /** Whether the ECU counts its packets. Only then can a doubled reply be told from the next one. */
  private counts = false;

  push(bytes: Buffer): (Reply | undefined)[] {
    const replies: (Reply | undefined)[] = [];
    for (this.rest = Buffer.concat([this.rest, bytes]); this.rest.length > HEADER;) {
      const length = this.rest.readUInt16LE();
      const isReply = this.rest[HEADER] >= ERROR;
      if (length === 0 || length > (isReply ? LONGEST_REPLY : LONGEST_PACKET)) {
        this.rest = Buffer.alloc(0);
        return [...replies, undefined];
      }
      if (this.rest.length < HEADER + length) break;
      const frame = this.rest.subarray(0, HEADER + length);
      this.rest = this.rest.subarray(frame.length);
      // Events, service requests and another tool's measurements are not Tiptoe's business.
      if (isReply) replies.push(this.replyOf(frame));
    }
    return replies;
  }

  reset(): void {
    [this.rest, this.backlog, this.recent] = [Buffer.alloc(0), new Backlog(), []];
  }

  /** Whether an earlier command may still be answered. */
  get inDoubt(): boolean {
    return this.backlog.has((owed) => owed === 'answer');
  }

  /** One try. Undefined if no reply came that is surely this command's. */
  async ask(turn: Turn<Reply>, command: Buffer): Promise<Buffer | undefined> {
    // An ECU that is not connected ignores SYNCH, so there any reply to CONNECT will do, and the marker follows it.
    while (command[0] !== CONNECT && this.inDoubt)
      if (!(await this.exchange(turn, Buffer.of(SYNCH), 'marker'))) return undefined;
    return this.exchange(turn, command, 'answer');
  }

  /** Sends before it returns. While `inDoubt`, the reply may be another command's. */
  async exchange(turn: Turn<Reply>, command: Buffer, kind: Reply['kind']): Promise<Buffer | undefined> {
    turn.requireLive();
    const header = Buffer.alloc(HEADER);
    header.writeUInt16LE(command.length);
    header.writeUInt16LE((this.count = (this.count + 1) % COUNTS), 2);
    this.backlog.add(kind);
    const packet = await turn.exchange(Buffer.concat([header, command]), (reply) =>
      reply.kind === kind ? reply.packet : undefined,
    );
    // A damaged length would otherwise swallow the replies to come.
    if (!packet) this.rest = Buffer.alloc(0);
    return packet;
  }

  private replyOf(frame: Buffer): Reply | undefined {
    const last = this.recent.at(-1);
    if (this.counts && this.recent.some((earlier) => earlier.equals(frame))) return undefined;
    if (last && frame.readUInt16LE(2) === (last.readUInt16LE(2) + 1) % COUNTS) this.counts = true;
    this.recent = [...this.recent, frame].slice(-REMEMBERED);
    const packet = frame.subarray(HEADER);
    const kind = packet[0] === ERROR && packet[1] === ERR_CMD_SYNCH ? 'marker' : 'answer';
    return this.backlog.settle((owed) => owed === kind) && { kind, packet };
  }
}
