import { isRtu, type ModbusSettings } from '../../../shared/settings/bench/modbus.ts';
import { BenchError } from '../bench.ts';
import { insist } from '../exchange/insist.ts';
import { TRIES, type Turn } from '../exchange/turn.ts';
import type { Bus, Speaker } from './bus.ts';
import { Call, loadLibrary, type Library } from './call.ts';
import type { Carrier, Reply } from './carrier.ts';
import { Markers } from './markers.ts';
import type { Request, Span } from './registers.ts';
import { RtuCarrier } from './rtu.ts';
import { TcpCarrier } from './tcp.ts';

const advice = 'check the baud rate, the parity and the unit id';

const samePlace = ({ request: a }: Call, { request: b }: Call) =>
  a.table === b.table && a.address === b.address;

/** The host's side of Modbus, on either kind of link. */
export class Master {
  readonly carrier: Carrier;
  private library?: Library;
  private readonly speaker: Speaker = {};

  /** `spans` are reads that the device is known to answer. */
  constructor(
    private readonly settings: ModbusSettings,
    private readonly bus: Bus,
    spans: Span[],
  ) {
    this.carrier = isRtu(settings)
      ? new RtuCarrier(settings, bus, new Markers(spans, (span) => this.prepare(span)))
      : new TcpCarrier(settings.unitId);
  }

  async load(): Promise<void> {
    this.library ??= await loadLibrary();
  }

  prepare(request: Request): Call {
    if (!this.library) throw new BenchError('link', `The link to ${this.settings.address} is not open.`);
    return new Call(this.library, this.settings, request);
  }

  ask(turn: Turn<Reply>, request: Request, tries = TRIES): Promise<Buffer> {
    const call = this.prepare(request);
    return turn.persist({ label: call.label, tries, advice, ifSilent: call.alternative }, () =>
      this.attempt(turn, call, false),
    );
  }

  insist(turn: Turn<Reply>, calls: Call[], tries: number): Promise<void> {
    return insist(turn, calls, {
      tries,
      advice,
      ifSilent: calls.at(-1)?.alternative,
      attempt: (call) => this.attempt(turn, call, true),
      undoes: samePlace,
    });
  }

  private async attempt(turn: Turn<Reply>, call: Call, urgent: boolean): Promise<Buffer | undefined> {
    const reply = await this.bus.hold(turn, this.speaker, urgent, () =>
      this.carrier.attempt(turn, call, urgent),
    );
    const outcome = reply && call.interpret(reply);
    if (typeof outcome !== 'string') return outcome;
    turn.unfit = outcome;
    await turn.pause(this.settings.timeoutMs);
    return undefined;
  }
}
