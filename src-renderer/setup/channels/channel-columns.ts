// The columns of the tables of channels.
import { channelLabel, type Role } from '../../../shared/settings/roles.ts';
import { figure } from '../../../shared/wording/format.ts';
import type { DraftChannel } from '../draft/types.ts';
import { fieldsUnder, type Column, type Field, type Row } from '../form/fields.ts';

interface ChannelColumn extends Column, Pick<Field, 'kind' | 'unit'> {
  key: string;
  /** Follows "Input 1" in the accessible name. */
  label: string;
  inChannelUnit?: boolean;
  whenEmpty?: (channel: DraftChannel) => string;
}

const none = () => 'none';

const level = (key: string, title: string, label = title.toLowerCase()): ChannelColumn => ({
  key,
  title,
  label,
  inChannelUnit: true,
});

const naming: ChannelColumn[] = [
  { key: 'name', title: 'Name', label: 'name', kind: 'text', width: 104 },
  { key: 'unit', title: 'Unit', label: 'unit', kind: 'text', width: 56 },
];

const trips: ChannelColumn[] = [
  { ...level('trip.min', 'Trip below'), whenEmpty: none },
  { ...level('trip.max', 'Trip above'), whenEmpty: none },
];

const plausible: ChannelColumn[] = [
  { ...level('plausible.min', 'Plausible from'), width: 94, whenEmpty: () => 'any' },
  { ...level('plausible.max', 'Plausible to'), whenEmpty: () => 'any' },
];

const usualDeviation = ({ min, max }: DraftChannel) =>
  typeof min === 'number' && typeof max === 'number' && min < max ? figure((max - min) / 20) : 'auto';

export const channelColumns: Record<Role, ChannelColumn[]> = {
  inputs: [
    ...naming,
    level('min', 'Minimum'),
    level('max', 'Maximum'),
    level('safe', 'Safe point'),
    { ...level('maxStep', 'Max step'), whenEmpty: () => 'any' },
    { ...level('maxDeviation', 'Deviation'), whenEmpty: usualDeviation },
    { ...level('whenOff', 'When off'), whenEmpty: () => 'auto' },
    level('start.min', 'Start from'),
    level('start.max', 'Start to'),
    { ...level('start.maxStep', 'Start step'), whenEmpty: ({ maxStep }) => String(maxStep ?? 'any') },
  ],
  outputs: [
    ...naming,
    { ...level('min', 'Lower limit'), whenEmpty: none },
    { ...level('max', 'Upper limit'), whenEmpty: none },
    { ...level('tolerance', 'Tolerance'), whenEmpty: () => 'auto' },
    ...trips,
    ...plausible,
    { ...level('frozenSamples', 'Frozen after'), unit: 'samples', whenEmpty: () => 'auto' },
    { ...level('targetRmse', 'Target RMSE', 'target RMSE'), whenEmpty: none },
  ],
  disturbances: [
    ...naming,
    level('min', 'Expected from'),
    level('max', 'Expected to'),
    ...plausible.map((column) => ({ ...column, width: undefined })),
  ],
  monitors: [
    ...naming,
    {
      key: 'formula',
      title: 'Formula',
      label: 'formula',
      kind: 'text',
      whenEmpty: () => 'none: it is measured',
    },
    ...[...trips, ...plausible].map((column) => ({ ...column, width: 94 })),
  ],
};

export function channelRow(channel: DraftChannel, role: Role, i: number): Row {
  const field = fieldsUnder([role, i], channelLabel(role, i));
  return channelColumns[role].map(({ key, label, kind, inChannelUnit, unit, whenEmpty }) =>
    field(key, label, {
      kind,
      unit: unit ?? (inChannelUnit ? channel.unit : undefined),
      placeholder: whenEmpty?.(channel),
    }),
  );
}
