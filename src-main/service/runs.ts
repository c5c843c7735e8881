// The one run that the application may have at a time.
import { isDeepStrictEqual } from 'node:util';
import type { InputOf } from '../../shared/api/commands.ts';
import { simulatorNames, type Device } from '../../shared/settings/bench/schema.ts';
import type { Campaign } from '../../shared/settings/campaign.ts';
import type { DeviceReading } from '../../shared/api/commissioning.ts';
import { InputError } from '../../shared/basics/errors.ts';
import type { Cycle } from '../../shared/formats/journal.ts';
import type { SafeOutcome } from '../../shared/wording/safe-state.ts';
import type { BenchReading, LiveView } from '../../shared/api/views.ts';
import { plants } from '../bench/simulators/plants.ts';
import type { LaunchRequest } from '../campaign/launch.ts';
import { BenchProcess } from '../campaign/process/bench-process.ts';
import type { Order } from '../campaign/process/messages.ts';
import { makeSafe, noteSafe, refuseSafely, rigOf } from '../campaign/rescue.ts';
import { Live } from './live.ts';
import { Probe } from './probe.ts';

const TELEMETRY_MS = 80;

/** The campaign on the built-in plant that has its channels and ranges, or else on an invented one. */
function rehearsalOf(campaign: Campaign): Campaign {
  const fits = simulatorNames.filter((name) => {
    const { inputs, outputs } = plants[name];
    return (
      inputs.length === campaign.inputs.length &&
      campaign.inputs.every((own) =>
        inputs.some(({ name, min, max }) => name === own.name && min <= own.min && own.max <= max),
      ) &&
      campaign.outputs.every((own) =>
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

/** A bench, and the campaign that has run on it, if any. */
interface KnownBench {
  campaign: Campaign;
  id?: string;
}

/** What is running. It is `real` unless the bench is known to be a simulation. */
export type Activity = 'idle' | 'simulated' | 'real';

const sameBench = (a: Campaign, b: Campaign) => isDeepStrictEqual(a.bench, b.bench);

export class Runs {
  live?: Live;
  private readonly probe = new Probe();
  /** Present while a bench is being connected. */
  private starting?: { process: BenchProcess; simulated: boolean };
  /** The real bench that was last read, run or made safe. */
  private known?: KnownBench;
  private makingSafe?: { rig: KnownBench; outcome: Promise<SafeOutcome> };
  /** Settles when the latest attempt to start has. */
  private launched: Promise<unknown> = Promise.resolve();
  private telemetry?: NodeJS.Timeout;

  constructor(private readonly publish: (view: LiveView) => void) {}

  get active(): boolean {
    return this.activity !== 'idle';
  }

  /** Any bench but a built-in plant is taken for real until it has announced a step clock. */
  get activity(): Activity {
    const { starting, live } = this;
    if (starting) return starting.simulated ? 'simulated' : 'real';
    if (!live || live.ending) return 'idle';
    return live.realTime ? 'real' : 'simulated';
  }

  async read(campaign: Campaign): Promise<BenchReading> {
    this.requireIdle();
    // The safe state comes first, and the test goes on after it.
    await this.makingSafe?.outcome;
    const reading = await this.probe.read(campaign);
    this.know({ campaign });
    return reading;
  }

  async look(device: Device): Promise<DeviceReading> {
    this.requireIdle();
    await this.makingSafe?.outcome;
    return this.probe.look(device);
  }

  /** A simulator goes at the pace of a real rig, since a hand is to steer it. */
  async startManual(
    { campaign: own, confirmed }: InputOf<'startManual'>,
    placeFor: (name: string) => string,
  ): Promise<string> {
    const campaign = { ...own, name: `${own.name} (manual)`, sections: 0, seedData: undefined };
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

  async resume({ id, start, moreSections, ...arming }: InputOf<'resumeRun'>): Promise<void> {
    const amendments = start || moreSections ? { start, moreSections } : undefined;
    await this.launch({ folder: id, amendments }, rigOf(id), arming);
  }

  /** `planning` may take seconds. A stop that comes meanwhile keeps the bench from being armed. */
  async verify({ id, ...arming }: InputOf<'verifyRun'>, planning: () => Promise<Cycle>): Promise<void> {
    await this.launch({ folder: id }, rigOf(id), arming, planning);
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

  /** Gives nothing if no bench is named or known. A run that is going gets an emergency stop first. */
  async makeSafe({ id, campaign }: InputOf<'makeSafe'>): Promise<SafeOutcome | undefined> {
    if (this.active) {
      void this.order({ name: 'emergencyStop' });
      await this.ended();
    }
    const rig = campaign ? { campaign } : id ? { campaign: rigOf(id), id } : this.known;
    if (!rig) return undefined;
    this.know(rig);
    if (this.makingSafe && sameBench(this.makingSafe.rig.campaign, rig.campaign))
      return this.makingSafe.outcome;
    const making = (this.makingSafe = { rig, outcome: this.sendSafe(rig) });
    return making.outcome.finally(() => this.makingSafe === making && (this.makingSafe = undefined));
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
    await this.makingSafe?.outcome;
    return this.live?.safeState !== 'unconfirmed';
  }

  async close(): Promise<void> {
    void this.emergencyStop('Tiptoe was closed: the bench was sent straight to its safe state.');
    await Promise.all([this.ended(), this.probe.release()]);
  }

  private know(rig: KnownBench): void {
    const { known, live } = this;
    // A bench that may still be on is not forgotten for another.
    if (
      rig.campaign.bench.driver === 'simulator' ||
      (live?.safeState === 'unconfirmed' && known?.id === live.id)
    )
      return;
    if (rig.id || !known || !sameBench(known.campaign, rig.campaign)) this.known = rig;
  }

  private async sendSafe({ campaign, id }: KnownBench): Promise<SafeOutcome> {
    const outcome = await makeSafe(campaign);
    const { live } = this;
    const own =
      live && (live.id === id || sameBench(live.process.checked.campaign, campaign)) ? live : undefined;
    if (own) own.safeState = outcome.safeState;
    this.changed();
    const folder = id ?? own?.id;
    if (folder) await noteSafe(folder, outcome);
    return outcome;
  }

  private requireIdle(): void {
    if (this.active) throw new InputError('A campaign is running. Stop it first.');
  }

  private async launch(
    request: LaunchRequest,
    campaign: Campaign,
    { confirmed, speed }: { confirmed: boolean; speed: number },
    planning?: () => Promise<Cycle>,
  ) {
    this.requireIdle();
    const simulated = campaign.bench.driver === 'simulator';
    if (!simulated && !confirmed) throw new InputError('A real bench is armed only after a confirmation.');
    const run = new BenchProcess(request);
    this.starting = { process: run, simulated };
    let settle = () => {};
    this.launched = new Promise<void>((resolve) => (settle = resolve));
    try {
      await Promise.all([this.probe.release(), this.makingSafe?.outcome]);
      this.know({ campaign });
      const cycle = await planning?.().catch(
        async (error) => (await run.cancel(), refuseSafely(request.folder, error)),
      );
      await run.prepare({ cycle });
      const live = new Live(request.folder, run);
      void live.setSpeed(speed);
      await live.start(() => this.changed());
      this.live = live;
      this.know({ campaign, id: live.id });
    } finally {
      this.starting = undefined;
      settle();
    }
  }
}
