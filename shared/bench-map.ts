// Modbus and SCPI benches cannot name their channels, so their maps are checked against the campaign instead.
import { fromRaw, tcpEndpoint } from './bench-link.ts';
import {
  LARGEST_WORD,
  plainWord,
  registerTypes,
  wordsIn,
  type ModbusSettings,
  type Register,
} from './bench-modbus.ts';
import type { BenchSettings } from './bench-settings.ts';

type Path = (string | number)[];
type Complain = (path: Path, message: string) => void;
type Channels = Record<'inputs' | 'outputs', { name: string; min?: number; max?: number }[]>;

const SIDES = ['inputs', 'outputs'] as const;
const LAST_SERIAL_UNIT = 247;

const end = (register: Register) => register.address + wordsIn(register);

/** Paths are relative to the campaign's `bench`. */
export function checkBenchMap(bench: BenchSettings, channels: Channels, complain: Complain): void {
  if (!('inputs' in bench)) return;
  for (const side of SIDES) {
    const names = channels[side].map(({ name }) => name);
    for (const name of names)
      if (!Object.hasOwn(bench[side], name))
        complain([side, name], `is missing: each of the campaign's ${side} needs an entry`);
    for (const name of Object.keys(bench[side]))
      if (!names.includes(name))
        complain([side, name], `is not among the campaign's ${side}, which are: ${names.join(', ')}`);
  }
  if (bench.driver === 'modbus') {
    checkControls(bench, complain);
    checkAddresses(bench, complain);
    checkRanges(bench, channels, complain);
  } else if (bench.arm.length > 0 && bench.safe.length === 0)
    complain(['safe'], 'needs a command that undoes arm');
}

function checkControls(bench: ModbusSettings, complain: Complain): void {
  const { address, unitId, enable, heartbeat, watchdogTime } = bench;
  // Unit 0 would move every device on the bus, and none would answer.
  if (!tcpEndpoint(address) && (unitId < 1 || unitId > LAST_SERIAL_UNIT))
    complain(['unitId'], `must be from 1 to ${LAST_SERIAL_UNIT} on a serial line`);
  if (enable && enable.on === enable.off) complain(['enable', 'off'], 'must differ from on');
  if (watchdogTime && !heartbeat) complain(['heartbeat'], 'is missing: watchdogTime needs it');
}

function checkAddresses(bench: ModbusSettings, complain: Complain): void {
  const { inputs, outputs, enable, heartbeat, watchdogTime } = bench;
  const written: { path: Path; register: Register }[] = [];
  function place(path: Path, register: Register | undefined, use: 'written' | 'measured' | 'read back') {
    if (!register) return;
    if (end(register) > LARGEST_WORD + 1)
      complain([...path, 'address'], `leaves no room for a ${register.type}`);
    if (use === 'read back' || register.table === 'input') return;
    const other = written.find(
      (w) => w.register.address < end(register) && register.address < end(w.register),
    );
    if (other) complain([...path, 'address'], `overlaps ${other.path.join('.')}, which Tiptoe writes`);
    if (use === 'written') written.push({ path, register });
  }
  for (const [name, input] of Object.entries(inputs)) {
    place(['inputs', name], input, 'written');
    place(['inputs', name, 'readBack'], input.readBack, 'read back');
  }
  place(['enable'], enable && plainWord(enable), 'written');
  place(['heartbeat'], heartbeat && plainWord(heartbeat), 'written');
  place(['watchdogTime'], watchdogTime, 'written');
  for (const [name, output] of Object.entries(outputs)) place(['outputs', name], output, 'measured');
}

function checkRanges({ inputs, outputs }: ModbusSettings, channels: Channels, complain: Complain): void {
  function fit(path: Path, register: Register, fits: (low: number, high: number) => boolean, need: string) {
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
