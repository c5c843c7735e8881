import {
  finalValue,
  holdsBits,
  plainWord,
  registerTypes,
  stepsOf,
  tableNouns,
  type ModbusSettings,
  type Register,
} from '../../../shared/settings/bench/modbus.ts';
import { tcpEndpoint } from '../../../shared/settings/bench/link.ts';
import { onlyMeasures } from '../../../shared/settings/bench/devices.ts';
import { figure } from '../../../shared/wording/format.ts';
import { BenchError, tripped, type Reading } from '../bench.ts';
import type { Channels } from '../channels.ts';
import type { Turn } from '../exchange/turn.ts';
import { Wire } from '../exchange/wire.ts';
import type { Bus } from '../modbus/bus.ts';
import type { Call } from '../modbus/call.ts';
import type { Reply } from '../modbus/carrier.ts';
import { Master } from '../modbus/master.ts';
import {
  decode,
  encode,
  holds,
  mergeWrites,
  rawIn,
  spansOf,
  type Request,
  type Span,
  type Write,
} from '../modbus/registers.ts';
import type { Looked, Timing } from './linked.ts';
import { MappedBench, type Bide, type Enable, type Met, type Survey } from './mapped.ts';

/** Asked in turn of a device that has no channels. */
const PINGS = (['holding', 'input', 'coil'] as const).map((table) => ({ table, address: 0, count: 1 }));

const placeOf = ({ table, address }: Register) =>
  `${holdsBits(table) ? tableNouns[table] : 'register'} ${address}`;

function registersToRead({ inputs, outputs }: ModbusSettings, channels: Channels) {
  return {
    inputs: channels.inputs.map(({ name }): Register => inputs[name].readBack ?? inputs[name]),
    outputs: channels.outputs.map(({ name }): Register => {
      const { type, noValue = registerTypes[type].noValue } = outputs[name];
      return { ...outputs[name], noValue };
    }),
  };
}

/** A bench behind a Modbus register map, as in docs/modbus.md. */
export class ModbusBench extends MappedBench<Reply> {
  private readonly master: Master;
  private readonly registers: ReturnType<typeof registersToRead>;
  private readonly spans: Span[];
  private pings = 0;
  /** Kept until the next other write, so that a reply to any round of `safe` confirms it. */
  private safeStages?: { calls: Call[]; pauseMs: number }[];

  constructor(
    bus: Bus,
    channels: Channels,
    private readonly settings: ModbusSettings & Timing,
  ) {
    const registers = registersToRead(settings, channels);
    const { trip } = settings;
    const spans = spansOf([...registers.inputs, ...registers.outputs, ...(trip ? [plainWord(trip)] : [])]);
    const master = new Master(settings, bus, spans);
    super(new Wire(bus.tap(), master.carrier.reader, settings.timeoutMs), channels, settings);
    [this.master, this.registers, this.spans] = [master, registers, spans];
    this.reconnects = tcpEndpoint(settings.address) !== undefined;
    this.passive = onlyMeasures(settings);
  }

  protected async read(turn: Turn<Reply>): Promise<Reading> {
    const contentOf = await this.readSpans(turn, this.spans);
    const valueOf = (register: Register) => decode(register, ...contentOf(register));
    const { trip } = this.settings;
    const status = trip ? valueOf(plainWord(trip)) : 0;
    const reading = {
      inputs: this.registers.inputs.map(valueOf),
      outputs: this.registers.outputs.map(valueOf),
    };
    if (trip && status & trip.mask)
      throw tripped(`${placeOf(plainWord(trip))} reads 0x${status.toString(16)}.`, reading);
    return reading;
  }

  protected override async connect(): Promise<void> {
    await this.master.load();
    await super.connect();
  }

  protected async meet(turn: Turn<Reply>, tries: number): Promise<Met> {
    await (this.spans.length > 0 ? this.readSpans(turn, this.spans, tries) : this.ping(turn, tries));
    return { watchdog: this.settings.heartbeat !== undefined };
  }

  protected async inspect(turn: Turn<Reply>, tries: number): Promise<Looked> {
    if (this.spans.length === 0) await this.ping(turn, tries);
    const contentOf = await this.readSpans(turn, this.spans, tries);
    const names = [...this.names.inputs, ...this.names.outputs];
    const channels = [...this.registers.inputs, ...this.registers.outputs].map((register, i) => {
      const { raw, bytes } = rawIn(register, ...contentOf(register));
      const shown =
        register.type === 'bit' ? `${raw}` : `${figure(raw, 7)} (0x${bytes.toString('hex').toUpperCase()})`;
      return { name: names[i], raw: shown, value: decode(register, ...contentOf(register)) };
    });
    return { identity: `Unit ${this.settings.unitId} answers`, channels };
  }

  protected async survey(turn: Turn<Reply>): Promise<Survey<Reply>> {
    const { enable } = this.settings;
    if (!enable) return { enables: [], switches: false, unread: [] };
    const { status, writeOnly } = enable;
    const word = plainWord(status ?? enable);
    const [span] = spansOf([word]);
    const read: Enable<Reply>['read'] = async (turn) => {
      const value = decode(word, span, await this.master.ask(turn, span));
      const shows = `${status ? 'status' : 'enable'} ${placeOf(word)} reads ${value}`;
      if (!status)
        return { on: value === finalValue(enable, 'on'), off: value === finalValue(enable, 'off'), shows };
      return { on: (value & status.mask) !== 0, off: (value & status.mask) === 0, shows };
    };
    const readable =
      status || (!writeOnly && (await this.answers(turn, () => this.master.ask(turn, span, 1))));
    return readable
      ? { enables: [{ armed: true, read }], switches: true, unread: [] }
      : { enables: [], switches: true, unread: [`enable ${placeOf(word)}`] };
  }

  protected async readInputs(turn: Turn<Reply>): Promise<number[]> {
    // Not the outputs: a sensor module that has died must not keep the safe state in doubt.
    const { inputs } = this.registers;
    const contentOf = await this.readSpans(turn, spansOf(inputs));
    return inputs.map((register) => decode(register, ...contentOf(register)));
  }

  protected async switchOn(
    turn: Turn<Reply>,
    watchdogMs: number,
    safePoint: number[],
    bide: Bide,
  ): Promise<void> {
    const { watchdogTime } = this.settings;
    const time = watchdogTime ? [encode(watchdogTime, watchdogMs, { min: watchdogMs })] : [];
    await this.send(turn, this.merged([...this.point(safePoint), ...time, ...this.nextBeat()]));
    for (const { requests, pauseMs } of this.stages('on')) {
      await this.send(turn, requests);
      await bide(pauseMs);
    }
  }

  protected write(turn: Turn<Reply>, inputs: number[]): Promise<void> {
    return this.send(turn, this.merged([...this.point(inputs), ...this.nextBeat()]));
  }

  /** The safe point waits for no pause, and no stage for one that has failed. */
  protected async makeSafe(turn: Turn<Reply>, tries: number): Promise<void> {
    this.safeStages ??= this.stages('off').map(({ requests, pauseMs }, i) => {
      const all = i > 0 ? requests : [...requests, ...this.merged(this.point(this.safePoint))];
      return { calls: all.map((request) => this.master.prepare(request)), pauseMs };
    });
    let failure: unknown;
    for (const { calls, pauseMs } of this.safeStages) {
      await this.master.insist(turn, calls, tries).catch((error: unknown) => (failure ??= error));
      await turn.pauseUntil(performance.now() + pauseMs);
    }
    if (failure) throw failure as Error;
  }

  private point(values: number[]): Write[] {
    return this.channels.inputs.map((input, i) => encode(this.settings.inputs[input.name], values[i], input));
  }

  private merged(writes: Write[]): Request[] {
    return this.settings.writeFunction === 6
      ? writes.flatMap((one) => mergeWrites([one]))
      : mergeWrites(writes);
  }

  private nextBeat(): Write[] {
    const { heartbeat } = this.settings;
    if (!heartbeat) return [];
    const word = plainWord(heartbeat);
    return [encode(word, this.countBeat(registerTypes[word.type].max))];
  }

  /** The enable's writes, parted at its pauses. They are never merged: a device may apply one request's registers in any order. */
  private stages(state: 'on' | 'off'): { requests: Request[]; pauseMs: number }[] {
    const { enable } = this.settings;
    const stages = [{ requests: [] as Request[], pauseMs: 0 }];
    for (const { register, value, pauseMs } of enable ? stepsOf(enable, state) : []) {
      if (stages.at(-1)!.pauseMs > 0) stages.push({ requests: [], pauseMs: 0 });
      const stage = stages.at(-1)!;
      stage.requests.push(...mergeWrites([encode(register, value)]));
      stage.pauseMs = pauseMs;
    }
    return stages;
  }

  private async send(turn: Turn<Reply>, requests: Request[]): Promise<void> {
    this.safeStages = undefined;
    for (const request of requests) await this.master.ask(turn, request);
  }

  /** An exception is an answer too. Silence may mean only that the function is lacking. */
  private async ping(turn: Turn<Reply>, tries: number): Promise<void> {
    for (let tried = 1; ; tried++, this.pings++)
      try {
        return void (await this.master.ask(turn, PINGS[this.pings % PINGS.length], 1));
      } catch (error) {
        if (error instanceof BenchError && error.kind === 'refused') return;
        turn.requireLive();
        if (tried >= tries) throw error;
      }
  }

  private async readSpans(turn: Turn<Reply>, spans: Span[], tries?: number) {
    const contents: Buffer[] = [];
    for (const span of spans) contents.push(await this.master.ask(turn, span, tries));
    return (register: Register): [Span, Buffer] => {
      const i = spans.findIndex((span) => holds(span, register));
      return [spans[i], contents[i]];
    };
  }
}
