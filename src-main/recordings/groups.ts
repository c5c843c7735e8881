// The groups of a binary file, as tables to choose from, with a name of its own for each channel.
import { InputError } from '../../shared/basics/errors.ts';
import type { Channel, Group } from './recording.ts';
import { some } from './warnings.ts';

export const numbered = (tables: string[]): string[] => tables.map((title, i) => `${i + 1} (${title})`);

export const noSuchTable = (table: number, tables: string[]): InputError =>
  new InputError(`there is no table ${table}, only ${some(numbered(tables), tables.length, 60)}`);

export const otherTables = (tables: string[], read: number): string =>
  `there are ${tables.length} tables, and only ${read === 1 ? 'the first' : `table ${read}, the main one,`} is read. For another, set --table to one of ${some(numbered(tables))}.`;

/** Gives a name unchanged the first time, and numbered after that. */
export function distinctNames(): (name: string) => string {
  const taken = new Set<string>();
  const copies = new Map<string, number>();
  return (wanted) => {
    let name = wanted;
    while (taken.has(name)) {
      copies.set(wanted, (copies.get(wanted) ?? 1) + 1);
      name = `${wanted}_${copies.get(wanted)}`;
    }
    taken.add(name);
    return name;
  };
}

/** A name that several groups use gets its group's in front, so that none is taken for another. */
export function nameApart(groups: Group[]): void {
  const users = new Map<string, Set<string>>();
  for (const group of groups)
    for (const { name } of group.channels) users.set(name, (users.get(name) ?? new Set()).add(group.name));
  const distinct = distinctNames();
  for (const group of groups)
    for (const channel of group.channels)
      channel.name = distinct(
        group.name && users.get(channel.name)!.size > 1 ? `${group.name}/${channel.name}` : channel.name,
      );
}

/** All groups, or those of the name that `table` counts to. */
export function groupsAsTables<Member extends Channel>(all: Group<Member>[], table?: number) {
  const tables = [...new Set(all.map(({ name }) => name))];
  if (table && table > tables.length) throw noSuchTable(table, tables);
  const groups = table ? all.filter(({ name }) => name === tables[table - 1]) : all;
  nameApart(groups);
  return { groups, tables, head: [], options: { table } };
}
