// The one run that the application may have at a time.
import type { InputOf } from '../../shared/api/commands.ts';
import { simulatorNames, type Device } from '../../shared/settings/bench/schema.ts';
import type { Campaign } from '../../shared/settings/campaign.ts';
import type { DeviceReading } from '../../shared/api/commissioning.ts';
import { InputError } from '../../shared/basics/errors.ts';
import { onItsOwn } from '../../shared/figures/next-unit.ts';
import type { Cycle } from '../../shared/formats/journal.ts';
import type { SafeOutcome } from '../../shared/wording/safe-state.ts';
import type { BenchReading, LiveView } from '../../shared/api/views.ts';
import { sensedOf } from '../../shared/rig/channels.ts';
import { sensorsOf } from '../bench/simulators/plant.ts';
import { plants } from '../bench/simulators/plants.ts';
import { shareAddress } from '../campaign/claim.ts';
import { storedSettings } from '../journal/folder.ts';
import type { LaunchRequest } from '../campaign/launch.ts';
import { holderOf } from '../journal/lock.ts';
import { BenchProcess, type Planning } from '../campaign/process/bench-process.ts';
import type { Order } from '../campaign/process/messages.ts';
import { safeFirst } from '../campaign/safe-first.ts';
import { rigOf } from '../campaign/stored-rig.ts';
import { Live } from './live.ts';
import { Probe } from './probe.ts';
import { SafeBenches, sameBench } from './safe-benches.ts';

const TELEMETRY_MS = 80;
const BLOCKED_POLL_MS = 10;

/** The campaign on the built-in plant that has its channels and ranges, or else on an invented one. */
function rehearsalOf(campaign: Campaign): Campaign {
  const fits = simulatorNames.filter((name) => {
    const [{ inputs }, outputs] = [plants[name], sensorsOf(plants[name])];
    return (
      inputs.length === campaign.inputs.length &&
      campaign.inputs.every((own) =>
        inputs.some(({ name, min, max }) => name === own.name && min <= own.min && own.max <= max),
      ) &&
      sensedOf(campaign).every((own) =>
        outputs.some(({ name, unit }) => name === own.name && unit === own.unit),
      )
    );
  });
  return {
    ...campaign,
    name: `${campaign.name} (rehearsal)`,
    bench: { driver: 'simulator', plant: fits[0] ?? 'stand-in' },
  };
}

/** The settings that a stored campaign would run with. If they are broken, the launch says so once the rig is safe. */
function settingsIn(folder: string): Campaign {
  try {
    return storedSettings(folder);
  } catch {
    return rigOf(folder);
  }
}

/** What is running. It is `real` unless the bench is known to be a simulation. */
export type Activity = 'idle' | 'simulated' | 'real';

export class Runs {
  live?: Live;
  private readonly probe = new Probe();
  /** Present while a bench is being connected. */
  private starting?: { id: string; process: BenchProcess; campaign: Campaign };
  private readonly benches: SafeBenches;
  /** Settles when the latest attempt to start has. */
  private launched: Promise<unknown> = Promise.resolve();
  private telemetry?: NodeJS.Timeout;

  constructor(
    private readonly publish: (view: LiveView) => void,
    campaignIds: () => string[],
  ) {
    this.benches = new SafeBenches(campaignIds, ({ safeState }, campaign, id) => {
      const { live } = this;
      if (live?.ending && (live.id === id || sameBench(live.process.rig, campaign)))
        live.safeState = safeState;
      this.changed();
    });
  }

  get active(): boolean {
    return this.activity !== 'idle';
  }

  /** Any bench but a built-in plant is taken for real until it has announced a step clock. */
  get activity(): Activity {
    const { starting, live } = this;
    if (starting) return starting.campaign.bench.driver === 'simulator' ? 'simulated' : 'real';
    if (!live || live.ending) return 'idle';
    return live.realTime ? 'real' : 'simulated';
  }

  async read(campaign: Campaign): Promise<BenchReading> {
    this.requireIdle();
    // The safe state comes first, and the test goes on after it.
    await this.benches.settled();
    const reading = await this.probe.read(campaign);
    this.benches.know(campaign);
    return reading;
  }

  async look(device: Device): Promise<DeviceReading> {
    this.requireIdle();
    await this.benches.settled();
    return this.probe.look(device);
  }

  /** A simulator goes at the pace of a real rig, since a hand is to steer it. */
  async startManual(
    { campaign: own, confirmed }: InputOf<'startManual'>,
    placeFor: (name: string) => string,
  ): Promise<string> {
    const campaign = {
      ...own,
      name: `${own.name} (manual)`,
      sections: 0,
      seedData: undefined,
      startFrom: undefined,
    };
    const folder = placeFor(campaign.name);
    await this.launch({ folder, campaign, manual: true }, campaign, { confirmed, speed: 1 });
    return folder;
  }

  async start(
    { campaign: own, rehearsal, ...arming }: InputOf<'startRun'>,
    placeFor: (name: string) => string,
  ): Promise<string> {
    const campaign = rehearsal ? rehearsalOf(own) : own;
    const folder = placeFor(campaign.name);
    await this.launch({ folder, campaign }, campaign, arming);
    return folder;
  }

  /** If `reading` fails there will be no dialog and no launch, so a rig that may be on is seen to here. */
  async settingsToArm<T>(id: string, reading: Promise<T>): Promise<T> {
    return reading.catch(async () => {
      await this.probe.release();
      return safeFirst(id, () => reading);
    });
  }

  async resume({
    id,
    start,
    moreSections,
    rigChanged,
    shown,
    ...arming
  }: InputOf<'resumeRun'>): Promise<void> {
    const amendments = start || moreSections || rigChanged ? { start, moreSections, rigChanged } : undefined;
    await this.launch({ folder: id, amendments, shown }, shown ?? settingsIn(id), arming);
  }

  /** `planning` may take seconds. A stop that comes meanwhile keeps the bench from being armed. */
  async verify(
    { id, shown, ...arming }: InputOf<'verifyRun'>,
    planning: () => Promise<Cycle>,
  ): Promise<void> {
    await this.launch({ folder: id, shown }, shown ?? settingsIn(id), arming, async () => ({
      cycle: await planning(),
    }));
  }

  /** Verifies another unit's model, in a run of its own. Gives its folder. */
  async verifyOnUnit(
    { campaign: own, ...arming }: InputOf<'verifyOnUnit'>,
    placeFor: (name: string) => string,
    planning: () => Promise<Cycle>,
  ): Promise<string> {
    const [campaign, folder] = [onItsOwn(own), placeFor(own.name)];
    await this.launch({ folder, campaign }, campaign, arming, async () => ({ cycle: await planning() }));
    return folder;
  }

  /** A campaign's settings were changed between runs. */
  corrected(id: string, campaign: Campaign): void {
    if (this.live?.id !== id) return;
    this.live.corrected = campaign;
    this.changed();
  }

  /** `removal` takes a campaign off the list. The one that is running stays, so that it can be watched and stopped. */
  async remove(id: string, removal: () => Promise<void>): Promise<void> {
    if (this.active && (this.starting ?? this.live)?.id === id)
      throw new InputError('This campaign is in use by the run under way. Stop that first.');
    await removal();
    if (this.live?.id === id) this.live = undefined;
  }

  async order(order: Order): Promise<void> {
    await (this.starting ?? this.live)?.process.order(order);
  }

  /** Stops, and does not wait for a final model. */
  leave(): void {
    void this.order({ name: 'skipFinalModel' });
    void this.order({ name: 'stop' });
  }

  /** With no run, the operator's own order goes to the bench that is known, and `reason` is for any other. */
  emergencyStop(reason?: string): Promise<unknown> {
    if (this.active || reason) return this.order({ name: 'emergencyStop', reason });
    return this.makeSafe({}).catch(() => {});
  }

  /** Holds up this whole thread until the run on a real bench is over, or for `mostMs`. The bench's process needs nothing of it. */
  blockUntilEnded(mostMs: number): void {
    if (this.activity !== 'real') return;
    const { id } = (this.starting ?? this.live)!;
    const deadline = performance.now() + mostMs;
    const neverSet = new Int32Array(new SharedArrayBuffer(4));
    // No message can be heard meanwhile, but a run keeps its folder locked until it has ended.
    while (holderOf(id) && performance.now() < deadline) Atomics.wait(neverSet, 0, 0, BLOCKED_POLL_MS);
  }

  /** Gives nothing if no bench is named or known. A run gets an emergency stop first, unless another bench is named. */
  async makeSafe(wanted: InputOf<'makeSafe'>): Promise<SafeOutcome | undefined> {
    if (this.active && (await this.meansTheRun(wanted))) {
      void this.order({ name: 'emergencyStop' });
      await this.ended();
    }
    if (wanted.campaign && !this.active) this.benches.know(wanted.campaign);
    return this.benches.makeSafe(wanted);
  }

  /** Publishes the view soon: at once would be too often for a fast simulation. */
  changed(): void {
    this.telemetry ??= setTimeout(() => {
      this.telemetry = undefined;
      if (this.live) this.publish(this.live.view());
    }, TELEMETRY_MS);
  }

  /** Waits for the run, also one that is still connecting. False if the latest bench did not confirm its safe state. */
  async ended(): Promise<boolean> {
    await this.launched;
    await this.live?.done;
    await this.benches.settled();
    return this.live?.safeState !== 'unconfirmed';
  }

  async close(): Promise<void> {
    void this.emergencyStop('Tiptoe was closed: the bench was sent straight to its safe state.');
    await Promise.all([this.ended(), this.probe.release()]);
  }

  private async meansTheRun({ id, campaign }: InputOf<'makeSafe'>): Promise<boolean> {
    const { starting, live } = this;
    const run = starting ?? { id: live!.id, campaign: live!.process.rig };
    const named = campaign ?? (id && id !== run.id ? rigOf(id) : undefined);
    return !named || shareAddress(run.campaign.bench, named.bench);
  }

  private requireIdle(): void {
    if (this.active) throw new InputError('A campaign is running. Stop it first.');
  }

  private async launch(
    request: LaunchRequest,
    campaign: Campaign,
    { confirmed, speed }: { confirmed: boolean; speed: number },
    planning?: Planning,
  ) {
    this.requireIdle();
    if (campaign.bench.driver !== 'simulator' && !confirmed)
      throw new InputError('A real bench is armed only after a confirmation.');
    const run = new BenchProcess(request);
    this.starting = { id: request.folder, process: run, campaign };
    let settle = () => {};
    this.launched = new Promise<void>((resolve) => (settle = resolve));
    try {
      await Promise.all([this.probe.release(), this.benches.settled()]);
      this.benches.know(campaign);
      await run.prepare(planning);
      const live = new Live(request.folder, run);
      void live.setSpeed(speed);
      await live.start(() => this.changed());
      this.live = live;
      this.benches.know(run.rig);
    } finally {
      this.starting = undefined;
      settle();
    }
  }
}
