import { BenchError, type BenchInfo, type Reading } from '../bench.ts';
import { ChannelMap, type ChannelNames } from '../channels.ts';
import type { Turn } from '../exchange/turn.ts';
import { Wire } from '../exchange/wire.ts';
import { FrameReader } from '../line/frame-reader.ts';
import type { Frame } from '../line/frame.ts';
import { formatNumbers, parseGreeting, parseNumber, wordsOf } from '../line/messages.ts';
import { Requester, type ReadReply } from '../line/requester.ts';
import type { Transport } from '../transport/transport.ts';
import { LinkedBench, type Timing } from './linked.ts';

const readOk: ReadReply<true> = (body) => wordsOf(body)[0] === 'OK' || undefined;
const readGreeting: ReadReply<string> = (body) => (wordsOf(body)[0] === 'BENCH' ? body : undefined);

function readValues(body: string, bench: ChannelNames): Reading | undefined {
  const [word, ...rest] = wordsOf(body);
  if (word !== 'VAL' || rest.length !== bench.inputs.length + bench.outputs.length) return undefined;
  const outputs = rest.map(parseNumber);
  const inputs = outputs.splice(0, bench.inputs.length);
  return inputs.every(Number.isFinite) ? { inputs, outputs } : undefined;
}

/** A bench that speaks the line protocol of docs/bench.md. */
export class LineBench extends LinkedBench<Frame> {
  private readonly requester = new Requester();
  /** In the campaign's own order until the bench has given its. */
  private map: ChannelMap;

  constructor(
    transport: Transport,
    private readonly names: ChannelNames,
    timing: Timing,
  ) {
    super(new Wire(transport, new FrameReader(), timing.timeoutMs), timing);
    this.map = new ChannelMap(names, names);
  }

  async arm(watchdogMs: number, safePoint: number[]): Promise<void> {
    await this.order('ARM', safePoint, Math.ceil(watchdogMs));
  }

  async set(inputs: number[]): Promise<void> {
    await this.order('SET', inputs);
  }

  async get(): Promise<Reading> {
    const read = (body: string) => readValues(body, this.map.bench);
    return this.map.fromBench(await this.run((turn) => this.requester.ask(turn, 'GET', read)));
  }

  protected async greet(turn: Turn<Frame>, tries: number): Promise<BenchInfo> {
    const reply = await this.requester.ask(turn, 'HELLO', readGreeting, tries);
    const greeting = parseGreeting(reply);
    if (typeof greeting === 'string')
      throw new BenchError('link', `The bench answered HELLO with ${JSON.stringify(reply)}: ${greeting}.`);
    this.map = new ChannelMap(this.names, greeting);
    return { clock: greeting.clock, watchdog: greeting.clock === 'real' };
  }

  protected makeSafe(turn: Turn<Frame>, tries: number): Promise<true> {
    return this.requester.ask(turn, 'SAFE', readOk, tries);
  }

  private order(verb: string, inputs: number[], ...leading: number[]): Promise<true> {
    return this.run(async (turn) =>
      this.requester.ask(turn, `${verb} ${formatNumbers([...leading, ...this.map.toBench(inputs)])}`, readOk),
    );
  }
}
