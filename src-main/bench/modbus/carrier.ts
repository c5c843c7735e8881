import type { Turn } from '../exchange/turn.ts';
import type { Reader } from '../exchange/wire.ts';
import type { Call } from './call.ts';

export interface Reply {
  /** The request that it answers. */
  call: Call;
  message: Buffer;
}

/** Carries calls over one kind of link, and knows which reply belongs to which. */
export interface Carrier {
  readonly reader: Reader<Reply>;
  /** One try, which gives undefined if no reply came that is surely this call's. An urgent call waits for no other. */
  attempt(turn: Turn<Reply>, call: Call, urgent: boolean): Promise<Buffer | undefined>;
}

export const replyTo = (call: Call) => (reply: Reply) => (reply.call === call ? reply.message : undefined);
