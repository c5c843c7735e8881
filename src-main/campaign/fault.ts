import type { Reading } from '../bench/bench.ts';

/** A reason to end the run at once, with the bench sent to its safe state. */
export class Fault extends Error {
  override name = 'Fault';

  /** `doubted` is how many of the latest samples cannot be trusted. `reading` is the cause, if it is no sample. */
  constructor(
    readonly code: string,
    message: string,
    readonly evidence: { doubted?: number; reading?: Reading } = {},
  ) {
    super(message);
  }
}

export const EMERGENCY = 'emergency-stop';

/** `promise`, unless `signal` aborts first. */
export function unlessAborted<T>(promise: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason as Error);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    void promise.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
