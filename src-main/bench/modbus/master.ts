import { tcpEndpoint } from '../../../shared/bench-link.ts';
import type { ModbusSettings } from '../../../shared/bench-modbus.ts';
import { BenchError } from '../bench.ts';
import { TRIES, type Turn } from '../exchange/turn.ts';
import { Call, loadLibrary, type Library } from './call.ts';
import type { Carrier, Reply } from './carrier.ts';
import type { Request } from './registers.ts';
import { RtuCarrier } from './rtu.ts';
import { TcpCarrier } from './tcp.ts';

const READ_HOLDING = 3;
const advice = 'check the baud rate, the parity and the unit id';

/** The host's side of Modbus, on either kind of link. */
export class Master {
  readonly carrier: Carrier;
  private library?: Library;

  constructor(private readonly settings: ModbusSettings) {
    const { address, baudRate } = settings;
    this.carrier = tcpEndpoint(address)
      ? new TcpCarrier()
      : new RtuCarrier(baudRate, (call) => this.marker(call));
  }

  async load(): Promise<void> {
    this.library ??= await loadLibrary();
  }

  prepare(request: Request): Call {
    if (!this.library) throw new BenchError('link', `The link to ${this.settings.address} is not open.`);
    return new Call(this.library, this.settings.unitId, request);
  }

  ask(turn: Turn<Reply>, request: Request, tries = TRIES): Promise<Buffer> {
    const call = this.prepare(request);
    return turn.persist({ label: call.label, tries, advice }, () => this.attempt(turn, call, false));
  }

  /** Every call goes out in every round, until it is confirmed: one that fails must not hold back the rest. */
  async insist(turn: Turn<Reply>, calls: Call[], tries: number): Promise<void> {
    const left = new Set(calls);
    let refusal: BenchError | undefined;
    const rounds = Math.max(TRIES, Math.ceil(tries / calls.length));
    await turn.persist({ label: 'the writes of its safe state', tries: rounds, advice }, async () => {
      for (const call of left)
        try {
          if (await this.attempt(turn, call, true)) left.delete(call);
        } catch (error) {
          if (!(error instanceof BenchError && error.kind === 'refused')) throw error;
          refusal ??= error;
          left.delete(call);
        }
      return left.size === 0 || undefined;
    });
    if (refusal) throw refusal;
  }

  private async attempt(turn: Turn<Reply>, call: Call, urgent: boolean): Promise<Buffer | undefined> {
    const reply = await this.carrier.attempt(turn, call, urgent);
    const outcome = reply && call.interpret(reply);
    if (typeof outcome !== 'string') return outcome;
    turn.unfit = outcome;
    await turn.pause(this.settings.timeoutMs);
    return undefined;
  }

  /** Uses another function than `call`, so that even an exception in reply will serve. */
  private marker(call: Call): Call {
    const table = call.message[1] === READ_HOLDING ? 'input' : 'holding';
    const registers = [...Object.values(this.settings.inputs), ...Object.values(this.settings.outputs)];
    const { address } = registers.find((register) => register.table === table) ?? registers[0];
    return this.prepare({ table, address, count: 1 });
  }
}
