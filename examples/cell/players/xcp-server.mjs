// An ECU's side of XCP on Ethernet, as far as polling needs it.
const SIZES = { UInt8: 1, Int16: 2, UInt16: 2, Int32: 4, Float: 4, Double: 8 };
const [UNKNOWN, OUT_OF_RANGE, DENIED] = [0x20, 0x22, 0x24];

/**
 * `variables` are { type, get, set } by address, or a text. `overrule(command)` may give another reply's bytes.
 * With a `longest` of 8, only the commands that every ECU must know will fit.
 */
export function xcpServer(variables, { highFirst = false, longest = 64, overrule } = {}) {
  const order = highFirst ? 'BE' : 'LE';
  const accessor = (type) => (type === 'UInt8' ? type : type + order);
  let [connected, pointer, count] = [false, 0, 0];

  function upload(size) {
    const [start, one] = Object.entries(variables).findLast(([address]) => address <= pointer) ?? [];
    const bytes = typeof one === 'string' ? Buffer.from(one) : Buffer.alloc(SIZES[one?.type] ?? 0);
    if (one?.get) bytes[`write${accessor(one.type)}`](one.get());
    const part = bytes.subarray(pointer - start, (pointer += size) - start);
    return part.length === size ? [0xff, ...part] : [0xfe, OUT_OF_RANGE];
  }

  function download(data) {
    const one = variables[pointer];
    if (!one?.set || SIZES[one.type] !== data.length) return [0xfe, DENIED];
    one.set(data[`read${accessor(one.type)}`]());
    pointer += data.length;
    return [0xff];
  }

  function carryOut(command) {
    const point = () => (pointer = command[`readUInt32${order}`](4));
    const commands = {
      0xff: () => ((connected = true), [0xff, 1, Number(highFirst), longest, 8, 8, 1, 1]),
      0xfe: () => ((connected = false), [0xff]),
      0xfd: () => [0xff, 0, 0, 0, 0, 0],
      0xfc: () => [0xfe, 0],
      0xf6: () => (point(), [0xff]),
      0xf5: () => upload(command[1]),
      0xf4: () => (point(), upload(command[1])),
      0xf0: () => download(command.subarray(2, 2 + command[1])),
      0xed: () => (point(), download(command.subarray(8, 8 + command[1]))),
    };
    return overrule?.(command) ?? commands[command[0]]?.() ?? [0xfe, UNKNOWN];
  }

  return {
    lengthOf: (bytes) => (bytes.length < 4 ? Infinity : 4 + bytes.readUInt16LE()),
    answer(request) {
      if (!connected && request[4] !== 0xff) return undefined;
      const reply = carryOut(request.subarray(4));
      return Buffer.of(reply.length, 0, ++count, count >> 8, ...reply);
    },
  };
}
