// modbus-serial builds each request and interprets its reply, but is kept away from the link. Its own ports give
// a late RTU reply to whichever request is waiting, and leave a request pending when they close.
import { EventEmitter } from 'node:events';
import type ModbusRTU from 'modbus-serial';
import { holdsBits, tableNouns, type ModbusSettings } from '../../../shared/settings/bench/modbus.ts';
import { messageOf } from '../../../shared/basics/errors.ts';
import { BenchError } from '../bench.ts';
import { EXCEPTION, withCrc, withoutCrc } from './frames.ts';
import type { Request } from './registers.ts';

export type Library = typeof ModbusRTU;

export async function loadLibrary(): Promise<Library> {
  try {
    return (await import('modbus-serial')).default;
  } catch (error) {
    throw new BenchError('link', `Modbus is unavailable: modbus-serial did not load. ${messageOf(error)}`);
  }
}

/** Acknowledge, busy, and a gateway's silent target: none is the device's last word. */
const TRANSIENT_EXCEPTIONS = [5, 6, 11];
const ILLEGAL_FUNCTION = 1;

const READS = { coil: 'writeFC1', discrete: 'writeFC2', holding: 'writeFC3', input: 'writeFC4' } as const;
const ALTERNATIVES: Record<number, string | undefined> = {
  5: '"coilFunction" to 15',
  6: '"writeFunction" to 16',
  15: '"coilFunction" to 5',
  16: '"writeFunction" to 6',
};

/** One request, however often it is sent. */
export class Call {
  readonly label: string;
  message: Buffer = Buffer.alloc(0);
  private outcome: Buffer | Error = Buffer.alloc(0);
  private readonly port = Object.assign(new EventEmitter(), {
    isOpen: true,
    open: (done: () => void) => done(),
    write: (frame: Buffer) => void (this.message = withoutCrc(frame)),
  });

  constructor(
    Client: Library,
    { unitId, writeFunction = 6, coilFunction = 5 }: ModbusSettings,
    readonly request: Request,
  ) {
    const { table, address, count, data } = request;
    const where = count === 1 ? ` ${address}` : `s ${address} to ${address + count - 1}`;
    this.label = `the ${data ? 'write' : 'read'} of ${tableNouns[table]}${where}`;
    const done = (error: Error | null, result?: object) => {
      this.outcome = error ?? (result as { buffer?: Buffer }).buffer ?? Buffer.alloc(0);
    };
    const client = new Client(this.port);
    client.open();
    const words = Array.from({ length: data ? count : 0 }, (_, i) => data!.readUInt16BE(2 * i));
    if (!data) client[READS[table]](unitId, address, count, done);
    else if (table === 'coil' && coilFunction === 5) client.writeFC5(unitId, address, words[0] > 0, done);
    else if (table === 'coil') client.writeFC15(unitId, address, words.map(Boolean), done);
    else if (count === 1 && writeFunction === 6) client.writeFC6(unitId, address, words[0], done);
    else client.writeFC16(unitId, address, words, done);
  }

  /** What to try if the device lacks this request's function. */
  get alternative(): string | undefined {
    const code = this.message[1];
    const setting = ALTERNATIVES[code];
    return setting && `If the device lacks function ${code}, set ${setting}.`;
  }

  /** How a normal reply begins. That of a read does not say which registers it holds. */
  get echo(): Buffer {
    const { message, request } = this;
    const bytes = holdsBits(request.table) ? Math.ceil(request.count / 8) : 2 * request.count;
    return request.data ? message.subarray(0, 6) : Buffer.of(message[0], message[1], bytes);
  }

  fits(reply: Buffer): boolean {
    const { echo } = this;
    return reply[1] & EXCEPTION
      ? reply[0] === echo[0] && reply[1] === (echo[1] | EXCEPTION)
      : echo.equals(reply.subarray(0, echo.length));
  }

  /** The registers read, with a word for each bit, none for a write, or why it is worth asking again. Throws on a refusal. */
  interpret(reply: Buffer): Buffer | string {
    this.port.emit('data', withCrc(reply));
    const { outcome } = this;
    const { table, count, data } = this.request;
    const bit = (i: number) => [0, (reply[3 + (i >> 3)] >> (i & 7)) & 1];
    if (!(outcome instanceof Error))
      return holdsBits(table) && !data
        ? Buffer.from(Array.from({ length: count }, (_, i) => bit(i)).flat())
        : outcome;
    if (!(reply[1] & EXCEPTION) || TRANSIENT_EXCEPTIONS.includes(reply[2])) return outcome.message;
    const hint = reply[2] === ILLEGAL_FUNCTION && this.alternative ? ` ${this.alternative}` : '';
    throw new BenchError('refused', `The bench refused ${this.label}: ${outcome.message}.${hint}`);
  }
}
