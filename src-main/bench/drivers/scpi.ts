import { fromRaw, toRaw } from '../../../shared/bench-link.ts';
import type { ScpiSettings } from '../../../shared/bench-scpi.ts';
import { InputError } from '../../../shared/errors.ts';
import { BenchError, tripped, type BenchInfo, type Reading } from '../bench.ts';
import type { Turn } from '../exchange/turn.ts';
import { Wire } from '../exchange/wire.ts';
import { Dialogue, type Query, type Reply } from '../scpi/dialogue.ts';
import { errorCode, isQueryError, readNumber } from '../scpi/replies.ts';
import type { Transport } from '../transport/transport.ts';
import type { Timing } from './linked.ts';
import { MappedBench, type Channels } from './mapped.ts';

/** More than any converter resolves, and few enough for a small input buffer. */
const DIGITS = 9;
const LONGEST_ERROR_QUEUE = 64;

const numberQuery = (text: string): Query => ({ text, fits: (reply) => readNumber(reply) !== undefined });
const queueQuery = (text: string): Query => ({ text, fits: (reply) => errorCode(reply) !== undefined });

/** A text instrument driven from command templates, as in docs/drivers.md. */
export class ScpiBench extends MappedBench<Reply> {
  private readonly dialogue: Dialogue;
  /** The latest confirmed demand, which stands in for inputs that cannot be read back. */
  private demand = this.safePoint;

  constructor(
    transport: Transport,
    channels: Channels,
    private readonly settings: ScpiSettings & Timing,
  ) {
    const dialogue = new Dialogue(settings);
    super(new Wire(transport, dialogue, settings.timeoutMs), channels, settings);
    this.dialogue = dialogue;
  }

  async get(): Promise<Reading> {
    const { tripQuery } = this.settings;
    const inputs = this.names.inputs.map((name) => this.settings.inputs[name]);
    const outputs = this.names.outputs.map((name) => this.settings.outputs[name]);
    const texts = [
      ...inputs.map(({ readBack }) => readBack),
      ...outputs.map(({ query }) => query),
      tripQuery,
    ];
    const asked = [...new Set(texts.filter((text) => text !== undefined))];
    const replies = await this.run((turn) => this.dialogue.converse(turn, [], asked.map(numberQuery)));
    const raw = (text: string) => readNumber(replies[asked.indexOf(text)]) ?? NaN;
    if (tripQuery && raw(tripQuery) !== 0) throw tripped(`${tripQuery} gives ${raw(tripQuery)}.`);
    return {
      inputs: inputs.map((input, i) =>
        input.readBack ? fromRaw(input, raw(input.readBack)) : this.demand[i],
      ),
      outputs: outputs.map((output) => fromRaw(output, raw(output.query))),
    };
  }

  protected async greet(turn: Turn<Reply>, tries: number): Promise<BenchInfo> {
    const { identity = '', address, watchdog } = this.settings;
    const found = await this.dialogue.identify(turn, tries);
    if (!found.includes(identity))
      throw new InputError(
        `bench.identity: the instrument at ${address} is ${JSON.stringify(found)}, not "${identity}".`,
      );
    return { clock: 'real', watchdog: watchdog !== undefined };
  }

  protected async enable(turn: Turn<Reply>, watchdogMs: number, safePoint: number[]): Promise<void> {
    const { arm, watchdog } = this.settings;
    // Whatever is in the queue by now is from before this run.
    await this.drainErrors(turn);
    await this.apply(turn, safePoint);
    const timer = watchdog
      ?.replaceAll('{ms}', `${watchdogMs}`)
      .replaceAll('{s}', `${Math.ceil(watchdogMs / 1000)}`);
    if (timer) await this.command(turn, [timer]);
    if (arm.length > 0) await this.command(turn, arm);
  }

  protected async apply(turn: Turn<Reply>, inputs: number[]): Promise<void> {
    await this.command(turn, this.setCommands(inputs));
    this.demand = inputs;
  }

  protected async makeSafe(turn: Turn<Reply>, tries: number): Promise<void> {
    await this.command(turn, [...this.settings.safe, ...this.setCommands(this.safePoint)], tries);
    this.demand = this.safePoint;
  }

  private setCommands(values: number[]): string[] {
    return this.names.inputs.map((name, i) => {
      const input = this.settings.inputs[name];
      return input.set.replaceAll('{value}', `${Number(toRaw(input, values[i]).toPrecision(DIGITS))}`);
    });
  }

  private async command(turn: Turn<Reply>, commands: string[], tries?: number): Promise<void> {
    const { confirm, confirmReply, errorQuery } = this.settings;
    const queries: Query[] = [
      { text: confirm, fits: (reply) => reply === confirmReply || reply === `+${confirmReply}` },
      ...(errorQuery ? [queueQuery(errorQuery)] : []),
    ];
    const [, first] = await this.dialogue.converse(turn, commands, queries, tries);
    if (!errorQuery || errorCode(first) === 0) return;
    const errors = [first, ...(await this.drainErrors(turn))].filter(
      (entry) => !isQueryError(errorCode(entry) ?? 0),
    );
    if (errors.length > 0)
      throw new BenchError(
        'refused',
        `The bench refused ${commands.join(', ')}: ${[...new Set(errors)].join('; ')}`,
      );
  }

  private async drainErrors(turn: Turn<Reply>): Promise<string[]> {
    const { errorQuery } = this.settings;
    const entries: string[] = [];
    while (errorQuery && entries.length < LONGEST_ERROR_QUEUE) {
      const [entry] = await this.dialogue.converse(turn, [], [queueQuery(errorQuery)]);
      if (errorCode(entry) === 0) break;
      entries.push(entry);
    }
    return entries;
  }
}
