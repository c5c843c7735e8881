// Earlier data for a new campaign. It goes into the journal, so the campaign never needs the sources again.
import { statSync } from 'node:fs';
import { excess } from '../../shared/rig/limits.ts';
import { typedLagsOf, type Campaign, type Output, type SeedSource } from '../../shared/settings/campaign.ts';
import { devicesOf } from '../../shared/settings/bench/devices.ts';
import { learnsNothing } from '../../shared/figures/next-unit.ts';
import { InputError } from '../../shared/basics/errors.ts';
import { figure } from '../../shared/wording/format.ts';
import { unitsClash } from '../../shared/rig/units.ts';
import type { JournalRecord } from '../../shared/formats/journal.ts';
import { completed } from '../../shared/basics/steps.ts';
import { MonitorOrder } from '../../shared/formats/monitors.ts';
import { channelsOf, modelledOf, outputPlace, type Row } from '../../shared/rig/channels.ts';
import { range, sum } from '../numerics/vectors.ts';
import { historyOf, reachOf } from '../learning/online/history.ts';
import { channelsNamed, columnsMeant } from '../recordings/columns.ts';
import { openRecording } from '../recordings/open.ts';
import { selectionOf } from '../recordings/selection.ts';
import { seriesOf } from '../recordings/series.ts';
import { readCampaign, type Stored } from '../journal/folder.ts';
import { hintRecords } from './hinting.ts';
import { completedRows, supplyOf, type Supply } from './seed-rows.ts';

/** Of more samples than this, evenly spaced ones are learned, and the worst of every violation. */
const MOST_SAMPLES = 1000;

/** Each sample is kept with so many before it: for lags that are yet to be found, and for free runs that test the data. */
const UNKNOWN_MEMORY = 32;

type Channel = Pick<Output, 'name' | 'formula'>;

/** Its rows hold the channels that `supply` says to read. */
interface Earlier {
  supply: Supply;
  units: (string | undefined)[];
  stretches: Row[][];
  /** Rows that are not learned, though later ones may follow from them: spikes with their stand-ins, and held readings. */
  skipped?: Set<Row>;
  warnings: string[];
}

/** The source's names for what is to be read. A channel that `map` names must be there. */
function namesIn(campaign: Campaign, { map = {} }: SeedSource, has: (channel: Channel) => boolean) {
  const channels: Channel[] = channelsOf(campaign);
  const isMapped = (place: number) => Object.hasOwn(map, channels[place].name);
  const supply = supplyOf(campaign, (place) => isMapped(place) || has(channels[place]));
  const names = supply.read.map((place) =>
    isMapped(place) ? map[channels[place].name] : channels[place].name,
  );
  return { supply, names };
}

/** By the samples' times, which do not count those of verifications. */
function monitorsIn({ campaign, records }: Stored): number[][] {
  const [order, rows] = [new MonitorOrder(campaign.monitors), [] as number[][]];
  let verifying = false;
  for (const record of records) {
    order.take(record);
    if (record.type === 'start') verifying = learnsNothing(record.cycle);
    if (record.type === 'sample' && !verifying)
      rows.push(order.valuesIn(record).map((value) => value ?? NaN));
  }
  return rows;
}

const simulated = ({ driver }: { driver: string }) => driver === 'simulator';

function fromCampaign(campaign: Campaign, source: SeedSource): Earlier {
  const { path } = source;
  const stored = readCampaign(path);
  const { campaign: past, records } = stored;
  if (devicesOf(past.bench).some(simulated) && !devicesOf(campaign.bench).every(simulated))
    throw new InputError(`${path} ran on a simulator, and says nothing of where a real bench is safe`);
  if (past.samplePeriodMs !== campaign.samplePeriodMs)
    throw new InputError(
      `${path} has a sample every ${past.samplePeriodMs} ms, not every ${campaign.samplePeriodMs} ms`,
    );
  const channels: (Channel & { unit?: string })[] = channelsOf(past);
  // Another formula under the same name is another channel.
  const { supply, names } = namesIn(campaign, source, ({ name, formula }) =>
    channels.some((one) => one.name === name && (!formula || !one.formula || one.formula === formula)),
  );
  const places = names.map((name) => {
    const place = channels.findIndex((channel) => channel.name === name);
    if (place >= 0) return place;
    throw new InputError(
      `${path} has no channel "${name}"; there are ${channels.map((channel) => channel.name).join(', ')}`,
    );
  });
  const history = historyOf(past, records);
  const monitors = places.some((place) => place >= modelledOf(past).length) ? monitorsIn(stored) : [];
  const own = history.believed.filter(({ time }) => time >= 0);
  const sound = new Set(history.sound);
  const skipped = new Set<Row>();
  const stretches: Row[][] = [];
  own.forEach((example, i) => {
    const values = example.rows[example.k].concat(monitors[example.time] ?? []);
    const row = places.map((place) => values[place]);
    const follows = own[i - 1]?.rows === example.rows && own[i - 1].k === example.k - 1 && example.steady > 0;
    if (!follows) stretches.push([]);
    stretches.at(-1)!.push(row);
    if (!sound.has(example)) skipped.add(row);
  });
  return { supply, units: places.map((place) => channels[place].unit), stretches, skipped, warnings: [] };
}

function fromRecording(campaign: Campaign, source: SeedSource): Earlier {
  const [{ samplePeriodMs }, { path, read }] = [campaign, source];
  const recording = completed(openRecording(path, read));
  const { supply, names } = namesIn(campaign, source, ({ name }) => columnsMeant(recording, name).length > 0);
  const selection = completed(selectionOf(recording, channelsNamed(recording, names)));
  // A campaign samples its bench without a filter, and one would shave the peaks that are violations.
  const sampled = (period?: number) =>
    seriesOf(selection, {
      samplePeriodMs: period,
      outputs: names.length - outputPlace(campaign) || 1,
      filter: false,
    });
  const own = sampled(read?.samplePeriodMs);
  if ((own.samplePeriodMs ?? 0) > 1.5 * samplePeriodMs)
    throw new InputError(
      `${path} has a sample only every ${figure(own.samplePeriodMs!)} ms, too few for a model at ${samplePeriodMs} ms`,
    );
  if (own.samplePeriodMs === undefined)
    own.warnings.push(`${path} has no times; its rows are taken to be ${samplePeriodMs} ms apart.`);
  const { units, stretches, warnings } = own.samplePeriodMs === undefined ? own : sampled(samplePeriodMs);
  return { supply, units, warnings, stretches: stretches.map(({ rows }) => rows) };
}

/** Gives the campaign's own rows, and the outputs in them that are only stand-ins. */
function readSource(campaign: Campaign, source: SeedSource) {
  const channels = channelsOf(campaign);
  const folder = statSync(source.path, { throwIfNoEntry: false })?.isDirectory();
  const earlier = (folder ? fromCampaign : fromRecording)(campaign, source);
  const { supply, units, warnings } = earlier;
  supply.read.forEach((place, c) => {
    const { name, unit } = channels[place];
    // Pressures in bar, taken for MPa, would teach the model that everything is safe.
    if (unitsClash(unit, units[c]))
      throw new InputError(`${source.path} gives ${name} in ${units[c]}, but the campaign has it in ${unit}`);
  });
  const [stretches, skipped] = [[] as Row[][], new Set<Row>()];
  for (const read of earlier.stretches)
    completedRows(campaign, supply, read).forEach((row, k, rows) => {
      if (!row) return;
      if (!rows[k - 1]) stretches.push([]);
      stretches.at(-1)!.push(row);
      if (earlier.skipped?.has(read[k])) skipped.add(row);
    });
  return { stretches, skipped, warnings, missing: supply.lacking.map((place) => channels[place].name) };
}

function dataRecords(campaign: Campaign): JournalRecord[] {
  const typed = typedLagsOf(campaign);
  const memory = typed ? reachOf([typed]) : UNKNOWN_MEMORY;
  const sources = (campaign.seedData ?? []).map((source, i) => {
    try {
      return { ...readSource(campaign, source), path: source.path };
    } catch (error) {
      throw error instanceof InputError ? new InputError(`seedData[${i}]: ${error.message}`) : error;
    }
  });
  const every = Math.ceil(
    sum(sources.flatMap(({ stretches }) => stretches.map((rows) => rows.length))) / MOST_SAMPLES,
  );
  const beyond = (row: number[]) =>
    Math.max(...campaign.outputs.map((output, j) => excess(output, row[outputPlace(campaign, j)])));
  return sources.flatMap(({ path, stretches, skipped, missing, warnings }): JournalRecord[] => {
    const windows = stretches.flatMap((rows) => {
      const learnable = range(rows.length).filter((k) => !skipped.has(rows[k]));
      const chosen = new Set(learnable.filter((_, i) => i % every === 0));
      for (let k = 0, worst = -1; k <= rows.length; k++)
        if (k < rows.length && beyond(rows[k]) > 0)
          worst = worst >= 0 && beyond(rows[worst]) >= beyond(rows[k]) ? worst : k;
        else worst = (chosen.add(worst), -1);
      return [...chosen]
        .filter((k) => k >= memory && !skipped.has(rows[k]))
        .map((k) => rows.slice(Math.max(0, k - Math.max(memory, UNKNOWN_MEMORY)), k + 1));
    });
    const event = (level: 'info' | 'warning', message: string) => ({
      type: 'event' as const,
      t: 0,
      level,
      code: 'seed',
      message,
    });
    const total = sum(stretches.map((rows) => rows.length));
    return [
      { type: 'seed', source: path, windows, ...(missing.length > 0 && { missing }) },
      event('info', `Learned ${windows.length} of the ${total} samples in ${path}.`),
      ...missing.map((name) =>
        event(
          'warning',
          `${path} has no ${name}, so that output learns nothing from it. If it is there under another name, give that in "map".`,
        ),
      ),
      ...warnings.map((warning) => event('warning', warning)),
    ];
  });
}

/** What a new journal begins with. */
export const seedRecords = (campaign: Campaign): JournalRecord[] => [
  ...dataRecords(campaign),
  ...hintRecords(campaign),
];
