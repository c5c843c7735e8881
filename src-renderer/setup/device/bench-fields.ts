// Each driver's own settings, apart from its map.
import { SAFE_TIMEOUT_MS } from '../../../shared/settings/bench/link.ts';
import type { SimulatorSettings } from '../../../shared/settings/bench/schema.ts';
import { CAN_BIT_RATES, PASSWORD_VARIABLE } from '../../../shared/settings/bench/signals.ts';
import { valueAt } from '../../../shared/settings/problems.ts';
import { pickPath } from '../../app/files.ts';
import { blankBench } from '../draft/defaults.ts';
import type { Station } from '../draft/devices.ts';
import type { DraftDevice, Driver } from '../draft/types.ts';
import type { Field } from '../form/fields.ts';

const PLANTS: Record<SimulatorSettings['plant'], string> = {
  'stand-in': 'Stand-in for your channels',
  rail: 'Rail pressure',
  dosing: 'Dosing line',
  winding: 'Motor winding',
  dyno: 'Motor on a dyno',
  experiment1: 'Experiment 1',
  experiment2: 'Experiment 2',
};

const ADDRESSES: Partial<Record<Driver, string>> = {
  xcp: 'udp://HOST:PORT or tcp://…',
  opcua: 'opc.tcp://HOST:4840',
};

export const takesSerialPort = (driver: Driver): boolean => driver !== 'simulator' && !ADDRESSES[driver];

/** An emptied field falls back on the driver's default, so it shows that. */
export function showingDefaults(driver: Driver, fields: Field[]): Field[] {
  const defaults = blankBench(driver);
  return fields.map((field) => ({
    placeholder: String(valueAt(defaults, field.path.slice(-1)) ?? 'none'),
    ...field,
  }));
}

/** The first option is the default. Where the settings spell that out, it is the same choice. */
function choice(
  { device, field }: Station,
  key: keyof DraftDevice,
  label: string,
  options: NonNullable<Field['options']>,
): Field {
  const [[usual, words], ...others] = options;
  return field(key, label, { options: [[device[key] === usual ? usual : undefined, words], ...others] });
}

export const addressField = ({ device, field }: Station): Field =>
  field('address', 'Address', {
    kind: 'text',
    placeholder: ADDRESSES[device.driver] ?? 'COM3 or tcp://HOST:PORT',
  });

export function simulatorFields({ device, channels, field }: Station): Field[] {
  const plant = field('plant', 'Plant', {
    options: Object.entries(PLANTS),
    hint:
      device.plant === 'stand-in'
        ? 'Invented: says nothing of your rig.'
        : 'Needs its template’s channel names.',
  });
  const noises = channels
    .filter(({ side }) => side === 'outputs')
    .map(({ path, title, owner, channel }) => ({
      path,
      label: `Noise (σ) on ${title}`,
      name: `${owner} noise`,
      unit: channel.unit,
      placeholder: 'the plant’s own',
    }));
  return [plant, ...noises];
}

function fileField({ device, field }: Station, key: 'a2l' | 'dbc'): Field {
  const title = `Choose the ${key.toUpperCase()} file`;
  const press = async () =>
    (device[key] = (await pickPath({ kind: 'open', title, extensions: [key] })) ?? device[key]);
  return field(key, `${key.toUpperCase()} file`, {
    kind: 'text',
    placeholder: '',
    chooser: { label: title, press },
  });
}

const OWN_FIELDS: Partial<Record<Driver, (station: Station) => Field[]>> = {
  modbus: (station) => [
    station.field('unitId', 'Unit ID'),
    choice(station, 'framing', 'Framing', [
      ['tcp', 'As the address says'],
      ['rtu', 'RTU, also over TCP'],
    ]),
    station.field('writeFunction', 'Register writes', {
      options: [
        [undefined, 'Functions 6 and 16'],
        [6, 'Function 6'],
        [16, 'Function 16 only'],
      ],
    }),
    choice(station, 'coilFunction', 'Coil writes', [
      [5, 'Function 5'],
      [15, 'Function 15'],
    ]),
  ],
  scpi: ({ field }) => [
    field('terminator', 'Line ending', {
      options: [
        ['lf', 'LF'],
        ['crlf', 'CR LF'],
        ['cr', 'CR'],
      ],
    }),
    field('delayMs', 'Time between lines', { unit: 'ms' }),
  ],
  xcp: (station) => [fileField(station, 'a2l')],
  can: (station) => [
    fileField(station, 'dbc'),
    station.field('bitRate', 'Bit rate of the bus', {
      options: [
        [undefined, 'Choose'],
        ...CAN_BIT_RATES.map((rate): [number, string] => [rate, `${rate / 1000} kbit/s`]),
      ],
    }),
    station.field('cycleMs', 'Send every', { unit: 'ms', placeholder: 'as in the file' }),
    station.field('staleMs', 'Stale after', { unit: 'ms', placeholder: 'three cycles' }),
  ],
  opcua: ({ device, field }) => [
    field('security', 'Security', {
      options: [
        ['encrypt', 'Sign and encrypt'],
        ['sign', 'Sign'],
        ['none', 'None'],
      ],
    }),
    field('user', 'User', {
      kind: 'text',
      placeholder: 'anonymous',
      hint: 'The password is asked for, and never saved.',
    }),
    ...(device.user || device.passwordVariable
      ? [
          field('passwordVariable', 'Or taken from the variable', {
            kind: 'text',
            placeholder: PASSWORD_VARIABLE,
          }),
        ]
      : []),
    field('staleMs', 'Stale after', { unit: 'ms', placeholder: 'by status only' }),
  ],
};

export const linkFields = (station: Station): Field[] => [
  ...(OWN_FIELDS[station.device.driver]?.(station) ?? []),
  station.field('timeoutMs', 'Reply timeout', { unit: 'ms' }),
  station.field('safeTimeoutMs', 'Time to go safe', { unit: 'ms', placeholder: String(SAFE_TIMEOUT_MS) }),
];

export function serialFields(station: Station): Field[] {
  const {
    device: { driver },
    field,
  } = station;
  if (!takesSerialPort(driver)) return [];
  const baudRate = field('baudRate', 'Baud rate', { unit: 'Bd' });
  if (driver !== 'modbus' && driver !== 'scpi') return [baudRate];
  return [
    baudRate,
    field('parity', 'Parity', {
      options: [
        ['none', 'None'],
        ['even', 'Even'],
        ['odd', 'Odd'],
      ],
    }),
    field('stopBits', 'Stop bits', {
      options: [
        [1, '1'],
        [2, '2'],
      ],
    }),
    ...(driver === 'scpi'
      ? [
          choice(station, 'dataBits', 'Data bits', [
            [8, '8'],
            [7, '7'],
          ]),
          choice(station, 'flowControl', 'Flow control', [
            ['none', 'None'],
            ['rtscts', 'RTS/CTS'],
            ['xonxoff', 'XON/XOFF'],
          ]),
        ]
      : [
          field('echo', 'Adapter echoes', {
            options: [
              [undefined, 'Find out'],
              [true, 'Yes'],
              [false, 'No'],
            ],
          }),
        ]),
  ];
}
