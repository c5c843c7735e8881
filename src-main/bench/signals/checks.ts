// Whether a map fits the signals that a device or its file really has. Messages name the place in the settings.
import { fromRaw, toRaw, UNSCALED, type Scaling } from '../../../shared/settings/bench/link.ts';
import { usesOf, type SignalSettings } from '../../../shared/settings/bench/signals.ts';
import { excess } from '../../../shared/rig/limits.ts';
import { unitsClash } from '../../../shared/rig/units.ts';
import { SIDES } from '../../../shared/settings/bench/devices.ts';
import { InputError } from '../../../shared/basics/errors.ts';
import { figure } from '../../../shared/wording/format.ts';
import type { Channels } from '../channels.ts';
import { FLOAT_ROUNDING, measurableOf, rawOf, valueOf, type Signal } from './signal.ts';

export const complaint = (path: string[], text: string): string => `bench.${path.join('.')}: ${text}`;

export function requireNone(problems: string[]): void {
  if (problems.length > 0) throw new InputError(problems.join('\n'));
}

/** The signals of a map, by the names that it uses. `find` gives a sentence for one that it cannot. */
export function resolve<S extends Signal>(
  settings: SignalSettings,
  find: (name: string) => S | string,
): Map<string, S> {
  const signals = new Map<string, S>();
  requireNone(
    usesOf(settings).flatMap(({ path, signal: name }) => {
      const found = find(name);
      if (typeof found === 'string') return complaint(path, found);
      signals.set(name, found);
      return found.unusable ? complaint(path, `"${name}" cannot be used: it ${found.unusable}.`) : [];
    }),
  );
  return signals;
}

export function requireWritable(settings: SignalSettings, why: (name: string) => string | undefined): void {
  requireNone(
    usesOf(settings).flatMap(({ path, signal, written }) => {
      const cause = written && why(signal);
      return cause ? complaint(path, `"${signal}" is not written: it ${cause}.`) : [];
    }),
  );
}

/** Whether a value can be written to the signal, or else read from it. */
function takes(signal: Signal, value: number, written: boolean): boolean {
  const exact = rawOf(signal, value);
  const raw = signal.raw.whole ? Math.round(exact) : exact;
  if (!written) return excess(measurableOf(signal), raw) <= 0;
  return (
    excess(signal.raw, raw) <= 0 && excess(signal.limits ?? {}, value) <= FLOAT_ROUNDING * Math.abs(value)
  );
}

/** The values that can be written to the signal, or else read from it. */
export function span(signal: Signal, scaling: Scaling, written: boolean): string {
  const { min = -Infinity, max = Infinity } = (written && signal.limits) || {};
  const raws = written ? signal.raw : measurableOf(signal);
  const ends = [raws.min, raws.max].map((raw) => valueOf(signal, raw));
  const within =
    'factor' in signal.conversion || !written
      ? [Math.max(min, Math.min(...ends)), Math.min(max, Math.max(...ends))]
      : [min, max];
  const [low, high] = within.map((value) => fromRaw(scaling, value)).sort((a, b) => a - b);
  return `${figure(low, 6)} to ${figure(high, 6)}`;
}

export function requireRanges(
  settings: SignalSettings,
  channels: Channels,
  named: (name: string) => Signal,
): void {
  const problems: string[] = [];
  function hold(
    path: string[],
    name: string,
    scaling: Scaling,
    values: number[],
    need: string,
    written = true,
  ) {
    const signal = named(name);
    if (!values.every((value) => takes(signal, toRaw(scaling, value), written)))
      problems.push(complaint(path, `"${name}" takes ${span(signal, scaling, written)}, ${need}.`));
  }
  for (const { name, min, max } of channels.inputs) {
    const entry = settings.inputs[name];
    const need = `but the input runs from ${min} to ${max}`;
    hold(['inputs', name, 'signal'], entry.signal, entry, [min, max], need);
    if (entry.readBack) hold(['inputs', name, 'readBack'], entry.readBack, entry, [min, max], need, false);
  }
  const { enable } = settings;
  if (enable)
    hold(
      ['enable'],
      enable.signal,
      UNSCALED,
      [enable.on, enable.off],
      `not both ${enable.on} and ${enable.off}`,
    );
  for (const [name, value] of Object.entries(('others' in settings && settings.others) || {}))
    if (value !== 'count') hold(['others', name], name, UNSCALED, [value], `not ${value}`);
  for (const { name, min, max } of channels.outputs) {
    const entry = settings.outputs[name];
    const signal = named(entry.signal);
    const inside = (raw: number) => excess(measurableOf(signal), raw) < 0;
    if ([min, max].some((limit) => limit !== undefined && !inside(rawOf(signal, toRaw(entry, limit)))))
      problems.push(
        complaint(
          ['outputs', name, 'signal'],
          `"${entry.signal}" holds ${span(signal, entry, false)}, so it could never show a reading beyond the output's limit.`,
        ),
      );
  }
  requireNone(problems);
}

/** A demand must not be taken for a word, such as "Off". */
export function requireNoMarkInRange(
  settings: SignalSettings,
  channels: Channels,
  named: (name: string) => Signal,
): void {
  requireNone(
    channels.inputs.flatMap(({ name, min, max }) => {
      const entry = settings.inputs[name];
      const signal = named(entry.signal);
      const ends = [min, max].map((value) => rawOf(signal, toRaw(entry, value)));
      const mark = signal.marks?.find(({ from, to }) => to >= Math.min(...ends) && from <= Math.max(...ends));
      if (!mark) return [];
      const value = figure(fromRaw(entry, valueOf(signal, mark.from)), 6);
      return complaint(
        ['inputs', name, 'signal'],
        `"${entry.signal}" takes ${value} for "${mark.words}", but the input runs from ${min} to ${max}.`,
      );
    }),
  );
}

export const unitWarnings = (
  settings: SignalSettings,
  channels: Channels,
  named: (name: string) => Signal,
): string[] =>
  SIDES.flatMap((side) =>
    channels[side].flatMap(({ name, unit }) => {
      const { signal, scale, offset } = settings[side][name];
      const own = named(signal).unit;
      const differs = unitsClash(unit, own) && scale === 1 && offset === 0;
      return differs ? `"${signal}" is in ${own}, but ${name} is in ${unit} and is not scaled.` : [];
    }),
  );
