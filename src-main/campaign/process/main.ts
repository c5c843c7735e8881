// The bench's process. It holds the link, the clock, the supervisor and the journal, and waits for nothing that its host does.
import { setImmediate } from 'node:timers/promises';
import { InputError, messageOf } from '../../../shared/basics/errors.ts';
import type { JournalRecord } from '../../../shared/formats/journal.ts';
import type { Campaign } from '../../../shared/settings/campaign.ts';
import { prepare, type Prepared } from '../launch.ts';
import type { Run } from '../run.ts';
import { takePrecedence } from '../../workers/priority.ts';
import { expose } from '../../workers/rpc.ts';
import { answerFor, type Answer, type Request } from './control.ts';
import { PULSE_MS, STOPPED_CONNECTING, type BenchProcessApi, type Order, type Report } from './messages.ts';

/** Records are gathered for so long, which also keeps a report out of the way of the next demand. */
const GATHER_MS = 15;
const UNSHOWN = ['seed', 'hint', 'model', 'hyperparameters', 'check'];

const shown = ({ type }: JournalRecord) => !UNSHOWN.includes(type);
const cancelling = new AbortController();
let preparing: Promise<Prepared> | undefined;
let running: Promise<unknown> | undefined;
let run: Run | undefined;
let publish = () => {};
let speed = Infinity;
/** Gives a warning if `status` and `stop` cannot find this run. */
let listening: Promise<string | void> | undefined;
/** The bench and the folder have been let go, for good. */
let released = false;

function obey(order: Order): void {
  if (order.name === 'setSpeed') speed = order.speed;
  if (!run && (order.name === 'stop' || order.name === 'emergencyStop'))
    cancelling.abort(new InputError(STOPPED_CONNECTING));
  if (order.name === 'setSpeed') run?.setSpeed(speed);
  else if (order.name === 'emergencyStop') run?.emergencyStop(order.reason);
  else if (order.name === 'steer') run?.manual?.steer(order.to);
  else run?.[order.name]();
}

/** Ends the run, if there is one, and lets everything go. */
async function wind(why: string): Promise<void> {
  obey({ name: 'emergencyStop', reason: `${why}: the bench was sent straight to its safe state.` });
  await (running ??= preparing?.then((prepared) => prepared.cancel()))?.catch(() => {});
}

/** For `status` and `stop`. Once the run has let its folder go, its journal speaks for it. */
function answer(request: Request, settings?: Campaign): Answer {
  if (request === 'stop' && run) run.stopFromOutside();
  else if (request === 'stop') void wind('Stopped from outside').then(() => (released = true));
  if (!run) return { state: released ? 'cancelled' : 'connecting', settings };
  if (released) return { state: 'over' };
  const { safeState, explored, samples } = run.figures;
  return { state: run.state, armed: run.armed, safeState, explored, samples };
}

async function conduct(prepared: Prepared, report: (report: Report | undefined) => void) {
  const records: JournalRecord[] = [];
  let gathering: NodeJS.Timeout | undefined;
  const changed = () => void (gathering ??= setTimeout(() => publish(), GATHER_MS));
  const onRecord = (record: JournalRecord) => (shown(record) && records.push(record), changed());
  const emptyPulse = setInterval(() => report(undefined), PULSE_MS);
  const started = await prepared
    .start({ onRecord, onHalt: changed, onProgress: changed }, cancelling.signal)
    .finally(() => clearInterval(emptyPulse));
  run = started.run;
  run.setSpeed(speed);
  // Only now, so that the planner's process has not inherited it.
  if (prepared.preflight.clock === 'real') takePrecedence();
  publish = () => {
    clearTimeout(gathering);
    gathering = undefined;
    const { state, armed, stoppedFromOutside, figures, upcoming, fault, progress, manual } = started.run;
    const status = {
      state,
      armed,
      stoppedFromOutside,
      figures,
      progress,
      target: manual?.target,
      health: prepared.bench.health,
      upcoming: upcoming && { move: upcoming.move, plan: upcoming.plan },
      fault: fault && { code: fault.code, message: fault.message },
    };
    report({ status, records: records.splice(0) });
  };
  publish();
  const pulse = setInterval(changed, PULSE_MS);
  return started.done.finally(() => {
    released = true;
    clearInterval(pulse);
    publish();
  });
}

expose<BenchProcessApi>(
  {
    async listen({ folder, campaign }) {
      listening = answerFor(folder, (request) => answer(request, campaign)).catch(
        (error) =>
          `This run cannot be watched or stopped from another terminal or program: ${messageOf(error)}.`,
      );
    },
    async prepare(request) {
      const warning = await listening;
      cancelling.signal.throwIfAborted();
      const warnings = [...(request.warnings ?? []), ...(warning ? [warning] : [])];
      preparing = prepare({ ...request, warnings }, () => void wind('Another Tiptoe process ordered it'));
      const { campaign, preflight, past } = await preparing;
      return { campaign, preflight, records: past.recent.filter(shown) };
    },
    run(_, report) {
      cancelling.signal.throwIfAborted();
      return (running = preparing!.then((prepared) => conduct(prepared, report))) as ReturnType<
        typeof conduct
      >;
    },
    async order(order) {
      obey(order);
      await setImmediate();
      publish();
    },
  },
  // An order never waits for the run.
  async (work) => work(),
);

process.on('disconnect', () => void wind("Tiptoe's window or terminal has gone").then(() => process.exit()));
process.on('SIGINT', () => obey({ name: 'stop' }));
for (const signal of ['SIGTERM', 'SIGHUP', 'SIGQUIT'])
  process.on(signal, () => void wind(`Ended by ${signal}`));
process.on('uncaughtException', (error) => void wind(`Tiptoe met an error of its own (${error.message})`));
