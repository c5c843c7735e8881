// Calls an object's methods in a worker thread, one at a time and in order.
import { parentPort, Worker } from 'node:worker_threads';
import { InputError, messageOf } from '../../../shared/errors.ts';
import { takingTurns } from '../../../shared/turns.ts';
import { packageFile } from '../../paths.ts';

type Methods<Api> = { [Name in keyof Api]: (argument: never, report: never) => unknown };
type Argument<Method> = Method extends (argument: infer A, ...rest: never[]) => unknown ? A : never;
type Report<Method> = Method extends (argument: never, report: infer R) => unknown ? R : never;
type Result<Method> = Method extends (...args: never[]) => infer R ? Awaited<R> : never;

interface Call {
  id: number;
  method: string;
  argument: unknown;
}

type Answer = { id: number } & (
  { value: unknown } | { progress: unknown } | { error: string; badInput: boolean }
);

/** In the worker. A method's second parameter, if it has one, reports progress to the caller. */
export function expose<Api extends Methods<Api>>(api: Api): void {
  const inTurn = takingTurns();
  const send = (answer: Answer) => parentPort!.postMessage(answer);
  parentPort!.on('message', ({ id, method, argument }: Call) => {
    const report = (progress: unknown) => send({ id, progress });
    void inTurn(async () =>
      send({ id, value: await api[method as keyof Api](argument as never, report as never) }),
    ).catch((error) => send({ id, error: messageOf(error), badInput: error instanceof InputError }));
  });
}

/** The other end. If the worker dies or is ended, every call that is open or made later rejects. */
export class Thread<Api extends Methods<Api>> {
  private readonly worker: Worker;
  private readonly open = new Map<number, (answer: Answer) => void>();
  private nextId = 0;
  private death?: string;

  constructor(bundle: string, workerData?: unknown) {
    this.worker = new Worker(packageFile(`dist/${bundle}.mjs`), { workerData, execArgv: [] });
    this.worker.on('message', (answer: Answer) => this.open.get(answer.id)?.(answer));
    this.worker.on('error', (error) => this.die(messageOf(error)));
    this.worker.on('exit', () => this.die('its thread has ended'));
  }

  get alive(): boolean {
    return this.death === undefined;
  }

  call<Name extends keyof Api & string>(
    method: Name,
    argument: Argument<Api[Name]>,
    report?: Report<Api[Name]>,
  ): Promise<Result<Api[Name]>> {
    return new Promise((resolve, reject) => {
      if (this.death) throw new Error(this.death);
      const id = this.nextId++;
      this.open.set(id, (answer) => {
        if ('progress' in answer)
          return (report as ((progress: unknown) => void) | undefined)?.(answer.progress);
        this.open.delete(id);
        if ('value' in answer) resolve(answer.value as Result<Api[Name]>);
        else reject(new (answer.badInput ? InputError : Error)(answer.error));
      });
      this.worker.postMessage({ id, method, argument } satisfies Call);
    });
  }

  async end(): Promise<void> {
    await this.worker.terminate();
  }

  private die(cause: string): void {
    this.death ??= cause;
    for (const [id, settle] of this.open) settle({ id, error: this.death, badInput: false });
  }
}
