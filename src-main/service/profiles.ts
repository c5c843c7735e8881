// An engineer's profile, as the demands of each sample. It moves a rig, so whatever is in doubt is refused.
import { spaceOf, type Campaign } from '../../shared/settings/campaign.ts';
import { CYCLE_SAMPLES, type ProfileSource } from '../../shared/figures/cycle.ts';
import { InputError } from '../../shared/basics/errors.ts';
import { counted, figure } from '../../shared/wording/format.ts';
import { unitsClash } from '../../shared/rig/units.ts';
import { completed } from '../../shared/basics/steps.ts';
import { Domain } from '../../shared/rig/domain.ts';
import { positionAfter, type InputSpace, type Move, type Position } from '../../shared/rig/space.ts';
import { wayBetween } from '../../shared/rig/ways.ts';
import { clamp } from '../numerics/vectors.ts';
import { openRecording } from '../recordings/open.ts';
import type { Selection } from '../recordings/recording.ts';
import { gridBetween, interpolated, rowsFrom } from '../recordings/resampling.ts';
import { selectionOf } from '../recordings/selection.ts';
import { evenTimes } from '../recordings/spacing.ts';
import { namedAsTime } from '../recordings/time-signs.ts';
import { inputColumns, placeOf, rowsOf } from './input-files.ts';

function requireWithinRanges({ inputs }: Campaign, { file, tracks }: Selection): void {
  inputs.forEach(({ name, unit, min, max }, i) => {
    const column = tracks[i];
    if (unitsClash(unit, column.unit))
      throw new InputError(
        `${file}: column "${column.name}" is in ${column.unit}, but ${name} is in ${unit}. A profile moves the rig, so it is not converted: save the column in ${unit}.`,
      );
    const row = column.values.findIndex((value) => value < min || value > max);
    if (row >= 0)
      throw new InputError(
        `${placeOf(file, column, row)}, column "${column.name}": ${column.values[row]} lies outside the range of ${name}, ${min} to ${max}`,
      );
  });
}

function requireInDomain(campaign: Campaign, { file, tracks }: Selection, rows: Move): void {
  const domain = new Domain(campaign);
  const row = rows.findIndex((demand) => !domain.allows(demand));
  if (row >= 0) throw new InputError(`${placeOf(file, tracks[0], row)}: ${domain.whyNot(rows[row])}`);
}

/** A sample's demand, and the place in the file of the latest row at its time. */
type Wanted = { demand: number[]; row: number }[];

/** Straight lines join the rows, however far apart their times are. An input that changes in steps holds its value. */
function resampled(
  space: InputSpace,
  { file, tracks }: Selection,
  times: Float64Array,
  period: number,
  most: number,
): Wanted {
  const back = times.findIndex((time, row) => Number.isNaN(time) || time < times[row - 1]);
  if (back >= 0)
    throw new InputError(`${placeOf(file, tracks[0], back)}: the time is missing, or runs backwards`);
  const whole = gridBetween(times[0], times[times.length - 1], period);
  const grid = { ...whole, count: Math.min(most, whole.count) };
  const onGrid = (values: Float64Array, held: boolean) =>
    interpolated({ times, values }, { from: 0, to: times.length }, grid, held);
  const rows = onGrid(
    times.map((_, row) => row),
    true,
  );
  return rowsFrom(tracks.map(({ values }, i) => onGrid(values, space.isStepped(i)))).map((demand, k) => ({
    demand,
    row: rows[k],
  }));
}

/** Slowed down wherever a step is too large, or comes before a hold is over. */
function paced(space: InputSpace, { file, tracks }: Selection, wanted: Wanted, most: number) {
  const rows: Move = [];
  let [ramped, delayed] = [0, 0];
  let position: Position | undefined;
  for (const { demand, row } of wanted) {
    if (rows.length >= most) break;
    const refuse = (cause: string) => new InputError(`${placeOf(file, tracks[0], row)}: ${cause}`);
    // Interpolating may have rounded a value past the end of its range.
    const to = space.snapped(space.inputs.map(({ min, max }, i) => clamp(demand[i], min, max)));
    const why = space.whyNot(to);
    if (why) throw refuse(`the straight line to the next row passes ${why}. Add rows that lead round.`);
    position ??= { at: to };
    const { at } = position;
    // A step of exactly the largest size is allowed, whatever rounding has made of it.
    const steep = space.inputs.some(
      ({ maxStep = Infinity }, i) => Math.abs(to[i] - at[i]) > maxStep * (1 + 1e-9),
    );
    const early = !steep && space.faultIn(position, [to]) !== undefined;
    const way = steep || early ? wayBetween(space, position, to, 1) : [to];
    if (!way) throw refuse('no way to this row was found that keeps the envelope and the largest steps');
    for (const step of way) rows.push(step);
    position = positionAfter(position, way);
    ramped += Number(steep);
    delayed += Number(early);
  }
  const notes = [
    ramped > 0 &&
      `The profile has ${counted(ramped, 'step')} beyond an input's largest. Each is run as a ramp, which delays what follows.`,
    delayed > 0 &&
      `The profile has ${counted(delayed, 'change')} before an input's least hold is over. Each waits for that, which delays what follows.`,
  ];
  return { rows, notes: notes.filter((note) => note !== false) };
}

/** No more than its first `samples`. */
export function readProfile(
  campaign: Campaign,
  { path, read, map }: ProfileSource,
  samples?: number,
): { rows: Move; notes: string[] } {
  const [{ samplePeriodMs }, space] = [campaign, spaceOf(campaign)];
  const recording = completed(openRecording(path, read));
  const notes: string[] = [];
  const columns = inputColumns(campaign, recording, { map, warn: (text) => notes.push(text) });
  const selection = completed(selectionOf(recording, columns));
  const given = rowsOf(selection);
  if (given.length === 0) throw new InputError(`${path}: the profile has no rows`);
  requireWithinRanges(campaign, selection);
  requireInDomain(campaign, selection, given);

  const stated = read?.samplePeriodMs;
  const { clock } = selection.tracks[0];
  const even = stated ? evenTimes(clock.rows, stated / 1000) : undefined;
  // The engineer's word on the pace counts for more than a header's, though not for more than a column of times.
  const times = clock.channel ? clock.times : (even ?? clock.times);
  const overruled = times === even ? recording.groups.map(({ beat }) => beat?.doubt) : [];
  notes.unshift(...selection.warnings.filter((text) => !overruled.includes(text)));
  // Times that the reader has not taken for such would leave the rows to be run at another pace than was meant.
  const unused =
    times || read?.timeColumn === ''
      ? undefined
      : recording.groups
          .find(({ channels }) => channels.includes(columns[0]))
          ?.channels.find((column) => !columns.includes(column) && namedAsTime(column));
  // A log whose newest row comes first is turned round, but a bench is not driven backwards on that guess.
  const disordered = clock.newestFirst ? clock.channel : unused;
  if (disordered)
    throw new InputError(`${path}: the times in column "${disordered.name}" do not rise from row to row`);
  const most = samples ?? CYCLE_SAMPLES.most + 1;
  const wanted = times
    ? resampled(space, selection, times, samplePeriodMs / 1000, most)
    : given.slice(0, most).map((demand, row) => ({ demand, row }));
  if (!times) notes.push(`The profile has no times, so its rows are taken to be ${samplePeriodMs} ms apart.`);

  const { rows, notes: delays } = paced(space, selection, wanted, most);
  if (!samples && rows.length > CYCLE_SAMPLES.most)
    throw new InputError(
      `${path}: the profile is longer than ${CYCLE_SAMPLES.most} samples, which are ${figure((CYCLE_SAMPLES.most * samplePeriodMs) / 1000)} s. Shorten it, or give the number of samples to run.`,
    );
  return { rows: rows.slice(0, most), notes: [...notes, ...delays] };
}
