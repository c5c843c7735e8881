// Each driver's own settings, apart from its map.
import { SAFE_TIMEOUT_MS } from '../../shared/bench-link.ts';
import type { SimulatorSettings } from '../../shared/bench-settings.ts';
import { blankBench, type Driver } from './defaults.ts';
import type { Draft } from './draft.ts';
import { benchField, channelLabel, channelTitle, type Field } from './fields.ts';

export const drivers: [Driver, string][] = [
  ['simulator', 'Simulator'],
  ['line', 'Line protocol'],
  ['modbus', 'Modbus'],
  ['scpi', 'SCPI'],
];

const PLANTS: Record<SimulatorSettings['plant'], string> = {
  'stand-in': 'Stand-in for your channels',
  rail: 'Rail pressure',
  dosing: 'Dosing line',
  winding: 'Motor winding',
  experiment1: 'Experiment 1',
  experiment2: 'Experiment 2',
};

/** An emptied field falls back on the driver's default, so it shows that. */
export function showingDefaults(driver: Driver, fields: Field[]): Field[] {
  const defaults = blankBench(driver);
  return fields.map((field) => ({ placeholder: String(defaults[field.path[1]] ?? 'none'), ...field }));
}

export const addressField = benchField('address', 'Address', {
  kind: 'text',
  placeholder: 'COM3 or tcp://HOST:PORT',
});

export function simulatorFields({ bench, outputs }: Draft): Field[] {
  const plant = benchField('plant', 'Plant', {
    options: Object.entries(PLANTS),
    hint:
      bench.plant === 'stand-in'
        ? 'Invented: says nothing of your rig.'
        : 'Needs its template’s channel names.',
  });
  const noises = outputs.map((output, j) => ({
    path: ['outputs', j, 'wiring', 'simulator'],
    label: `Noise (σ) on ${channelTitle(output, 'outputs', j)}`,
    name: `${channelLabel('outputs', j)} noise`,
    unit: output.unit,
    placeholder: 'the plant’s own',
  }));
  return [plant, ...noises];
}

export function linkFields(driver: Driver): Field[] {
  const fields = [
    benchField('timeoutMs', 'Reply timeout', { unit: 'ms' }),
    benchField('safeTimeoutMs', 'Time to go safe', { unit: 'ms', placeholder: String(SAFE_TIMEOUT_MS) }),
  ];
  if (driver === 'modbus') fields.push(benchField('unitId', 'Unit ID'));
  if (driver === 'scpi')
    fields.push(
      benchField('terminator', 'Line ending', {
        options: [
          ['lf', 'LF'],
          ['crlf', 'CR LF'],
          ['cr', 'CR'],
        ],
      }),
    );
  return fields;
}

export function serialFields(driver: Driver): Field[] {
  const baudRate = benchField('baudRate', 'Baud rate', { unit: 'Bd' });
  if (driver === 'line') return [baudRate];
  return [
    baudRate,
    benchField('parity', 'Parity', {
      options: [
        ['none', 'None'],
        ['even', 'Even'],
        ['odd', 'Odd'],
      ],
    }),
    benchField('stopBits', 'Stop bits', {
      options: [
        [1, '1'],
        [2, '2'],
      ],
    }),
  ];
}
