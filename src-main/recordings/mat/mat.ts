// A MAT file's arrays as channels. Those of one length make a table, and share the nearest vector of times.
import { InputError } from '../../../shared/basics/errors.ts';
import type { ReadOptions } from '../../../shared/settings/read-options.ts';
import { groupsAsTables, nameApart, noSuchTable, numbered, otherTables } from '../groups.ts';
import { requireFewChannels } from '../limits.ts';
import { scanHeld, type Column, type Contents, type Group, type Pass } from '../recording.ts';
import { advances, namedAsTime } from '../time-signs.ts';
import { CUT_SHORT, some } from '../warnings.ts';
import type { Findings, Signals } from './arrays.ts';
import { modelicaGroups } from './modelica.ts';
import { addFields } from './structures.ts';
import type { Fields, Workspace } from './variables.ts';
import { isVersion4, readVersion4 } from './version4.ts';
import { readVersion5 } from './version5.ts';
import { readVersion73 } from './version73.ts';

const isHdf5 = (opening: Buffer): boolean =>
  /^MATLAB 7\.3|^\x89HDF/.test(opening.toString('latin1')) || opening.toString('latin1', 124) === '\0\x02IM';
const isVersion5 = (opening: Buffer): boolean =>
  ['\0\x01IM', '\x01\0MI'].includes(opening.toString('latin1', 124));

/** `opening` is a file's first 128 bytes. */
export const isMat = (opening: Buffer): boolean =>
  isHdf5(opening) || isVersion5(opening) || isVersion4(opening);

const folderOf = (path: string): string => path.slice(0, path.lastIndexOf('.') + 1);

/** Arrays of one length, by their times: those that a tool gave them, or else those in the nearest struct around them. */
function groupsOf(signals: Signals[], simulated: Set<Column>): Group<Column>[] {
  const clocks = signals.filter(
    ({ columns: [first, second], time }) =>
      first && !second && (time === first || (namedAsTime(first) && advances(first.values))),
  );
  const around = new Map(clocks.toReversed().map(({ path, columns }) => [folderOf(path), columns[0]]));
  const nearest = (path: string): Column | undefined =>
    around.get(folderOf(path)) ??
    (folderOf(path)
      ? nearest(folderOf(path).slice(0, -1))
      : around.size === 1
        ? clocks[0].columns[0]
        : undefined);
  const groups = new Map<Column | undefined, Group<Column>>();
  for (const { path, columns, time } of signals) {
    const master = time ?? nearest(path);
    const solved = master !== undefined && simulated.has(master);
    if (!groups.has(master))
      groups.set(master, { name: folderOf(master?.header ?? '').slice(0, -1), master, solved, channels: [] });
    for (const column of columns) groups.get(master)!.channels.push(column);
  }
  return [...groups.values()].filter(({ channels }) => channels.length > 0);
}

function tablesOf(variables: Fields, table: number | undefined, cut: boolean) {
  const findings: Findings = { signals: [], simulated: new Set(), left: [], warnings: [] };
  addFields(findings, '', variables);
  const { signals, left, warnings } = findings;
  requireFewChannels(signals.reduce((sum, { columns }) => sum + columns.length, 0));
  const others = some(left, left.length, 20);
  const byLength = new Map<number, Signals[]>();
  for (const each of signals.filter(({ columns }) => columns.length > 0).sort((a, b) => b.rows - a.rows))
    (byLength.get(each.rows) ?? byLength.set(each.rows, []).get(each.rows)!).push(each);
  if (byLength.size === 0)
    throw new InputError(
      `there is no vector or matrix of real numbers${others && `, only ${others}`}${cut ? '; the file is cut short' : ''}`,
    );
  if (others) warnings.push(`variables that are no series of real numbers are left out: ${others}`);
  const tables = [...byLength].map(
    ([rows, each]) =>
      `${rows} rows of ${some(each.flatMap(({ columns }) => columns.map(({ name }) => name)))}`,
  );
  if (table && table > tables.length) throw noSuchTable(table, tables);

  // Beside the longest table, whatever has times of its own can be used with it.
  const all = [...byLength.values()].map((each) => groupsOf(each, findings.simulated));
  const kept = all.map((groups, i) =>
    groups.filter(({ master }) => i + 1 === (table ?? 1) || (!table && master)),
  );
  if (kept.flat().length < all.flat().length && !table)
    warnings.push(
      kept.flat().length === all[0].length
        ? otherTables(tables, 1)
        : `arrays without times are left out unless they are the longest. For others, set --table to one of ${some(numbered(tables))}.`,
    );
  const groups = kept.flat();
  nameApart(groups);
  return {
    groups,
    tables,
    warnings,
    head: [],
    options: { table: kept.slice(1).flat().length > 0 ? table : (table ?? 1) },
  };
}

export function* readMat(
  path: string,
  opening: Buffer,
  whole: () => Buffer,
  { table }: ReadOptions,
): Pass<Contents<Column>> {
  const { variables, cut }: Workspace = isHdf5(opening)
    ? yield* readVersion73(path)
    : (isVersion5(opening) ? readVersion5 : readVersion4)(whole());
  const modelica = modelicaGroups(variables);
  if (modelica?.length === 0)
    throw new InputError(`these Modelica results hold no values${cut ? '; the file is cut short' : ''}`);
  const found = modelica
    ? { ...groupsAsTables(modelica, table), warnings: [] as string[] }
    : tablesOf(variables, table, cut);
  if (cut) found.warnings.unshift(CUT_SHORT);
  return { ...found, format: 'mat', scan: scanHeld };
}
