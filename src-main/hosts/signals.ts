export const SIGNALLED = 130;

interface Stoppable {
  stop(): void;
  emergencyStop(reason: string): void;
}

/** Ends a run safely when the process is told to end, or meets an error that nothing else handles. */
export function onSignals(run: Stoppable): { readonly signalled: boolean; interrupt(): void } {
  const straightToSafe = (why: string) =>
    run.emergencyStop(`${why}: the bench was sent straight to its safe state.`);
  const state = {
    signalled: false,
    interrupt() {
      if (state.signalled) straightToSafe('Interrupted twice');
      else run.stop();
      state.signalled = true;
    },
  };
  process.on('SIGINT', state.interrupt);
  // Whoever sends these will not wait for the way home.
  for (const signal of ['SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGBREAK'])
    process.on(signal, () => {
      state.signalled = true;
      straightToSafe(`Ended by ${signal}`);
    });
  process.on('uncaughtException', (error) => {
    straightToSafe(`Tiptoe met an error of its own (${error.message})`);
    console.error(error);
  });
  return state;
}
