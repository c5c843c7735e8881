// modbus-serial builds each request and interprets its reply, but is kept away from the link. Its own ports give
// a late RTU reply to whichever request is waiting, and leave a request pending when they close.
import { EventEmitter } from 'node:events';
import type ModbusRTU from 'modbus-serial';
import { messageOf } from '../../../shared/errors.ts';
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
    unitId: number,
    private readonly request: Request,
  ) {
    const { table, address, count, data } = request;
    const where = count === 1 ? `register ${address}` : `registers ${address} to ${address + count - 1}`;
    this.label = `the ${data ? 'write' : 'read'} of ${table} ${where}`;
    const done = (error: Error | null, result?: object) => {
      this.outcome = error ?? (result as { buffer?: Buffer }).buffer ?? Buffer.alloc(0);
    };
    const client = new Client(this.port);
    client.open();
    if (!data) client[table === 'input' ? 'writeFC4' : 'writeFC3'](unitId, address, count, done);
    else if (count === 1) client.writeFC6(unitId, address, data.readUInt16BE(), done);
    else {
      const words = Array.from({ length: count }, (_, i) => data.readUInt16BE(2 * i));
      client.writeFC16(unitId, address, words, done);
    }
  }

  /** How a normal reply begins. That of a read does not say which registers it holds. */
  get echo(): Buffer {
    const { message, request } = this;
    return request.data ? message.subarray(0, 6) : Buffer.of(message[0], message[1], 2 * request.count);
  }

  fits(reply: Buffer): boolean {
    const { echo } = this;
    return reply[1] & EXCEPTION
      ? reply[0] === echo[0] && reply[1] === (echo[1] | EXCEPTION)
      : echo.equals(reply.subarray(0, echo.length));
  }

  /** The registers read, none for a write, or why it is worth asking again. Throws on a refusal. */
  interpret(reply: Buffer): Buffer | string {
    this.port.emit('data', withCrc(reply));
    const { outcome } = this;
    if (!(outcome instanceof Error)) return outcome;
    if (!(reply[1] & EXCEPTION) || TRANSIENT_EXCEPTIONS.includes(reply[2])) return outcome.message;
    throw new BenchError('refused', `The bench refused ${this.label}: ${outcome.message}.`);
  }
}
