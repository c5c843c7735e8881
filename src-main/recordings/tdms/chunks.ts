// Where each channel's values lie in a segment, which repeats one chunk.
import { decoderOf, Scratch, viewOf, type Decoder } from '../binary/fields.ts';
import { PIECE, type BinaryFile } from '../binary/file.ts';
import { damaged, NUMBER_TYPES, STRING, type Scaler, type Segment, type TdmsObject } from './segments.ts';

/** The id that scales give to a channel's values as they are stored. */
export const RAW = 0xffffffff;

/** One raw value of a channel: DAQmx may store several, such as a thermocouple's and its cold junction's. */
interface Source extends Pick<Scaler, 'id' | 'bit'> {
  decode: Decoder;
  offset: number;
  size: number;
}

/** A channel's `count` values in a chunk, `stride` bytes apart. */
interface Run {
  path: string;
  sources: Source[];
  stride: number;
  count: number;
}

export interface Chunk {
  bytes: number;
  runs: Run[];
}

function sourceOf({ type, id, offset, bit }: Omit<Scaler, 'buffer'>, little: boolean): Source {
  return { id, bit, offset, size: type.bits / 8, decode: decoderOf({ ...type, little })! };
}

/** Each card's buffer has its channels interleaved, and the buffers follow one another. */
function daqmxChunk({ filled, little, at }: Segment): Chunk {
  const { widths } = filled[0][1].daqmx!;
  const counts = widths.map(() => 0);
  for (const [, { daqmx, count }] of filled) {
    if (daqmx?.widths.join() !== widths.join())
      throw damaged(at, 'the channels of a DAQmx segment differ in their buffers');
    for (const { buffer } of daqmx.scalers) counts[buffer] = Math.max(counts[buffer], count);
  }
  const starts = [0];
  widths.forEach((width, i) => starts.push(starts[i] + width * counts[i]));
  // One buffer is just rows, however many a chunk is said to have.
  const rows = widths.length === 1;
  const runs = filled.map(([{ path }, { daqmx, count }]): Run => {
    const { scalers } = daqmx!;
    if (scalers.some(({ buffer }) => widths[buffer] !== widths[scalers[0].buffer] || counts[buffer] < count))
      throw damaged(at, `the scalers of ${path} lie in buffers of different sizes`);
    const sources = scalers.map((scaler) =>
      sourceOf({ ...scaler, offset: starts[scaler.buffer] + scaler.offset }, little),
    );
    return { path, sources, stride: widths[scalers[0].buffer], count: rows ? 1 : count };
  });
  return { bytes: rows ? widths[0] : starts[widths.length], runs };
}

export function chunkOf(segment: Segment): Chunk {
  const { filled, little, at } = segment;
  if (filled.some(([, { daqmx }]) => daqmx)) {
    if (!filled[0][1].daqmx) throw damaged(at, 'a segment mixes DAQmx data with other data');
    return daqmxChunk(segment);
  }
  const interleaved = segment.interleaved && filled.length > 1;
  const runs: Run[] = [];
  let offset = 0;
  for (const [{ path }, { code, count, bytes }] of filled) {
    if (interleaved && code === STRING) throw damaged(at, 'text cannot be interleaved');
    const type = NUMBER_TYPES.get(code);
    if (type)
      runs.push({
        path,
        sources: [sourceOf({ type, id: RAW, offset }, little)],
        stride: type.bits / 8,
        count: interleaved ? 1 : count,
      });
    offset += interleaved ? bytes / count : bytes;
  }
  return { bytes: offset, runs };
}

/** LabVIEW may end a segment with a short chunk, in which each channel has the same share of its values. Nothing if it is none. */
export function shortChunk(segment: Segment, { bytes }: Chunk): Segment | undefined {
  const { at, length, cut, filled } = segment;
  const rest = length % bytes;
  if (
    !rest ||
    cut ||
    filled.some(([, index]) => index.daqmx || index.code === STRING || (index.count * rest) % bytes)
  )
    return undefined;
  const shorter = filled.map(([object, index]): Segment['filled'][number] => [
    object,
    { ...index, count: (index.count * rest) / bytes, bytes: (index.bytes * rest) / bytes },
  ]);
  return { ...segment, at: at + length - rest, length: rest, filled: shorter };
}

/** Takes a channel's raw values by their ids. */
export type RawSink = (path: TdmsObject['path'], raw: Map<number, Float64Array>) => void;

export class ChunkReader {
  private readonly scratches: Scratch[] = [];

  constructor(
    private readonly file: BinaryFile,
    private readonly take: RawSink,
  ) {}

  /** `fill` decodes `count` of a source's values. */
  private deliver(
    { path, sources }: Run,
    count: number,
    fill: (source: Source, out: Float64Array) => void,
  ): void {
    const raw = new Map<number, Float64Array>();
    sources.forEach((source, i) => {
      const values = (this.scratches[i] ??= new Scratch()).of(count);
      fill(source, values);
      const { bit } = source;
      if (bit !== undefined) values.forEach((value, k) => (values[k] = (value >> bit) & 1));
      raw.set(source.id, values);
    });
    this.take(path, raw);
  }

  /** Small chunks are read many at a time. */
  private *many(at: number, chunks: number, { bytes, runs }: Chunk): Generator<number> {
    const most = Math.floor(PIECE / bytes);
    for (let done = 0; done < chunks; done += most) {
      const batch = Math.min(most, chunks - done);
      const view = viewOf(this.file.borrow(at + done * bytes, batch * bytes));
      if (view.byteLength < batch * bytes) throw damaged(at, 'the file has shrunk while it was read');
      for (const run of runs) {
        const { count, stride } = run;
        this.deliver(run, batch * count, ({ decode, offset }, out) => {
          if (count === 1) decode(view, offset, bytes, out);
          else
            for (let k = 0; k < batch; k++)
              decode(view, k * bytes + offset, stride, out.subarray(k * count, (k + 1) * count));
        });
      }
      yield at + (done + batch) * bytes;
    }
  }

  /** Of a chunk that is large, or of which only `length` bytes are there, each channel is read by itself. */
  private *one(at: number, length: number, { runs }: Chunk): Generator<number> {
    for (const run of runs) {
      const { sources, stride } = run;
      const reach = Math.max(...sources.map(({ offset, size }) => offset + size));
      const count = Math.min(run.count, Math.floor((length - reach) / stride) + 1);
      const most = Math.ceil(PIECE / stride);
      for (let done = 0; done < count; done += most) {
        this.deliver(run, Math.min(most, count - done), ({ decode, offset, size }, out) => {
          const bytes = this.file.borrow(at + offset + done * stride, (out.length - 1) * stride + size);
          decode(viewOf(bytes), 0, stride, out);
        });
        yield at + reach + done * stride;
      }
    }
  }

  /** Yields how far it has got in the file. `chunk` holds only the runs that are wanted. */
  *read({ at, length, interleaved }: Segment, chunk: Chunk): Generator<number> {
    const { bytes, runs } = chunk;
    const whole = Math.floor(length / bytes);
    const needed = runs.reduce((sum, { count, stride }) => sum + count * stride, 0);
    // Skipping pays only where there is much to skip.
    if (bytes <= PIECE && (bytes < 2 ** 16 || needed > bytes / 8 || runs[0].count === 1))
      yield* this.many(at, whole, chunk);
    else for (let k = 0; k < whole; k++) yield* this.one(at + k * bytes, bytes, chunk);
    // Half a row would leave channels of one clock with different lengths.
    if (!(interleaved && runs.every(({ count }) => count === 1)))
      yield* this.one(at + whole * bytes, length - whole * bytes, chunk);
  }
}
