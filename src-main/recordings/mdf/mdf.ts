// ASAM MDF, versions 2 to 4. Opening reads the descriptions; values are read only in a scan.
// The reader is our own: mf4-rs refuses deflated blocks, and serves the tests as a second reader.
import { InputError } from '../../../shared/basics/errors.ts';
import type { ReadOptions } from '../../../shared/settings/read-options.ts';
import { BinaryFile, withFile } from '../binary/file.ts';
import { groupsAsTables, distinctNames } from '../groups.ts';
import type { Contents, Pass, Sink } from '../recording.ts';
import { CUT_SHORT, some } from '../warnings.ts';
import { scanRecords, type Shortfall } from './records.ts';
import { Ledger, type DataGroup, type MdfChannel } from './structure.ts';
import { readVersion3 } from './version3.ts';
import { readVersion4 } from './version4.ts';

const OPENING = 64;

function describe(file: BinaryFile) {
  const opening = file.bytes(0, OPENING);
  if (opening.length < OPENING) throw new InputError('this MDF file is cut short within its first 64 bytes');
  const version = opening.toString('latin1', 8, 16).replace(/[^\d.]/g, '');
  if (!/^[234]\./.test(version))
    throw new InputError(`this is MDF "${version}", and only versions 2 to 4 are read`);
  const closed = opening.toString('latin1', 0, 3) === 'MDF';
  const ledger = new Ledger(file);
  const structure = version.startsWith('4')
    ? readVersion4(ledger, closed ? undefined : opening.readUInt16LE(60))
    : readVersion3(ledger, opening, closed);
  return { ...structure, version, closed, cut: ledger.cut, size: file.size };
}

function* scanGroups(
  file: BinaryFile,
  all: DataGroup[],
  wanted: Set<MdfChannel>,
  take: Sink<MdfChannel>,
  closed: boolean,
): Pass<string[]> {
  const groups = all.filter(({ records }) =>
    records.some(({ channels }) => channels.some((channel) => wanted.has(channel))),
  );
  const total = groups.flatMap(({ pieces }) => pieces).reduce((sum, { length }) => sum + length, 0);
  const short: Shortfall[] = [];
  let done = 0;
  for (const group of groups) {
    const scan = scanRecords(file, group, wanted, take, closed);
    for (let step = scan.next(); ; step = scan.next()) {
      if (step.done) {
        short.push(...step.value);
        break;
      }
      const [stored, unpacked] = step.value;
      done += stored;
      if (file.due(Math.max(0, unpacked - stored))) yield done / total;
    }
  }
  const counts = short.map(({ name, found, stated }) => `${found} of ${stated}${name && ` in "${name}"`}`);
  return short.length > 0
    ? [`there are fewer records than the file states, so it may be cut short: ${some(counts)}`]
    : [];
}

export function readMdf(path: string, options: ReadOptions): Contents<MdfChannel> {
  const file = new BinaryFile(path);
  let found;
  try {
    found = describe(file);
  } finally {
    file.close();
  }
  const { dataGroups, version, closed, cut, size } = found;
  const groups = found.groups.filter(({ channels }) => channels.length > 0);
  if (groups.length === 0)
    throw new InputError(
      cut ? 'this MDF file is cut short before it describes a channel' : 'this MDF file has no channel',
    );
  const distinct = distinctNames();
  groups.forEach((group, i) => (group.name = distinct(group.name || `group ${i + 1}`)));
  return {
    ...groupsAsTables(groups, options.table),
    format: `mdf ${version}`,
    warnings: [
      ...(cut ? [CUT_SHORT] : []),
      ...(closed
        ? []
        : ['the logger did not close this file, so it may be cut short; its records are counted anew']),
    ],
    scan: (wanted, take) =>
      withFile(path, size, (opened) => scanGroups(opened, dataGroups, wanted, take, closed)),
  };
}
