// The one run that the application may have at a time.
import type { InputOf } from '../../shared/api.ts';
import { simulatorNames } from '../../shared/bench-settings.ts';
import type { Campaign } from '../../shared/campaign.ts';
import { InputError } from '../../shared/errors.ts';
import type { BenchReading, LiveView } from '../../shared/views.ts';
import { plants } from '../bench/simulators/plants.ts';
import { readSettings, settingsFile } from '../campaign/folder.ts';
import { prepareNew, prepareResume, type Prepared } from '../campaign/launch.ts';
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

export class Runs {
  live?: Live;
  private readonly probe = new Probe();
  /** Present while a bench is being connected. */
  private starting?: { cancelled: boolean };
  /** Settles when the latest attempt to start has. */
  private launched: Promise<unknown> = Promise.resolve();
  private telemetry?: NodeJS.Timeout;

  constructor(private readonly publish: (view: LiveView) => void) {}

  get active(): boolean {
    return this.starting !== undefined || (this.live !== undefined && !this.live.ending);
  }

  async read(campaign: Campaign): Promise<BenchReading> {
    this.requireIdle();
    return this.probe.read(campaign);
  }

  async start(
    { campaign: own, rehearsal, ...arming }: InputOf<'startRun'>,
    placeFor: (name: string) => string,
  ): Promise<string> {
    const campaign = rehearsal ? rehearsalOf(own) : own;
    const folder = placeFor(campaign.name);
    await this.launch(folder, campaign, arming, () => prepareNew(campaign, folder));
    return folder;
  }

  resume({ id, ...arming }: InputOf<'resumeRun'>): Promise<void> {
    return this.launch(id, readSettings(settingsFile(id)), arming, () => prepareResume(id));
  }

  stop(): void {
    if (this.starting) this.starting.cancelled = true;
    this.live?.run.stop();
  }

  /** Stops, and does not wait for a final model. */
  leave(): void {
    this.live?.run.skipFinalModel();
    this.stop();
  }

  emergencyStop(reason?: string): void {
    if (this.starting) this.starting.cancelled = true;
    this.live?.run.emergencyStop(reason);
    this.changed();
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
    return (await this.live?.done)?.safeConfirmed ?? true;
  }

  async close(): Promise<void> {
    this.emergencyStop('Tiptoe was closed: the bench was sent straight to its safe state.');
    await Promise.all([this.ended(), this.probe.release()]);
  }

  private requireIdle(): void {
    if (this.active) throw new InputError('A campaign is running. Stop it first.');
  }

  private async launch(
    id: string,
    campaign: Campaign,
    { confirmed, speed }: { confirmed: boolean; speed: number },
    prepare: () => Promise<Prepared>,
  ) {
    this.requireIdle();
    if (campaign.bench.driver !== 'simulator' && !confirmed)
      throw new InputError('A real bench is armed only after a confirmation.');
    const starting = (this.starting = { cancelled: false });
    let prepared: Prepared | undefined;
    let settle = () => {};
    this.launched = new Promise<void>((resolve) => (settle = resolve));
    try {
      await this.probe.release();
      prepared = await prepare();
      if (starting.cancelled) throw new InputError('Stopped while connecting. Nothing was armed.');
      this.live = new Live(id, prepared, () => this.changed());
      this.live.setSpeed(speed);
    } catch (error) {
      await prepared?.cancel();
      throw error;
    } finally {
      this.starting = undefined;
      settle();
    }
  }
}
