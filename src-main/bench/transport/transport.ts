import { tcpEndpoint, udpEndpoint } from '../../../shared/settings/bench/link.ts';
import { takingTurns } from '../../../shared/basics/turns.ts';
import { BenchError } from '../bench.ts';
import type { Connect, Connection, Listener } from './connection.ts';
import { connectSerial, type SerialFormat } from './serial.ts';
import { connectTcp } from './tcp.ts';
import { connectUdp } from './udp.ts';

/** Bytes to and from a bench, whatever the protocol. It can be opened again after a close or a loss. */
export class Transport {
  private connection?: Connection;
  private listener?: Listener;
  /** Opening and closing take turns: a serial port stays locked until its close has finished. */
  private readonly inTurn = takingTurns();

  constructor(
    readonly address: string,
    private readonly connect: Connect,
  ) {}

  get isOpen(): boolean {
    return this.connection !== undefined;
  }

  /** `listener` hears only the current connection, and of its loss once. A `close` is no loss. */
  listen(listener: Listener): void {
    this.listener = listener;
  }

  /** Does nothing if already open. */
  open(): Promise<void> {
    return this.inTurn(async () => {
      if (this.connection) return;
      let made: Connection | undefined = undefined;
      const isCurrent = () => made !== undefined && made === this.connection;
      made = await this.connect({
        data: (bytes) => {
          if (isCurrent()) this.listener?.data(bytes);
        },
        lost: (reason) => {
          if (!isCurrent()) return;
          const closing = this.drop();
          void this.inTurn(() => closing);
          this.listener?.lost(reason);
        },
      });
      this.connection = made;
    });
  }

  write(bytes: Uint8Array): void {
    if (!this.connection) throw new BenchError('link', `The link to ${this.address} is not open.`);
    this.connection.write(bytes);
  }

  /** Never throws. */
  close(): Promise<void> {
    const closing = this.drop();
    // The second drop catches an open that is still under way.
    return this.inTurn(() => closing.then(() => this.drop()));
  }

  private async drop(): Promise<void> {
    const { connection } = this;
    this.connection = undefined;
    await connection?.close();
  }
}

export function createTransport({ address, ...format }: { address: string } & SerialFormat): Transport {
  const [tcp, udp] = [tcpEndpoint(address), udpEndpoint(address)];
  return new Transport(address, (listener) => {
    if (tcp) return connectTcp(address, tcp, listener);
    return udp ? connectUdp(address, udp, listener) : connectSerial(address, format, listener);
  });
}
