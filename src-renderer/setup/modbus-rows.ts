// The Modbus map as two tables: registers that hold numbers, and words that control the device.
import { LARGEST_WORD, registerTypes } from '../../shared/bench-modbus.ts';
import { blankRegister } from './defaults.ts';
import { SIDES, type Draft } from './draft.ts';
import {
  channelLabel,
  channelTitle,
  fieldsUnder,
  scalingCells,
  scalingColumns,
  type Column,
  type Field,
  type Row,
} from './fields.ts';
import { valueAt, type Path } from './paths.ts';

type Options = Field['options'];
const tables: Options = [
  ['holding', 'Holding'],
  ['input', 'Input'],
];
const types: Options = Object.keys(registerTypes).map((type) => [type, type]);
const wordOrders: Options = [
  ['high-first', 'High first'],
  ['low-first', 'Low first'],
];

const placeColumns: Column[] = [
  { title: 'Use', width: 70 },
  { title: 'Table', width: 100 },
  { title: 'Address', width: 110 },
];

export const registerColumns: Column[] = [
  { title: 'Register' },
  ...placeColumns,
  { title: 'Type', width: 120 },
  { title: 'Word order', width: 110 },
  ...scalingColumns,
];

export const wordColumns: Column[] = [
  { title: 'Control word' },
  ...placeColumns,
  { title: 'On value', width: 120 },
  { title: 'Off value', width: 110 },
  { title: 'Bit mask, read-back', width: 220 },
];

interface Place {
  path: Path;
  title: string;
  owner?: string;
  /** Only holding registers can be written, so there is no table to choose. */
  written?: boolean;
  /** Makes the register optional. */
  whenOn?: object;
}

function rowOf(draft: Draft, place: Place, rest: (field: ReturnType<typeof fieldsUnder>) => Row): Row {
  const { path, title, owner = title, written, whenOn } = place;
  const head = [title, whenOn && { path, label: `Use ${owner.toLowerCase()}`, whenOn }];
  if (valueAt(draft, path) === undefined) return head;
  const field = fieldsUnder(path, owner);
  const table = written ? 'Holding' : field('table', 'table', { options: tables });
  return [...head, table, field('address', 'register'), ...rest(field)];
}

function registerRow(draft: Draft, place: Place, unit?: string): Row {
  const type = valueAt(draft, [...place.path, 'type']) as keyof typeof registerTypes;
  return rowOf(draft, place, (field) => [
    field('type', 'type', { options: types }),
    registerTypes[type].words > 1 ? field('wordOrder', 'word order', { options: wordOrders }) : undefined,
    ...scalingCells(field, unit),
  ]);
}

export function registerRows(draft: Draft): Row[] {
  const channels = SIDES.flatMap((side) =>
    draft[side].flatMap((channel, i) => {
      const path = [side, i, 'wiring', 'modbus'];
      const [title, owner] = [channelTitle(channel, side, i), channelLabel(side, i)];
      const places: Place[] =
        side === 'outputs'
          ? [{ path, title, owner }]
          : [
              { path, title, owner, written: true },
              {
                path: [...path, 'readBack'],
                title: `${title}, read back`,
                owner: `${owner} read-back`,
                whenOn: blankRegister,
              },
            ];
      return places.map((place) => registerRow(draft, place, channel.unit));
    }),
  );
  const watchdog = {
    path: ['bench', 'watchdogTime'],
    title: 'Watchdog time',
    written: true,
    whenOn: blankRegister,
  };
  return [...channels, registerRow(draft, watchdog, 'ms')];
}

const statusRow = (draft: Draft, path: Path, title: string): Row =>
  rowOf(draft, { path, title, whenOn: { table: 'holding' } }, (field) => [
    undefined,
    undefined,
    field('mask', 'bit mask', { placeholder: String(LARGEST_WORD) }),
  ]);

export const wordRows = (draft: Draft): Row[] => [
  rowOf(
    draft,
    { path: ['bench', 'enable'], title: 'Enable', written: true, whenOn: { on: 1, off: 0 } },
    (field) => [
      field('on', 'on value', { placeholder: '1' }),
      field('off', 'off value', { placeholder: '0' }),
      field('writeOnly', 'read-back', {
        options: [
          [undefined, 'Is read back'],
          [true, 'Cannot be read back'],
        ],
      }),
    ],
  ),
  ...(draft.bench.enable ? [statusRow(draft, ['bench', 'enable', 'status'], 'Enable status')] : []),
  rowOf(draft, { path: ['bench', 'heartbeat'], title: 'Heartbeat', written: true, whenOn: {} }, () => []),
  statusRow(draft, ['bench', 'trip'], 'Trip status'),
];
