import {
  LARGEST_WORD,
  plainWord,
  registerTypes,
  type ModbusSettings,
  type Register,
} from '../../../shared/bench-modbus.ts';
import { tripped, type Reading } from '../bench.ts';
import type { Channels } from '../channels.ts';
import type { Turn } from '../exchange/turn.ts';
import { Wire } from '../exchange/wire.ts';
import type { Call } from '../modbus/call.ts';
import type { Reply } from '../modbus/carrier.ts';
import { Master } from '../modbus/master.ts';
import {
  decode,
  encode,
  holds,
  mergeWrites,
  spansOf,
  type Request,
  type Span,
  type Write,
} from '../modbus/registers.ts';
import type { Transport } from '../transport/transport.ts';
import type { Timing } from './linked.ts';
import { MappedBench, type Enable, type Survey } from './mapped.ts';

/** Counts stay positive as an int16 too, and skip the zero that a restarted device holds. */
const BEATS = LARGEST_WORD >> 1;

/** A bench behind a Modbus register map, as in docs/drivers.md. */
export class ModbusBench extends MappedBench<Reply> {
  private readonly master: Master;
  private readonly read: Record<keyof Reading, Register[]>;
  private readonly spans: Span[];
  private beat = 0;
  /** Kept until the next other write, so that a reply to any round of `safe` confirms it. */
  private safeCalls?: Call[];

  constructor(
    transport: Transport,
    channels: Channels,
    private readonly settings: ModbusSettings & Timing,
  ) {
    const master = new Master(settings);
    super(new Wire(transport, master.carrier.reader, settings.timeoutMs), channels, settings);
    this.master = master;
    const { inputs, outputs, trip } = settings;
    this.read = {
      inputs: this.names.inputs.map((name) => inputs[name].readBack ?? inputs[name]),
      outputs: this.names.outputs.map((name) => {
        const { type, noValue = registerTypes[type].noValue } = outputs[name];
        return { ...outputs[name], noValue };
      }),
    };
    this.spans = spansOf([...this.read.inputs, ...this.read.outputs, ...(trip ? [plainWord(trip)] : [])]);
  }

  async get(): Promise<Reading> {
    const valueOf = await this.run((turn) => this.readSpans(turn, this.spans));
    const { trip } = this.settings;
    const status = trip ? valueOf(plainWord(trip)) : 0;
    const reading = { inputs: this.read.inputs.map(valueOf), outputs: this.read.outputs.map(valueOf) };
    if (trip && status & trip.mask)
      throw tripped(`register ${trip.address} reads 0x${status.toString(16)}.`, reading);
    return reading;
  }

  protected override async connect(): Promise<void> {
    await this.master.load();
    await super.connect();
  }

  protected async meet(turn: Turn<Reply>, tries: number): Promise<boolean> {
    await this.readSpans(turn, this.spans, tries);
    return this.settings.heartbeat !== undefined;
  }

  protected async survey(turn: Turn<Reply>): Promise<Survey<Reply>> {
    const { enable } = this.settings;
    if (!enable) return { enables: [], switches: false, unread: [] };
    const { status, writeOnly, on, off } = enable;
    const word = plainWord(status ?? enable);
    const [span] = spansOf([word]);
    const read: Enable<Reply>['read'] = async (turn) => {
      const value = decode(word, span, await this.master.ask(turn, span));
      const shows = `${status ? 'status' : 'enable'} register ${word.address} reads ${value}`;
      if (!status) return { on: value === on, off: value === off, shows };
      return { on: (value & status.mask) !== 0, off: (value & status.mask) === 0, shows };
    };
    const readable =
      status || (!writeOnly && (await this.answers(turn, () => this.master.ask(turn, span, 1))));
    return readable
      ? { enables: [{ armed: true, read }], switches: true, unread: [] }
      : { enables: [], switches: true, unread: [`enable register ${enable.address}`] };
  }

  protected async readInputs(turn: Turn<Reply>): Promise<number[]> {
    // Not the outputs: a sensor module that has died must not keep the safe state in doubt.
    const { inputs } = this.read;
    return inputs.map(await this.readSpans(turn, spansOf(inputs)));
  }

  protected async switchOn(turn: Turn<Reply>, watchdogMs: number, safePoint: number[]): Promise<void> {
    const { watchdogTime } = this.settings;
    const time = watchdogTime ? [encode(watchdogTime, watchdogMs, { min: watchdogMs })] : [];
    await this.send(turn, [
      ...mergeWrites([...this.point(safePoint), ...time, ...this.nextBeat()]),
      ...this.switched('on'),
    ]);
  }

  protected write(turn: Turn<Reply>, inputs: number[]): Promise<void> {
    return this.send(turn, mergeWrites([...this.point(inputs), ...this.nextBeat()]));
  }

  protected async makeSafe(turn: Turn<Reply>, tries: number): Promise<void> {
    const requests = [...this.switched('off'), ...mergeWrites(this.point(this.safePoint))];
    this.safeCalls ??= requests.map((request) => this.master.prepare(request));
    await this.master.insist(turn, this.safeCalls, tries);
  }

  private point(values: number[]): Write[] {
    return this.channels.inputs.map((input, i) => encode(this.settings.inputs[input.name], values[i], input));
  }

  private nextBeat(): Write[] {
    const { heartbeat } = this.settings;
    this.beat = (this.beat % BEATS) + 1;
    return heartbeat ? [encode(plainWord(heartbeat), this.beat)] : [];
  }

  /** Never merged with its neighbours: a device may apply one request's registers in any order. */
  private switched(state: 'on' | 'off'): Request[] {
    const { enable } = this.settings;
    return enable ? mergeWrites([encode(plainWord(enable), enable[state])]) : [];
  }

  private async send(turn: Turn<Reply>, requests: Request[]): Promise<void> {
    this.safeCalls = undefined;
    for (const request of requests) await this.master.ask(turn, request);
  }

  private async readSpans(
    turn: Turn<Reply>,
    spans: Span[],
    tries?: number,
  ): Promise<(register: Register) => number> {
    const contents: Buffer[] = [];
    for (const span of spans) contents.push(await this.master.ask(turn, span, tries));
    return (register) => {
      const i = spans.findIndex((span) => holds(span, register));
      return decode(register, spans[i], contents[i]);
    };
  }
}
