import type { Turn } from '../exchange/turn.ts';
import type { Call } from './call.ts';
import { replyTo, type Carrier, type Reply } from './carrier.ts';
import { scanner, TCP_HEADER, tcpFrameAt, withHeader } from './frames.ts';

const TRANSACTIONS = 65536;

/** Modbus TCP, where a reply carries its request's number. */
export class TcpCarrier implements Carrier {
  private transaction = 0;
  private call?: Call;

  readonly reader = scanner(tcpFrameAt, (frame): Reply | undefined | null => {
    const { call } = this;
    const message = frame.subarray(TCP_HEADER);
    if (message[0] !== this.unitId) return null;
    return frame.readUInt16BE() === this.transaction && call?.fits(message) ? { call, message } : undefined;
  });

  constructor(private readonly unitId: number) {}

  attempt(turn: Turn<Reply>, call: Call): Promise<Buffer | undefined> {
    // A job that was abandoned must not take the number from the one that overtook it.
    turn.requireLive();
    // Repeats keep the number, so that a slow reply to the first try still counts.
    if (call !== this.call) [this.call, this.transaction] = [call, (this.transaction + 1) % TRANSACTIONS];
    return turn.exchange(withHeader(this.transaction, call.message), replyTo(call));
  }
}
