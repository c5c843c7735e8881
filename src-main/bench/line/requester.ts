import { BenchError, tripped } from '../bench.ts';
import { TRIES, type Turn } from '../exchange/turn.ts';
import { encodeFrame, SEQ_COUNT, type Frame } from './frame.ts';
import { wordsOf } from './messages.ts';

/** Undefined means that the reply does not answer the request. */
export type ReadReply<T> = (body: string) => T | undefined;

/** The host's side of an exchange: a numbered request, sent again unchanged until it is answered. */
export class Requester {
  private nextSeq = 0;

  ask<T>(turn: Turn<Frame>, request: string, read: ReadReply<T>, tries = TRIES): Promise<T> {
    const seq = this.nextSeq;
    this.nextSeq = (seq + 1) % SEQ_COUNT;
    const [verb] = wordsOf(request);
    const take = (reply: Frame) => {
      if (reply.seq !== seq) return undefined;
      const [word] = wordsOf(reply.body);
      const text = reply.body.trim().slice(word.length).trim() || 'no reason given';
      if (word === 'ERR') throw new BenchError('refused', `The bench refused ${verb}: ${text}`);
      if (word === 'TRIP') throw tripped(text);
      turn.unfit = reply.body;
      return read(reply.body);
    };
    return turn.persist({ label: verb, tries, advice: 'check the baud rate and the CRC' }, () =>
      turn.exchange(encodeFrame({ seq, body: request }), take),
    );
  }
}
