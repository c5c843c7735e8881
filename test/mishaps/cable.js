import { BenchError } from '../../src-main/bench/bench.ts';
import { Transport } from '../../src-main/bench/transport/transport.ts';
import { after, time } from './fake-time.js';

const LATENCY_MS = 1;
const UNASKED_MS = 20;

/** A link to `answer` that keeps the order of what it carries. `answer.unasked()` is what the device sends by itself.
 * `cut()` is a connection that the other side closes. */
export function cable(answer, has) {
  let live;
  const connect = async (listener) => {
    if (has('unplugged')) throw new BenchError('link', 'Cannot connect: it is unplugged.');
    const own = (live = { listener });
    const queues = { out: [], back: [] };
    const carry = (queue, ms, act) => {
      queue.push(act);
      queue.due = Math.max(queue.due ?? 0, time.now + ms);
      after(queue.due - time.now, () => live === own && queue.shift()(), true);
    };
    const reply = (bytes) =>
      carry(queues.back, has('late reply')?.size ?? LATENCY_MS, () => listener.data(bytes));
    const send = (texts) => {
      for (const text of texts) {
        const sent = Buffer.from(text);
        if (has('corrupt reply')) sent[0] ^= 0x80;
        if (!has('lost reply')) reply(has('doubled reply') ? Buffer.concat([sent, sent]) : sent);
      }
    };
    const arrive = (bytes) => send(answer(bytes));
    const speak = () => {
      if (live !== own) return;
      if (!has('only an echo')) send(answer.unasked());
      after(UNASKED_MS, speak, true);
    };
    if (answer.unasked) after(UNASKED_MS, speak, true);
    return {
      write(bytes) {
        // A two-wire adapter with nothing behind it any more.
        if (has('only an echo')) return reply(Buffer.from(bytes));
        if (has('lost request')) return;
        const late = has('late request')?.size ?? 0;
        if (late || queues.out.length > 0) carry(queues.out, late, () => arrive(Buffer.from(bytes)));
        else arrive(Buffer.from(bytes));
      },
      close: async () => void (live === own && (live = undefined)),
    };
  };
  return {
    transport: ({ address }) => new Transport(address, connect),
    cut: () => live?.listener.lost('it was unplugged'),
  };
}
