import { fromRaw, tcpEndpoint, toRaw } from '../../../shared/settings/bench/link.ts';
import type { ScpiSettings } from '../../../shared/settings/bench/scpi.ts';
import { onlyMeasures, SIDES } from '../../../shared/settings/bench/devices.ts';
import { InputError } from '../../../shared/basics/errors.ts';
import { BenchError, tripped, type BenchInfo, type Reading } from '../bench.ts';
import type { Channels } from '../channels.ts';
import type { Turn } from '../exchange/turn.ts';
import { Wire } from '../exchange/wire.ts';
import { Dialogue, type Query, type Reply } from '../scpi/dialogue.ts';
import { Gauge, queriesFor } from '../scpi/gauges.ts';
import { errorCode, isQueryError, withoutHeader } from '../scpi/replies.ts';
import { readPositions, switchesOf, type Switch } from '../scpi/switches.ts';
import type { Transport } from '../transport/transport.ts';
import type { Looked, Timing } from './linked.ts';
import { MappedBench, type Enable, type Met, type Survey } from './mapped.ts';

/** More than any converter resolves, and few enough for a small input buffer. */
const DIGITS = 9;
const LONGEST_ERROR_QUEUE = 64;
const STANDARD = { identify: '*IDN?', errorQuery: 'SYST:ERR?' };

const switchQuery = (text: string): Query => ({ text, fits: (reply) => readPositions(reply) !== undefined });
const queueQuery = (text: string): Query => ({ text, fits: (reply) => errorCode(reply) !== undefined });
/** An instrument without a queue may answer anything that it does not know with some text. */
const standardQueue: Query = {
  text: STANDARD.errorQuery,
  fits: (reply) => Number.isFinite(errorCode(reply)),
};

/** A text instrument driven from command templates, as in docs/scpi.md. */
export class ScpiBench extends MappedBench<Reply> {
  private readonly dialogue: Dialogue;
  /** An input that is not read back has none. */
  private readonly gauges: { inputs: (Gauge | undefined)[]; outputs: Gauge[]; trip?: Gauge };
  /** The latest confirmed demand, which stands in for inputs that cannot be read back. */
  private demand = this.safePoint;
  private identified = false;
  /** Shows a misspelt safe command, also where the settings name no error query. */
  private safeErrorQuery?: string;

  constructor(
    transport: Transport,
    channels: Channels,
    private readonly settings: ScpiSettings & Timing,
  ) {
    const dialogue = new Dialogue(settings);
    super(new Wire(transport, dialogue, settings.timeoutMs), channels, settings);
    this.dialogue = dialogue;
    this.safeErrorQuery = settings.errorQuery;
    this.reconnects = tcpEndpoint(settings.address) !== undefined;
    this.passive = onlyMeasures(settings);
    const { inputs, outputs, tripQuery } = settings;
    this.gauges = {
      inputs: this.names.inputs.map((name) => {
        const { readBack, field } = inputs[name];
        return readBack === undefined ? undefined : new Gauge(name, readBack, field);
      }),
      outputs: this.names.outputs.map((name) => new Gauge(name, outputs[name].query, outputs[name].field)),
      trip: tripQuery === undefined ? undefined : new Gauge('the trip', tripQuery),
    };
  }

  protected async read(turn: Turn<Reply>): Promise<Reading> {
    const { inputs, outputs, trip } = this.gauges;
    const replyTo = await this.ask(turn, [...inputs, ...outputs, trip]);
    const reading = {
      inputs: this.applied(replyTo).map((value, i) => value ?? this.demand[i]),
      outputs: outputs.map((gauge) => fromRaw(this.settings.outputs[gauge.name], gauge.read(replyTo(gauge)))),
    };
    const status = trip?.read(replyTo(trip));
    if (trip && status !== 0) throw tripped(`${trip.query} gives ${status}.`, reading);
    return reading;
  }

  protected async meet(turn: Turn<Reply>, tries: number): Promise<Met> {
    await this.identify(turn, tries);
    return { watchdog: this.settings.watchdog !== undefined };
  }

  protected override async greet(turn: Turn<Reply>, tries: number): Promise<BenchInfo> {
    const info = await super.greet(turn, tries);
    const { setup = [], errorQuery } = this.settings;
    // An error in the queue may be an old one. Sent again, the set-up shows whether it is its own.
    if (setup.length > 0 && (await this.drainErrors(turn, errorQuery)).length > 0)
      await this.command(turn, setup);
    const sources = this.sources();
    const replyTo = await this.ask(
      turn,
      sources.map(({ gauge }) => gauge),
    );
    const warnings = sources.flatMap(
      ({ gauge, scaling, unit }) => (gauge.read(replyTo(gauge)), gauge.doubt(scaling, unit)),
    );
    return warnings.length > 0 ? { ...info, warnings } : info;
  }

  protected async inspect(turn: Turn<Reply>, tries: number): Promise<Looked> {
    const identity = await this.identify(turn, tries);
    const sources = this.sources();
    // Whatever comes is shown: that is how the right field is found.
    const queries = queriesFor(sources.map(({ gauge }) => gauge)).map(({ text }) => ({
      text,
      fits: () => true,
    }));
    const replies = await this.dialogue.converse(turn, [], queries);
    const channels = sources.map(({ gauge, scaling }) => {
      const raw = replies[queries.findIndex(({ text }) => text === gauge.query)];
      return { name: gauge.name, raw, value: gauge.fits(raw) ? fromRaw(scaling, gauge.read(raw)) : null };
    });
    return { identity, channels };
  }

  protected async survey(turn: Turn<Reply>): Promise<Survey<Reply>> {
    const { identify, enableQuery, arm, safe } = this.settings;
    // Only an instrument that follows the standard is asked what the settings do not name.
    const knows = async (query: Query) =>
      identify.toUpperCase() === STANDARD.identify &&
      this.answers(turn, () => this.dialogue.converse(turn, [], [query], 1));
    if (!this.safeErrorQuery && safe.length > 0 && (await knows(standardQueue)))
      this.safeErrorQuery = STANDARD.errorQuery;
    const switches: Switch[] = [];
    if (enableQuery && safe.length > 0)
      switches.push(
        ...safe.map((command) => ({ command, query: enableQuery, safe: false, armed: arm.length > 0 })),
      );
    else
      for (const one of switchesOf(this.settings))
        if (await knows(switchQuery(one.query))) switches.push(one);
    return {
      enables: (enableQuery ? switches.slice(0, 1) : switches).map((one) => this.enableOf(one)),
      switches: safe.length > 0,
      unread: [
        ...safe
          .filter((text) => !switches.some(({ command }) => command === text))
          .map((text) => `"${text}"`),
        ...this.names.inputs.filter((_, i) => !this.gauges.inputs[i]),
      ],
    };
  }

  protected async readInputs(turn: Turn<Reply>): Promise<(number | undefined)[]> {
    return this.applied(await this.ask(turn, this.gauges.inputs));
  }

  protected async switchOn(turn: Turn<Reply>, watchdogMs: number, safePoint: number[]): Promise<void> {
    const { arm, watchdog } = this.settings;
    // Whatever is in the queue by now is from before this run.
    await this.drainErrors(turn, this.settings.errorQuery);
    await this.write(turn, safePoint);
    const timer = watchdog
      ?.replaceAll('{ms}', `${watchdogMs}`)
      .replaceAll('{s}', `${Math.ceil(watchdogMs / 1000)}`);
    if (timer) await this.command(turn, [timer]);
    if (arm.length > 0) await this.command(turn, arm);
  }

  protected async write(turn: Turn<Reply>, inputs: number[]): Promise<void> {
    if (inputs.length > 0) await this.command(turn, this.setCommands(inputs));
    this.demand = inputs;
  }

  protected async makeSafe(turn: Turn<Reply>, tries: number): Promise<void> {
    const { safe, identity } = this.settings;
    if (identity && !this.identified) await this.identify(turn, tries);
    await this.command(turn, [...safe, ...this.setCommands(this.safePoint)], tries, this.safeErrorQuery);
    this.demand = this.safePoint;
  }

  private async identify(turn: Turn<Reply>, tries: number): Promise<string> {
    const { identity = '', address } = this.settings;
    const found = await this.dialogue.identify(turn, tries);
    this.identified = found.includes(identity);
    if (!this.identified)
      throw new InputError(
        `bench.identity: the instrument at ${address} is ${JSON.stringify(found)}, not "${identity}".`,
      );
    return found;
  }

  /** The channels that are read. */
  private sources() {
    return SIDES.flatMap((side) =>
      this.channels[side].flatMap(({ name, unit }, i) => {
        const gauge = this.gauges[side][i];
        return gauge ? { gauge, unit, scaling: this.settings[side][name] } : [];
      }),
    );
  }

  private applied(replyTo: (gauge: Gauge) => string): (number | undefined)[] {
    return this.gauges.inputs.map(
      (gauge) => gauge && fromRaw(this.settings.inputs[gauge.name], gauge.read(replyTo(gauge))),
    );
  }

  private async ask(turn: Turn<Reply>, gauges: (Gauge | undefined)[]): Promise<(gauge: Gauge) => string> {
    const queries = queriesFor(gauges.filter((gauge) => gauge !== undefined));
    const replies = await this.dialogue.converse(turn, [], queries);
    return ({ query }) => replies[queries.findIndex(({ text }) => text === query)];
  }

  private enableOf({ query, safe, armed }: Switch): Enable<Reply> {
    return {
      armed,
      read: async (turn) => {
        const [reply] = await this.dialogue.converse(turn, [], [switchQuery(query)]);
        const positions = readPositions(reply)!;
        return {
          on: !positions.includes(safe),
          off: !positions.includes(!safe),
          shows: `${query} gives ${reply}`,
        };
      },
    };
  }

  private setCommands(values: number[]): string[] {
    return this.names.inputs.map((name, i) => {
      const input = this.settings.inputs[name];
      return input.set.replaceAll('{value}', `${Number(toRaw(input, values[i]).toPrecision(DIGITS))}`);
    });
  }

  private async command(
    turn: Turn<Reply>,
    commands: string[],
    tries?: number,
    errorQuery = this.settings.errorQuery,
  ): Promise<void> {
    const { confirm, confirmReply } = this.settings;
    const queries: Query[] = [
      {
        text: confirm,
        fits: (reply) =>
          [reply, withoutHeader(reply)].some((text) => text === confirmReply || text === `+${confirmReply}`),
      },
      ...(errorQuery ? [queueQuery(errorQuery)] : []),
    ];
    const [, first] = await this.dialogue.converse(turn, commands, queries, tries);
    if (!errorQuery || errorCode(first) === 0) return;
    const errors = [first, ...(await this.drainErrors(turn, errorQuery))].filter(
      (entry) => !isQueryError(errorCode(entry) ?? 0),
    );
    if (errors.length > 0)
      throw new BenchError(
        'refused',
        `The bench refused ${commands.join(', ')}: ${[...new Set(errors)].join('; ')}`,
      );
  }

  private async drainErrors(turn: Turn<Reply>, errorQuery?: string): Promise<string[]> {
    const entries: string[] = [];
    while (errorQuery && entries.length < LONGEST_ERROR_QUEUE) {
      const [entry] = await this.dialogue.converse(turn, [], [queueQuery(errorQuery)]);
      if (errorCode(entry) === 0) break;
      entries.push(entry);
    }
    return entries;
  }
}
