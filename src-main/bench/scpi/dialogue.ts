// A text reply does not say what it answers. The instrument's identity is the one reply that cannot be mistaken,
// so it is asked for as a marker: replies count only if exactly as many as were asked for come before it.
import type { ScpiSettings } from '../../../shared/bench-scpi.ts';
import { Backlog } from '../exchange/backlog.ts';
import { TRIES, type Turn } from '../exchange/turn.ts';
import type { Reader } from '../exchange/wire.ts';
import { LineSplitter, readNumber } from './replies.ts';

export interface Query {
  text: string;
  fits(reply: string): boolean;
}

export interface Reply {
  kind: 'marker' | 'value';
  line: string;
}

const TERMINATORS = { lf: '\n', crlf: '\r\n', cr: '\r' };
const advice = 'check the baud rate, the parity and the terminator';

export class Dialogue implements Reader<Reply> {
  private readonly splitter = new LineSplitter();
  private readonly backlog = new Backlog<Reply['kind']>();
  private identity?: string;
  /** Lines so far that no query can account for. */
  private strays = 0;
  /** Whether a marker has been answered since the latest query went out. */
  private marked = true;

  constructor(private readonly settings: Pick<ScpiSettings, 'identify' | 'terminator'>) {}

  push(bytes: Buffer): (Reply | undefined)[] {
    return this.splitter.push(bytes).map((line) => {
      if (this.identity === undefined) return { kind: 'marker', line };
      const kind = line === this.identity ? 'marker' : 'value';
      if (this.backlog.settle((owed) => owed === kind)) return { kind, line };
      if (kind === 'value') this.strays++;
      return undefined;
    });
  }

  reset(): void {
    this.splitter.reset();
  }

  /** Believes a reply once it has come twice running, which a boot message does not. */
  async identify(turn: Turn<Reply>, tries: number): Promise<string> {
    this.identity = undefined;
    return turn.persist({ label: this.settings.identify, tries, advice }, () => this.learnIdentity(turn));
  }

  /** Sends `commands` before it awaits anything, and again with each retry. Gives one reply for each query. */
  converse(turn: Turn<Reply>, commands: string[], queries: Query[], tries = TRIES): Promise<string[]> {
    const label = [...commands, ...queries.map(({ text }) => text)].join(', ');
    return turn.persist({ label, tries, advice }, async () => {
      const replies = await this.group(turn, commands, queries);
      if (!replies?.some((reply, i) => reply === replies[i - 1])) return replies;
      // A doubled reply and a lost one would leave the count right. Asked singly, neither can hide the other.
      const singles: string[] = [];
      for (const query of queries) {
        const single = await this.group(turn, commands, [query]);
        if (!single) return undefined;
        singles.push(...single);
      }
      return singles;
    });
  }

  private async learnIdentity(turn: Turn<Reply>): Promise<string | undefined> {
    const ask = () =>
      this.ask(turn, 'marker', this.settings.identify, (line) => {
        turn.unfit = line;
        return readNumber(line) === undefined && line !== this.settings.identify;
      });
    const first = await ask();
    if (first !== undefined && first === (await ask())) this.identity = first;
    return this.identity;
  }

  private async group(
    turn: Turn<Reply>,
    commands: string[],
    queries: Query[],
  ): Promise<string[] | undefined> {
    if (commands.length > 0) turn.send(this.encode(commands));
    if (this.identity === undefined && (await this.learnIdentity(turn)) === undefined) return undefined;
    if (!(await this.mark(turn))) return undefined;
    // Noise that came without a line ending would otherwise become the first digits of a value.
    this.splitter.reset();
    const { strays } = this;
    const replies: string[] = [];
    for (const query of queries) {
      const reply = await this.ask(turn, 'value', query.text);
      if (reply === undefined) return undefined;
      replies.push(reply);
    }
    if (!(await this.mark(turn)) || this.strays !== strays) return undefined;
    turn.unfit = replies.find((reply, i) => !queries[i].fits(reply));
    return turn.unfit === undefined ? replies : undefined;
  }

  /** True once no reply to an earlier query can still come. */
  private async mark(turn: Turn<Reply>): Promise<boolean> {
    while (!this.marked || this.backlog.has((owed) => owed === 'value')) {
      if ((await this.ask(turn, 'marker', this.settings.identify)) === undefined) return false;
      turn.requireLive();
      this.marked = true;
    }
    return true;
  }

  private ask(
    turn: Turn<Reply>,
    kind: Reply['kind'],
    text: string,
    accept: (line: string) => boolean = () => true,
  ) {
    turn.requireLive();
    this.backlog.add(kind);
    if (kind === 'value') this.marked = false;
    return turn.exchange(this.encode([text]), (reply) =>
      reply.kind === kind && accept(reply.line) ? reply.line : undefined,
    );
  }

  private encode(lines: string[]): Buffer {
    return Buffer.from(lines.map((line) => line + TERMINATORS[this.settings.terminator]).join(''));
  }
}
