import { fromRaw, toRaw } from '../../../shared/bench-link.ts';
import type { ScpiSettings } from '../../../shared/bench-scpi.ts';
import { InputError } from '../../../shared/errors.ts';
import { BenchError, tripped, type Reading } from '../bench.ts';
import type { Channels } from '../channels.ts';
import type { Turn } from '../exchange/turn.ts';
import { Wire } from '../exchange/wire.ts';
import { Dialogue, type Query, type Reply } from '../scpi/dialogue.ts';
import { errorCode, isQueryError, readNumber } from '../scpi/replies.ts';
import { readPositions, switchesOf, type Switch } from '../scpi/switches.ts';
import type { Transport } from '../transport/transport.ts';
import type { Timing } from './linked.ts';
import { MappedBench, type Enable, type Survey } from './mapped.ts';

/** More than any converter resolves, and few enough for a small input buffer. */
const DIGITS = 9;
const LONGEST_ERROR_QUEUE = 64;
const STANDARD = { identify: '*IDN?', errorQuery: 'SYST:ERR?' };

const numberQuery = (text: string): Query => ({ text, fits: (reply) => readNumber(reply) !== undefined });
const switchQuery = (text: string): Query => ({ text, fits: (reply) => readPositions(reply) !== undefined });
const queueQuery = (text: string): Query => ({ text, fits: (reply) => errorCode(reply) !== undefined });

/** A text instrument driven from command templates, as in docs/drivers.md. */
export class ScpiBench extends MappedBench<Reply> {
  private readonly dialogue: Dialogue;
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
  }

  async get(): Promise<Reading> {
    const { tripQuery } = this.settings;
    const outputs = this.names.outputs.map((name) => this.settings.outputs[name]);
    const texts = [...this.readBacks, ...outputs.map(({ query }) => query), tripQuery];
    const raw = await this.run((turn) => this.numbers(turn, texts));
    const reading = {
      inputs: this.applied(raw).map((value, i) => value ?? this.demand[i]),
      outputs: outputs.map((output) => fromRaw(output, raw(output.query))),
    };
    if (tripQuery && raw(tripQuery) !== 0) throw tripped(`${tripQuery} gives ${raw(tripQuery)}.`, reading);
    return reading;
  }

  protected async meet(turn: Turn<Reply>, tries: number): Promise<boolean> {
    const { identity = '', address, watchdog } = this.settings;
    const found = await this.dialogue.identify(turn, tries);
    this.identified = found.includes(identity);
    if (!this.identified)
      throw new InputError(
        `bench.identity: the instrument at ${address} is ${JSON.stringify(found)}, not "${identity}".`,
      );
    return watchdog !== undefined;
  }

  protected async survey(turn: Turn<Reply>): Promise<Survey<Reply>> {
    const { identify, enableQuery, arm, safe } = this.settings;
    // Only an instrument that follows the standard is asked what the settings do not name.
    const knows = async (query: Query) =>
      identify.toUpperCase() === STANDARD.identify &&
      this.answers(turn, () => this.dialogue.converse(turn, [], [query], 1));
    if (!this.safeErrorQuery && safe.length > 0 && (await knows(queueQuery(STANDARD.errorQuery))))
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
        ...this.names.inputs.filter((_, i) => !this.readBacks[i]),
      ],
    };
  }

  protected async readInputs(turn: Turn<Reply>): Promise<(number | undefined)[]> {
    return this.applied(await this.numbers(turn, this.readBacks));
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
    await this.command(turn, this.setCommands(inputs));
    this.demand = inputs;
  }

  protected async makeSafe(turn: Turn<Reply>, tries: number): Promise<void> {
    const { safe, identity } = this.settings;
    if (identity && !this.identified) await this.meet(turn, tries);
    await this.command(turn, [...safe, ...this.setCommands(this.safePoint)], tries, this.safeErrorQuery);
    this.demand = this.safePoint;
  }

  private get readBacks(): (string | undefined)[] {
    return this.names.inputs.map((name) => this.settings.inputs[name].readBack);
  }

  private applied(raw: (text: string) => number): (number | undefined)[] {
    return this.readBacks.map((text, i) =>
      text === undefined ? undefined : fromRaw(this.settings.inputs[this.names.inputs[i]], raw(text)),
    );
  }

  private async numbers(turn: Turn<Reply>, texts: (string | undefined)[]): Promise<(text: string) => number> {
    const asked = [...new Set(texts.filter((text) => text !== undefined))];
    const replies = await this.dialogue.converse(turn, [], asked.map(numberQuery));
    return (text) => readNumber(replies[asked.indexOf(text)]) ?? NaN;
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
      { text: confirm, fits: (reply) => reply === confirmReply || reply === `+${confirmReply}` },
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
