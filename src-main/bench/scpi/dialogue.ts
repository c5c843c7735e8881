// A text reply does not say what it answers. The instrument's identity is the one reply that cannot be mistaken,
// so it is asked for as a marker: replies count only if exactly as many as were asked for come before it.
import { isSerialPath } from '../../../shared/settings/bench/link.ts';
import type { ScpiSettings } from '../../../shared/settings/bench/scpi.ts';
import { Backlog } from '../exchange/backlog.ts';
import { TRIES, type Turn } from '../exchange/turn.ts';
import type { Reader } from '../exchange/wire.ts';
import { characterMs } from '../transport/serial.ts';
import { isBareNumber, LineSplitter } from './replies.ts';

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
  private setupOwed = true;
  /** When the latest line was over, in either direction. */
  private lineEndedAt = -Infinity;

  constructor(private readonly settings: ScpiSettings) {}

  push(bytes: Buffer): (Reply | undefined)[] {
    this.lineEndedAt = Math.max(this.lineEndedAt, performance.now());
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
    this.setupOwed = true;
  }

  /** Believes a reply once it has come twice running, which a boot message does not. */
  async identify(turn: Turn<Reply>, tries: number): Promise<string> {
    this.identity = undefined;
    return turn.persist({ label: this.settings.identify, tries, advice }, () => this.learnIdentity(turn));
  }

  /** Sends `commands` before it awaits anything but `delayMs`, and again with each retry. Gives one reply for each query. */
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
        return !isBareNumber(line) && line !== this.settings.identify;
      });
    const first = await ask();
    if (first !== undefined && first === (await ask())) this.identity = first;
    // An instrument that was still booting has missed it.
    if (first === undefined) this.setupOwed = true;
    return this.identity;
  }

  private async group(
    turn: Turn<Reply>,
    commands: string[],
    queries: Query[],
  ): Promise<string[] | undefined> {
    if (commands.length > 0) await this.say(turn, commands);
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

  private async ask(
    turn: Turn<Reply>,
    kind: Reply['kind'],
    text: string,
    accept: (line: string) => boolean = () => true,
  ) {
    await this.say(turn, []);
    await this.pace(turn);
    turn.requireLive();
    this.backlog.add(kind);
    if (kind === 'value') this.marked = false;
    return this.sending([text], (bytes) =>
      turn.exchange(bytes, (reply) => (reply.kind === kind && accept(reply.line) ? reply.line : undefined)),
    );
  }

  /** Lines that have no reply, after the set-up if this connection has not had it. */
  private async say(turn: Turn<Reply>, commands: string[]): Promise<void> {
    const { setup = [], delayMs } = this.settings;
    const lines = this.setupOwed ? [...setup, ...commands] : commands;
    if (lines.length === 0) return;
    for (const batch of delayMs ? lines.map((line) => [line]) : [lines]) {
      if (delayMs) await this.pace(turn);
      this.sending(batch, (bytes) => turn.send(bytes));
    }
    this.setupOwed = false;
  }

  private pace(turn: Turn<Reply>): Promise<void> {
    const { delayMs } = this.settings;
    return turn.pauseUntil(delayMs ? this.lineEndedAt + delayMs : 0);
  }

  /** The pause counts from after `send`, so that a stall before the write cannot shorten it. */
  private sending<T>(lines: string[], send: (bytes: Buffer) => T): T {
    const { terminator, address, baudRate } = this.settings;
    const bytes = Buffer.from(lines.map((line) => line + TERMINATORS[terminator]).join(''));
    const onTheLineMs = isSerialPath(address) ? bytes.length * characterMs(baudRate) : 0;
    const sent = send(bytes);
    this.lineEndedAt = performance.now() + onTheLineMs;
    return sent;
  }
}
