// The settings in the shape that a form can edit. All but what is named here is as the schema has it.
import type { Limits } from '../../../shared/rig/limits.ts';
import type { Side } from '../../../shared/settings/bench/devices.ts';
import type { Device } from '../../../shared/settings/bench/schema.ts';
import type { Campaign, Disturbance, Input, Monitor, Output } from '../../../shared/settings/campaign.ts';
import type { Role } from '../../../shared/settings/roles.ts';
import type { Unfinished } from '../../../shared/settings/unfinished.ts';
import type { MetaRow } from '../../ui/meta-rows.ts';

type KeyOfAny<Union> = Union extends unknown ? keyof Union : never;
type ValueInAny<Union, Key> = Union extends unknown ? (Key extends keyof Union ? Union[Key] : never) : never;
/** The fields of all members, apart from these. */
type FieldsOfAny<Union, Apart = never> = Unfinished<{
  [Key in Exclude<KeyOfAny<Union>, Apart>]: ValueInAny<Union, Key>;
}>;

export type Driver = Device['driver'];
export type MapField = Side | 'noise';

/** A channel's entry in a device's map; for the simulator, its noise. */
type EntryFor<Own extends Driver> = Own extends 'simulator'
  ? Unfinished<number>
  : FieldsOfAny<NonNullable<Extract<Device, { driver: Own }>[Side]>[string]>;

/** Its maps hold only entries that are no channel's. */
export type DraftDevice = FieldsOfAny<Device, 'driver' | MapField> &
  Partial<Record<MapField, Record<string, EntryFor<Driver>>>> & { driver: Driver };

export type DraftBench = DraftDevice | { driver: 'group'; devices: DraftDevice[] };

/** One that has a formula, even an empty one, is computed, and no device has it. */
export interface DraftChannel extends FieldsOfAny<Input | Output | Disturbance | Monitor, 'trip'> {
  /** By driver. Settings file these by name, but here they stay with the channel while its name is being typed. */
  wiring: { [Own in Driver]?: EntryFor<Own> };
  /** In a group: the place of its device. */
  device?: number;
  trip?: Unfinished<Limits>;
  /** How the settings gave `trip`. The form always has two levels. */
  tripWas?: string;
}

export interface Draft
  extends Omit<Unfinished<Campaign>, Role | 'bench' | 'meta'>, Record<Role, DraftChannel[]> {
  method: Campaign['method'];
  envelope: string[];
  /** The settings' `meta`. A name that is being typed may be empty or another's. */
  labels?: MetaRow[];
  /** Whether the inputs' levels and holds are on the screen. */
  showsLevels: boolean;
  bench: DraftBench;
  /** By device: its settings for other drivers, so that a look at another driver loses nothing. */
  shelved: Partial<Record<Driver, DraftDevice>>[];
  riskAs: 'alpha' | 'riskBudget';
}
