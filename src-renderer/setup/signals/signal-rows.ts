// The map of an XCP, CAN or OPC UA device as two tables: its channels, and the signals that control it.
import type { Choice } from '../../../shared/api/commissioning.ts';
import { valueAt, type Path } from '../../../shared/settings/problems.ts';
import type { Station } from '../draft/devices.ts';
import { setAt } from '../draft/paths.ts';
import type { Draft, DraftChannel } from '../draft/types.ts';
import {
  fieldsUnder,
  scalingCells,
  scalingColumns,
  type Column,
  type Field,
  type Row,
} from '../form/fields.ts';

/** A field that is waiting for a signal to be picked. */
export interface Picking {
  title: string;
  written: boolean;
  take(choice: Choice): void;
}

export const signalColumns: Column[] = [
  { title: 'Channel', width: 130 },
  { title: 'Signal' },
  { title: 'Read back from' },
  ...scalingColumns,
];

export const controlColumns: Column[] = [
  { title: 'Control', width: 110 },
  { title: 'Use', width: 36 },
  { title: 'Signal' },
  { title: 'On value, mask, scale', width: 150 },
  { title: 'Off value', width: 110 },
];

export function signalRows(draft: Draft, station: Station, pick: (picking: Picking) => void) {
  /** A channel that has no name or unit yet takes the signal's. */
  function pickable(field: Field, written: boolean, channel?: DraftChannel): Field {
    const take = ({ signal, label, unit }: Choice) => {
      setAt(draft, field.path, signal);
      if (channel)
        Object.assign(channel, { name: channel.name ?? label.split('.').at(-1), unit: channel.unit ?? unit });
    };
    const title = `Pick the ${field.label[0].toLowerCase()}${field.label.slice(1)}`;
    return { ...field, kind: 'text', chooser: { label: title, press: () => pick({ title, written, take }) } };
  }

  const channels = station.channels.map(({ side, path, title, owner, channel }): Row => {
    const field = fieldsUnder(path, owner);
    const placeholder = station.device.driver === 'can' ? 'not read back' : 'the same signal';
    return [
      title,
      pickable(field('signal', 'signal'), side === 'inputs', channel),
      side === 'inputs' ? pickable(field('readBack', 'read-back signal', { placeholder }), false) : undefined,
      ...scalingCells(field, channel.unit),
    ];
  });

  function control(
    key: string,
    title: string,
    written: boolean,
    rest: (field: ReturnType<typeof fieldsUnder>) => Row,
  ): Row {
    const path: Path = [...station.path, ...key.split('.')];
    const owner = `${station.owner} ${title}`.trim();
    const head = [title, { path, label: `Use ${owner.toLowerCase()}`, whenOn: {} }];
    const field = fieldsUnder(path, owner);
    return valueAt(draft, path)
      ? [...head, pickable(field('signal', 'signal'), written), ...rest(field)]
      : head;
  }
  const status = (key: string, title: string) =>
    control(key, title, false, (field) => [field('mask', 'bit mask', { placeholder: 'any bit' })]);

  const controls = [
    control('enable', 'Enable', true, (field) => [
      field('on', 'on value', { placeholder: '1' }),
      field('off', 'off value', { placeholder: '0' }),
    ]),
    ...(station.device.enable ? [status('enable.status', 'Enable status')] : []),
    control('heartbeat', 'Heartbeat', true, () => []),
    control('watchdogTime', 'Watchdog time', true, (field) => [
      field('scale', 'scale', { unit: 'ms', placeholder: '1' }),
    ]),
    status('trip', 'Trip status'),
  ];
  return { channels, controls };
}
