// NI's TDMS. Opening walks through the segments' descriptions; values are read only in a scan.
import { scaleOf as secondsIn } from '../../../shared/rig/units.ts';
import { InputError } from '../../../shared/basics/errors.ts';
import type { ReadOptions } from '../../../shared/settings/read-options.ts';
import { withFile, type BinaryFile } from '../binary/file.ts';
import { groupsAsTables } from '../groups.ts';
import type { Beat, Channel, Contents, Group, Pass, Sink } from '../recording.ts';
import { CUT_SHORT } from '../warnings.ts';
import { chunkOf, ChunkReader, RAW, shortChunk, type Chunk } from './chunks.ts';
import { scaleOf, type Scale } from './scales.ts';
import {
  damaged,
  NUMBER_TYPES,
  Segments,
  STAMP,
  STRING,
  type Properties,
  type Segment,
  type TdmsObject,
} from './segments.ts';

interface TdmsChannel extends Channel {
  path: string;
  scale?: Scale;
}

/** Walking through a segment costs about as much as reading so many bytes. */
const SEGMENT_WORK = 1000;

/** The segments, each with its chunk if it has data. One with a short last chunk comes as two. */
function* chunked(segments: Segments): Generator<[Segment, Chunk | undefined]> {
  let last: [Segment, Chunk] | undefined;
  for (const segment of segments) {
    if (segment.length === 0) {
      yield [segment, undefined];
      continue;
    }
    const same = (['filled', 'little', 'interleaved'] as const).every(
      (key) => last?.[0][key] === segment[key],
    );
    const [, chunk] = same ? last! : (last = [segment, chunkOf(segment)]);
    const short = shortChunk(segment, chunk);
    yield [short ? { ...segment, length: segment.length - short.length } : segment, chunk];
    if (short) yield [short, chunkOf(short)];
  }
}

function* describe(file: BinaryFile) {
  const segments = new Segments(file);
  for (const [{ at, length, cut }, chunk] of chunked(segments)) {
    // Values would be taken for the wrong channels.
    if (chunk && (chunk.bytes === 0 || (length % chunk.bytes !== 0 && !cut)))
      throw damaged(
        at,
        `the segment has ${length} bytes of data, but its channels take ${chunk.bytes} at a time`,
      );
    if (file.due(SEGMENT_WORK)) yield at / file.size;
  }
  return { objects: segments.objects, size: file.size, cut: segments.cut };
}

/** A waveform's times. LabVIEW writes 1904 for a start that it does not know. */
function beatOf(properties: Properties): Beat | undefined {
  const [step, start = 0, origin] = ['wf_increment', 'wf_start_offset', 'wf_start_time'].map((key) => {
    const value = properties.get(key);
    return typeof value === 'number' && Number.isFinite(value) ? value : undefined;
  });
  const scale = secondsIn(`${properties.get('wf_xunit_string') || 's'}`);
  if (!step || step < 0 || !scale) return undefined;
  return { step: step * scale, start: start * scale, origin: origin && origin > 0 ? origin : undefined };
}

function channelOf({ path, properties, index }: TdmsObject, name: string, owners: Properties[]): TdmsChannel {
  const unit = ['unit_string', 'NI_UnitDescription', 'Unit', 'unit']
    .map((key) => properties.get(key))
    .find(Boolean);
  const label = { path, name, header: name, unit: `${unit ?? ''}`.trim() };
  const { code = 10, daqmx } = index ?? {};
  if (!daqmx && !NUMBER_TYPES.has(code))
    return { ...label, kind: 'text', holds: code === STRING ? 'text' : 'complex or extended values' };
  const scale = scaleOf(
    code === STAMP ? [] : [properties, ...owners],
    daqmx?.scalers.map(({ id }) => id) ?? [RAW],
  );
  if (typeof scale === 'string') return { ...label, kind: 'text', holds: scale };
  return { ...label, kind: code === STAMP ? 'time' : 'number', scale };
}

/** Waveforms of one group that differ in their timing have clocks of their own. */
function groupsOf(objects: Map<string, TdmsObject>): Group<TdmsChannel>[] {
  const groups = new Map<string, Group<TdmsChannel>>();
  for (const object of objects.values()) {
    const [, parent, ...quoted] = /^(\/'((?:[^']|'')*)')\/'((?:[^']|'')*)'$/.exec(object.path) ?? [];
    if (!parent) continue;
    const [name, own] = quoted.map((part) => part.replaceAll("''", "'"));
    const owners = [parent, '/'].flatMap((path) => objects.get(path)?.properties ?? []);
    const channel = channelOf(object, own || 'untitled', owners);
    const beat = beatOf(object.properties);
    const key = JSON.stringify([name, beat]);
    if (!groups.has(key)) groups.set(key, { name, beat, channels: [] });
    groups.get(key)!.channels.push(channel);
  }
  return [...groups.values()];
}

function* scan(file: BinaryFile, wanted: Set<TdmsChannel>, take: Sink<TdmsChannel>): Pass<string[]> {
  const byPath = new Map([...wanted].map((channel) => [channel.path, channel]));
  const reader = new ChunkReader(file, (path, raw) => {
    const channel = byPath.get(path)!;
    const values = channel.scale?.(raw);
    if (!values)
      throw new InputError(`channel "${channel.name}" changes the way that it is stored within the file`);
    take(channel, values);
  });
  let [whole, chosen]: (Chunk | undefined)[] = [];
  for (const [segment, chunk] of chunked(new Segments(file))) {
    if (chunk !== whole)
      [whole, chosen] = [
        chunk,
        chunk && { ...chunk, runs: chunk.runs.filter(({ path }) => byPath.get(path)?.scale) },
      ];
    if (chosen?.runs.length)
      for (const at of reader.read(segment, chosen)) if (file.due()) yield at / file.size;
    if (file.due(SEGMENT_WORK)) yield segment.at / file.size;
  }
  return [];
}

export function* readTdms(path: string, options: ReadOptions): Pass<Contents<TdmsChannel>> {
  const { objects, size, cut } = yield* withFile(path, undefined, describe);
  const groups = groupsOf(objects);
  if (groups.length === 0)
    throw new InputError(
      cut ? 'this TDMS file is cut short before it describes a channel' : 'this TDMS file has no channel',
    );
  return {
    ...groupsAsTables(groups, options.table),
    format: 'tdms',
    warnings: cut ? [CUT_SHORT] : [],
    scan: (wanted, take) => withFile(path, size, (file) => scan(file, wanted, take)),
  };
}
