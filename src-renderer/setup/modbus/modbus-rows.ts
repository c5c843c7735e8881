// The Modbus map as two tables: registers that hold numbers, and words that control the device.
import {
  holdsBits,
  LARGEST_WORD,
  registerTypes,
  tableNouns,
  type Table,
} from '../../../shared/settings/bench/modbus.ts';
import { valueAt, type Path } from '../../../shared/settings/problems.ts';
import { blankRegister } from '../draft/defaults.ts';
import type { Station } from '../draft/devices.ts';
import type { Draft } from '../draft/types.ts';
import { fieldsUnder, scalingCells, type Column, type Field, type Row } from '../form/fields.ts';
import { steps } from '../form/notations.ts';

const TABLES: Record<Table, string> = {
  holding: 'Holding',
  input: 'Input',
  coil: 'Coil',
  discrete: 'Discrete',
};
const READABLE = Object.keys(TABLES) as Table[];
const types: Field['options'] = Object.keys(registerTypes).map((type) => [type, type]);

/** A manual numbers each table from 1, behind a digit that names the table. */
const NUMBERINGS: [table: Table, first: number, count: number][] = [
  ['discrete', 10001, 9999],
  ['input', 30001, 9999],
  ['holding', 40001, 9999],
  ['discrete', 100001, 65536],
  ['input', 300001, 65536],
  ['holding', 400001, 65536],
];

/** What a number that looks like a manual's would be on the wire. */
export function fromManual(number: unknown): { table: Table; address: number } | undefined {
  if (typeof number !== 'number' || !Number.isInteger(number)) return undefined;
  const found = NUMBERINGS.find(([, first, count]) => number >= first && number < first + count);
  return found && { table: found[0], address: number - found[1] };
}

const placeColumns: Column[] = [
  { title: 'Use', width: 36 },
  { title: 'Table', width: 92 },
  { title: 'Address', width: 130 },
];

export const registerColumns: Column[] = [
  { title: 'Register' },
  ...placeColumns,
  { title: 'Type', width: 92 },
  { title: 'Word order', width: 96 },
  { title: 'Byte order', width: 96 },
  { title: 'Scale', width: 98 },
  { title: 'Offset', width: 98 },
];

export const wordColumns: Column[] = [
  { title: 'Control word' },
  ...placeColumns,
  { title: 'On value or steps', width: 188 },
  { title: 'Off value or steps', width: 146 },
  { title: 'Bit mask, read-back', width: 146 },
];

interface Place {
  path: Path;
  title: string;
  owner: string;
  tables: Table[];
  /** Makes the register optional. */
  whenOn?: object;
}

type Entry = { table?: Table; address?: unknown; type?: keyof typeof registerTypes; byteOrder?: string };
type Cells = (field: ReturnType<typeof fieldsUnder>, entry: Entry) => Row;

export function modbusRows(draft: Draft, station: Station): { registers: Row[]; words: Row[] } {
  function addressCell({ path, owner, tables }: Place, entry: Entry): Field {
    const field = fieldsUnder(path, owner)('address', 'register');
    const meant = fromManual(entry.address);
    const retyped = meant && entry.type && holdsBits(meant.table) && { type: 'bit' };
    const accept = () => void Object.assign(entry, meant, retyped);
    const offer =
      meant && tables.includes(meant.table)
        ? { label: `Use ${tableNouns[meant.table]} ${meant.address}`, accept }
        : undefined;
    return { ...field, offer };
  }

  function row(place: Place, rest: Cells): Row {
    const { path, title, owner, tables, whenOn } = place;
    const head = [title, whenOn && { path, label: `Use ${owner.toLowerCase()}`, whenOn }];
    const entry = valueAt(draft, path) as Entry | undefined;
    if (!entry) return head;
    const field = fieldsUnder(path, owner);
    // Where the settings leave the table out, it is the holding registers.
    const options: Field['options'] = tables.map((one) => [
      one === 'holding' && !entry.table ? undefined : one,
      TABLES[one],
    ]);
    return [
      ...head,
      tables.length > 1 ? field('table', 'table', { options }) : TABLES.holding,
      addressCell(place, entry),
      ...rest(field, entry),
    ];
  }

  const register = (place: Place, unit?: string) =>
    row(place, (field, { type = 'uint16', byteOrder }) => {
      const orders = (usual?: string): Field['options'] => [
        [usual, 'High first'],
        ['low-first', 'Low first'],
      ];
      return [
        field('type', 'type', {
          options: place.tables.length > 1 ? types : types!.filter(([one]) => one !== 'bit'),
        }),
        registerTypes[type].words > 1
          ? field('wordOrder', 'word order', { options: orders('high-first') })
          : undefined,
        type === 'bit'
          ? undefined
          : field('byteOrder', 'byte order', {
              options: orders(byteOrder === 'high-first' ? byteOrder : undefined),
            }),
        ...scalingCells(field, unit),
      ];
    });

  const control = (key: string, title: string, tables: Table[], whenOn: object): Place => ({
    path: [...station.path, ...key.split('.')],
    title,
    owner: `${station.owner} ${title}`.trim(),
    tables,
    whenOn,
  });

  const status = (key: string, title: string) =>
    row(control(key, title, READABLE, { table: 'holding' }), (field, { table = 'holding' }) =>
      holdsBits(table)
        ? []
        : [undefined, undefined, field('mask', 'bit mask', { placeholder: String(LARGEST_WORD) })],
    );

  const channels = station.channels.flatMap(({ side, path, title, owner, channel }) => {
    const places: Place[] =
      side === 'outputs'
        ? [{ path, title, owner, tables: READABLE }]
        : [
            { path, title, owner, tables: ['holding'] },
            {
              path: [...path, 'readBack'],
              title: `${title}, read back`,
              owner: `${owner} read-back`,
              tables: READABLE,
              whenOn: blankRegister,
            },
          ];
    return places.map((place) => register(place, channel.unit));
  });
  return {
    registers: [
      ...channels,
      register(control('watchdogTime', 'Watchdog time', ['holding'], blankRegister), 'ms'),
    ],
    words: [
      row(control('enable', 'Enable', ['holding', 'coil'], { on: 1, off: 0 }), (field) => [
        field('on', 'on value', { placeholder: '1', notation: steps }),
        field('off', 'off value', { placeholder: '0', notation: steps }),
        field('writeOnly', 'read-back', {
          options: [
            [undefined, 'Is read back'],
            [true, 'Is not read back'],
          ],
        }),
      ]),
      ...(station.device.enable ? [status('enable.status', 'Enable status')] : []),
      row(control('heartbeat', 'Heartbeat', ['holding', 'coil'], {}), () => []),
      status('trip', 'Trip status'),
    ],
  };
}
