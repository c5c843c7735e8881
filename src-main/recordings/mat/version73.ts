// A MAT file of version 7.3. The HDF5 library is large, starts asynchronously, and may hang on a damaged file, so it has a thread.
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { InputError } from '../../../shared/basics/errors.ts';
import { packageFile } from '../../paths.ts';
import type { Pass } from '../recording.ts';
import type { Hdf5Answer, Hdf5Job } from './hdf5-worker.ts';
import type { Workspace } from './variables.ts';

/** No one variable within the limits takes so long. */
const PATIENCE_MS = 30_000;
/** Progress is reported once it has taken so long. */
const QUIET_MS = 2000;

export function* readVersion73(path: string): Pass<Workspace> {
  const { port1, port2 } = new MessageChannel();
  const pulse = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(packageFile('dist/hdf5-worker.mjs'), {
    workerData: { path, port: port2, pulse } satisfies Hdf5Job,
    transferList: [port2],
    execArgv: [],
    // A logger may still have the file open.
    env: { HDF5_USE_FILE_LOCKING: 'FALSE' },
    stdout: true,
    stderr: true,
  });
  // A thread that has died falls silent, which is noticed below.
  worker.on('error', () => {}).unref();
  try {
    const began = performance.now();
    for (let [beats, heard] = [0, began]; performance.now() - heard < PATIENCE_MS;) {
      const answer = receiveMessageOnPort(port1)?.message as Hdf5Answer | undefined;
      if (answer && 'refusal' in answer) throw new InputError(answer.refusal);
      if (answer) return { ...answer, cut: false };
      if (pulse[0] !== beats) [beats, heard] = [pulse[0], performance.now()];
      Atomics.wait(pulse, 0, beats, 50);
      if (performance.now() - began > QUIET_MS) yield 0;
    }
    throw new InputError(
      `this MAT 7.3 file is damaged: reading one of its variables did not end in ${PATIENCE_MS / 1000} s`,
    );
  } finally {
    port1.close();
    void worker.terminate();
  }
}
