// One link with several units on it: an RS-485 line, or a gateway's one connection.
import type { Turn } from '../exchange/turn.ts';
import type { Listener } from '../transport/connection.ts';
import { Transport } from '../transport/transport.ts';

/** After so many requests with no byte from anyone, it is the link that may be dead and not a unit. */
const SILENT_WRITES = 3;
/** How long a unit of unknown pace keeps the floor from another's safe state. */
const FIRST_GRACE_MS = 60;
const LEAST_GRACE_MS = 10;
const NEVER_MS = 2 ** 31 - 1;

/** What the bus knows of a unit. */
export interface Speaker {
  /** The longest that its latest replies took. */
  paceMs?: number;
  /** Its latest request got no reply. */
  silent?: boolean;
}

interface Claim {
  speaker: Speaker;
  urgent: boolean;
  grant(): void;
  since?: number;
}

export class Bus {
  /** The latest frame of any unit, and when the line has carried it. */
  sent?: Buffer;
  busyUntil = -Infinity;
  private readonly listeners = new Set<Listener>();
  private silentWrites = 0;
  private holder?: Claim;
  private waiting: Claim[] = [];
  private grace?: NodeJS.Timeout;

  constructor(private readonly transport: Transport) {
    transport.listen({
      data: (bytes) => {
        this.silentWrites = 0;
        for (const listener of this.listeners) listener.data(bytes);
      },
      lost: (reason) => this.lose(reason),
    });
  }

  /** A unit's own end of the link, which is open for as long as any end is. Each hears all replies. */
  tap(): Transport {
    const { transport, listeners } = this;
    return new Transport(transport.address, async (listener) => {
      await transport.open();
      listeners.add(listener);
      return {
        write: (bytes) => (this.silentWrites++, transport.write(bytes)),
        close: async () => {
          if (!listeners.delete(listener)) return;
          if (listeners.size > 0 && this.silentWrites < SILENT_WRITES) return;
          const closing = transport.close();
          this.lose('nothing on it answers');
          await closing;
        },
      };
    });
  }

  /**
   * Gives the floor to one unit at a time, within this call if it is free. An urgent claim goes first, and waits for
   * another unit's reply only as long as that usually takes: a dead unit must not hold up a live one's safe state.
   */
  async hold<Frame, T>(
    turn: Turn<Frame>,
    speaker: Speaker,
    urgent: boolean,
    work: () => Promise<T | undefined>,
  ): Promise<T | undefined> {
    const claim: Claim = { speaker, urgent, grant: () => {} };
    const granted = new Promise<void>((resolve) => (claim.grant = resolve));
    this.waiting.push(claim);
    this.arbitrate();
    try {
      if (this.holder !== claim) await turn.awaiting(granted, NEVER_MS);
      const result = await work();
      speaker.silent = result === undefined;
      if (!speaker.silent)
        speaker.paceMs = Math.max(performance.now() - claim.since!, 0.9 * (speaker.paceMs ?? 0));
      return result;
    } finally {
      this.waiting = this.waiting.filter((other) => other !== claim);
      if (this.holder === claim) this.holder = undefined;
      this.arbitrate();
    }
  }

  private arbitrate(): void {
    clearTimeout(this.grace);
    const rank = ({ urgent, speaker }: Claim) => 2 * Number(!urgent) + Number(speaker.silent ?? false);
    const [next] = this.waiting.sort((a, b) => rank(a) - rank(b));
    if (!next) return;
    const { holder } = this;
    // A unit has one job at a time, so its own earlier claim has been abandoned.
    if (holder && holder.speaker !== next.speaker) {
      // A silent unit has no claim to hurry: it would talk over the reply of one that is only slow.
      if (!next.urgent || next.speaker.silent) return;
      const { paceMs = FIRST_GRACE_MS / 2 } = holder.speaker;
      const left = holder.since! + Math.max(LEAST_GRACE_MS, 2 * paceMs) - performance.now();
      if (left > 0) return void (this.grace = setTimeout(() => this.arbitrate(), Math.ceil(left)));
    }
    this.holder = this.waiting.shift();
    next.since = performance.now();
    next.grant();
    this.arbitrate();
  }

  private lose(reason: string): void {
    const told = [...this.listeners];
    this.listeners.clear();
    this.silentWrites = 0;
    for (const listener of told) listener.lost(reason);
  }
}
