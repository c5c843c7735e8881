// Files of 2,000 channels and 130,000 rows, a part at a time. Every 499th channel is the rig's, and the rest is noise.
import {
  block,
  channel,
  dataGroup,
  deflated,
  group,
  join,
  bytesOf,
  mdf4,
  plain,
  segment,
  virtualTime,
} from '../test/recordings/writers.js';

const [CHANNELS, PARTS, ROWS, SPACING] = [2000, 1300, 100, 499];
const NAMES = Array.from({ length: CHANNELS }, (_, c) => `c${c}`);

/** The next rows of `rig`, row by row or channel by channel. */
function partsOf(rig, byRow) {
  const values = Float32Array.from({ length: ROWS * CHANNELS }, (_, i) => Math.sin(i * i));
  return () => {
    for (let k = 0; k < ROWS; k++)
      rig().forEach(
        (value, i) => (values[byRow ? k * CHANNELS + i * SPACING : i * SPACING * ROWS + k] = value),
      );
    return Buffer.from(values.buffer);
  };
}

export function* largeMdf(rig, kind) {
  const next = partsOf(rig, true);
  const ids = kind === 'unsorted' ? [1, 2] : [0];
  const [width, size] = [CHANNELS / ids.length, (4 * CHANNELS) / ids.length];
  const groups = ids.map((id, n) => {
    const channels = NAMES.slice(n * width, (n + 1) * width).map((name, c) =>
      channel(name, { type: 4, bits: 32, offset: 4 * c }),
    );
    return group(`g${id}`, [virtualTime(0.01), ...channels], { id, size, count: PARTS * ROWS });
  });
  const withIds = (bytes) =>
    join(
      Array.from({ length: 2 * ROWS }, (_, k) => [
        [ids[k % 2]],
        bytes.subarray(k * size, (k + 1) * size),
      ]).flat(),
    );
  const parts = Array.from({ length: PARTS }, () =>
    kind === 'deflated'
      ? deflated(next(), size)
      : plain(kind === 'sorted' ? Buffer.from(next()) : withIds(next())),
  );
  const list = block(
    'DL',
    [0, ...parts],
    join(bytesOf('u32', [1, PARTS]), bytesOf('u64', [ROWS * ids.length * (size + ids.length - 1)])),
  );
  yield mdf4([dataGroup(groups, list, ids.length - 1)]);
}

export function* largeTdms(rig, interleaved) {
  const next = partsOf(rig, interleaved);
  const objects = NAMES.map((name) => ({
    path: `/'cell'/'${name}'`,
    type: 'f32',
    count: ROWS,
    properties: { wf_increment: 0.01 },
  }));
  for (let part = 0; part < PARTS; part++)
    yield segment({ objects: part ? undefined : objects, interleaved, data: next() });
}
