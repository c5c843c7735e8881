/** One open socket or port. It is never reopened: a `Transport` makes a new one. */
export interface Connection {
  /** A failure is reported through `Listener.lost`. */
  write(bytes: Uint8Array): void;
  /** Never throws. */
  close(): Promise<void>;
}

export interface Listener {
  data(bytes: Buffer): void;
  /** An unplugged port may never say so: only a reply shows that a link is alive. */
  lost(reason: string): void;
}

/** Rejects with a `BenchError` that says what to check. */
export type Connect = (listener: Listener) => Promise<Connection>;
