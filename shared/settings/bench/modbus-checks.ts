// What a register map must satisfy beyond the form of each field. Paths are relative to the device.
import { fromRaw, tcpEndpoint } from './link.ts';
import type { Channels } from './map.ts';
import {
  finalValue,
  holdsBits,
  isRtu,
  LARGEST_WORD,
  plainWord,
  registerTypes,
  stepsOf,
  wordsIn,
  type ModbusSettings,
  type Register,
} from './modbus.ts';
import type { Complain, Path } from '../problems.ts';
import { eachSound, forSound, ifSound } from '../sound.ts';

const LAST_SERIAL_UNIT = 247;

interface Place {
  path: Path;
  register: Register;
  use: 'written' | 'measured' | 'read back';
}

const end = (register: Register) => register.address + wordsIn(register);

/** Those that are written come first. */
function placesOf({ inputs, outputs, enable, heartbeat, watchdogTime }: ModbusSettings): Place[] {
  const place = (use: Place['use'], register: Register | undefined, ...path: string[]) =>
    register ? [{ path, register, use }] : [];
  return [
    ...Object.entries(inputs).flatMap(([name, input]) => place('written', input, 'inputs', name)),
    ...place('written', enable && ifSound(() => plainWord(enable)), 'enable'),
    ...place('written', heartbeat && ifSound(() => plainWord(heartbeat)), 'heartbeat'),
    ...place('written', watchdogTime, 'watchdogTime'),
    ...Object.entries(outputs).flatMap(([name, output]) => place('measured', output, 'outputs', name)),
    ...Object.entries(inputs).flatMap(([name, { readBack }]) =>
      place('read back', readBack, 'inputs', name, 'readBack'),
    ),
  ];
}

const overlap = (a: Register, b: Register) =>
  ifSound(() => a.table === b.table && a.address < end(b) && b.address < end(a));

const CONTROLS: Record<string, string> = {
  enable: 'the enable',
  heartbeat: 'the heartbeat',
  watchdogTime: 'the watchdog time',
};

/** `path` is that of the other entry of the map. */
export function overlapText([key, name, readBack]: Path, written: boolean): string {
  const other = CONTROLS[key] ?? (readBack ? `the read-back of ${name}` : name);
  return `overlaps ${other}${written ? ', which Tiptoe writes' : ''}`;
}

function checkPlaces(bench: ModbusSettings, complain: Complain): void {
  const places = placesOf(bench);
  forSound(places, ({ path, register }) => {
    if (holdsBits(register.table) !== (register.type === 'bit'))
      complain([...path, 'type'], 'must be "bit" for a coil or a discrete input, and only there');
    if (end(register) > LARGEST_WORD + 1)
      complain([...path, 'address'], `leaves no room for a ${register.type}`);
  });
  places.forEach(({ path, register, use }, i) => {
    const other = places
      .slice(0, i)
      .find((one) => overlap(one.register, register) && (use !== 'read back' || one.path[1] !== path[1]));
    if (!other) return;
    const written = other.use === 'written';
    // Two readings of one register may be meant.
    const weight = !written || use === 'read back' ? 'doubt' : undefined;
    complain([...path, 'address'], overlapText(other.path, written), { weight });
  });
}

function checkEnable(bench: ModbusSettings, complain: Complain): void {
  const { enable } = bench;
  if (!enable) return;
  const taken = placesOf(bench).filter(({ use, path }) => use === 'written' && path[0] !== 'enable');
  forSound(['on', 'off'] as const, (state) => {
    const steps = stepsOf(enable, state);
    const other = taken.find((one) =>
      steps.some((step) => !step.own && overlap(step.register, one.register)),
    );
    if (other) complain(['enable', state], overlapText(other.path, true));
    if (steps.some(({ register, value }) => holdsBits(register.table) && value > 1))
      complain(['enable', state], 'must write 0 or 1 to a coil');
    if (!steps.some(({ own }) => own))
      complain(['enable', state], 'needs a step that writes the enable itself');
  });
  // A start button and a stop button both spring back, and the status tells them apart.
  const pulsed = enable.status && Array.isArray(enable.on);
  if (!pulsed && finalValue(enable, 'on') === finalValue(enable, 'off'))
    complain(['enable', 'off'], 'must differ from the on value');
}

function checkRanges({ inputs, outputs }: ModbusSettings, channels: Channels, complain: Complain): void {
  function fit(
    path: string[],
    register: Register,
    fits: (low: number, high: number) => boolean,
    need: string,
  ) {
    const { min, max } = registerTypes[register.type];
    const [low, high] = [min, max].map((raw) => fromRaw(register, raw)).sort((a, b) => a - b);
    if (!fits(low, high))
      complain([...path, 'type'], `holds ${low} to ${high} at this scale and offset, ${need}`);
  }
  forSound(channels.inputs, ({ name, min, max }) => {
    if (!Object.hasOwn(inputs, name) || min === undefined || max === undefined) return;
    const { readBack } = inputs[name];
    const covers = (low: number, high: number) => low <= min && max <= high;
    const need = `but the input runs from ${min} to ${max}`;
    fit(['inputs', name], inputs[name], covers, need);
    if (readBack) fit(['inputs', name, 'readBack'], readBack, covers, need);
  });
  forSound(channels.outputs, ({ name, min = Infinity, max = -Infinity }) => {
    if (Object.hasOwn(outputs, name))
      fit(
        ['outputs', name],
        outputs[name],
        (low, high) => low < min && max < high,
        "so it could never show a reading beyond the output's limit",
      );
  });
}

export function checkModbus(bench: ModbusSettings, channels: Channels, complain: Complain): void {
  eachSound(
    // Unit 0 would move every device on the bus, and none would answer.
    () =>
      isRtu(bench) &&
      (bench.unitId < 1 || bench.unitId > LAST_SERIAL_UNIT) &&
      complain(['unitId'], `must be from 1 to ${LAST_SERIAL_UNIT} on a serial line`),
    () =>
      bench.framing === 'tcp' &&
      !tcpEndpoint(bench.address) &&
      complain(['framing'], 'must be "rtu" on a serial port'),
    () => checkEnable(bench, complain),
    () => checkPlaces(bench, complain),
    () => checkRanges(bench, channels, complain),
  );
}
