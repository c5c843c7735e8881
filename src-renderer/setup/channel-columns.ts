// The columns of the tables of inputs and outputs.
import { figure } from '../../shared/wording/format.ts';
import type { Side } from '../../shared/settings/bench/devices.ts';
import type { DraftChannel } from './draft.ts';
import { channelLabel, fieldsUnder, type Column, type Field, type Row } from './fields.ts';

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

const usualDeviation = ({ min, max }: DraftChannel) =>
  typeof min === 'number' && typeof max === 'number' && min < max ? figure((max - min) / 20) : 'auto';

export const channelColumns: Record<Side, ChannelColumn[]> = {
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
    { ...level('trip.min', 'Trip below'), whenEmpty: none },
    { ...level('trip.max', 'Trip above'), whenEmpty: none },
    { ...level('plausible.min', 'Plausible from'), width: 94, whenEmpty: () => 'any' },
    { ...level('plausible.max', 'Plausible to'), whenEmpty: () => 'any' },
    { ...level('frozenSamples', 'Frozen after'), unit: 'samples', whenEmpty: () => 'auto' },
    { ...level('targetRmse', 'Target RMSE', 'target RMSE'), whenEmpty: none },
  ],
};

export function channelRow(channel: DraftChannel, side: Side, i: number): Row {
  const field = fieldsUnder([side, i], channelLabel(side, i));
  return channelColumns[side].map(({ key, label, kind, inChannelUnit, unit, whenEmpty }) =>
    field(key, label, {
      kind,
      unit: unit ?? (inChannelUnit ? channel.unit : undefined),
      placeholder: whenEmpty?.(channel),
    }),
  );
}
