// What a register map must satisfy beyond the form of each field. Paths are relative to the device.
import { fromRaw, tcpEndpoint } from './link.ts';
import type { Channels, Complain } from './map.ts';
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
import type { Problem } from '../problems.ts';

const LAST_SERIAL_UNIT = 247;

interface Place {
  path: Problem['path'];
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
    ...place('written', enable && plainWord(enable), 'enable'),
    ...place('written', heartbeat && plainWord(heartbeat), 'heartbeat'),
    ...place('written', watchdogTime, 'watchdogTime'),
    ...Object.entries(outputs).flatMap(([name, output]) => place('measured', output, 'outputs', name)),
    ...Object.entries(inputs).flatMap(([name, { readBack }]) =>
      place('read back', readBack, 'inputs', name, 'readBack'),
    ),
  ];
}

const overlap = (a: Register, b: Register) => a.table === b.table && a.address < end(b) && b.address < end(a);

/** Two readings of one register may be meant, so they are only `doubtful`. */
export function overlapsOf(bench: ModbusSettings): (Problem & { doubtful: boolean })[] {
  const places = placesOf(bench);
  return places.flatMap(({ path, register, use }, i) => {
    const other = places
      .slice(0, i)
      .find((one) => overlap(one.register, register) && (use !== 'read back' || one.path[1] !== path[1]));
    if (!other) return [];
    const written = other.use === 'written';
    const message = `overlaps ${other.path.join('.')}${written ? ', which Tiptoe writes' : ''}`;
    return { path: [...path, 'address'], message, doubtful: !written || use === 'read back' };
  });
}

function checkPlaces(bench: ModbusSettings, complain: Complain): void {
  for (const { path, register } of placesOf(bench)) {
    if (end(register) > LARGEST_WORD + 1)
      complain([...path, 'address'], `leaves no room for a ${register.type}`);
    if (holdsBits(register.table) !== (register.type === 'bit'))
      complain([...path, 'type'], 'must be "bit" for a coil or a discrete input, and only there');
  }
  for (const { path, message, doubtful } of overlapsOf(bench)) if (!doubtful) complain(path, message);
}

function checkEnable(bench: ModbusSettings, complain: Complain): void {
  const { enable } = bench;
  if (!enable) return;
  const taken = placesOf(bench).filter(({ use, path }) => use === 'written' && path[0] !== 'enable');
  for (const state of ['on', 'off'] as const) {
    const steps = stepsOf(enable, state);
    const other = taken.find((one) =>
      steps.some((step) => !step.own && overlap(step.register, one.register)),
    );
    if (other) complain(['enable', state], `overlaps ${other.path.join('.')}, which Tiptoe writes`);
    if (steps.some(({ register, value }) => holdsBits(register.table) && value > 1))
      complain(['enable', state], 'must write 0 or 1 to a coil');
    if (!steps.some(({ own }) => own))
      complain(['enable', state], 'needs a step that writes the enable itself');
  }
  // A start button and a stop button both spring back, and the status tells them apart.
  const pulsed = enable.status && Array.isArray(enable.on);
  if (!pulsed && finalValue(enable, 'on') === finalValue(enable, 'off'))
    complain(['enable', 'off'], 'must differ from on');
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
  for (const { name, min = 0, max = 0 } of channels.inputs) {
    if (!Object.hasOwn(inputs, name)) continue;
    const { readBack } = inputs[name];
    const covers = (low: number, high: number) => low <= min && max <= high;
    const need = `but the input runs from ${min} to ${max}`;
    fit(['inputs', name], inputs[name], covers, need);
    if (readBack) fit(['inputs', name, 'readBack'], readBack, covers, need);
  }
  for (const { name, min = Infinity, max = -Infinity } of channels.outputs)
    if (Object.hasOwn(outputs, name))
      fit(
        ['outputs', name],
        outputs[name],
        (low, high) => low < min && max < high,
        "so it could never show a reading beyond the output's limit",
      );
}

export function checkModbus(bench: ModbusSettings, channels: Channels, complain: Complain): void {
  const { address, unitId, framing } = bench;
  // Unit 0 would move every device on the bus, and none would answer.
  if (isRtu(bench) && (unitId < 1 || unitId > LAST_SERIAL_UNIT))
    complain(['unitId'], `must be from 1 to ${LAST_SERIAL_UNIT} on a serial line`);
  if (framing === 'tcp' && !tcpEndpoint(address)) complain(['framing'], 'must be "rtu" on a serial port');
  checkEnable(bench, complain);
  checkPlaces(bench, complain);
  checkRanges(bench, channels, complain);
}
