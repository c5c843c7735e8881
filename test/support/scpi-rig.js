import { lineLength } from './bench-relay.js';

export const scpiMap = {
  driver: 'scpi',
  baudRate: 115200,
  identity: 'ADDER',
  inputs: {
    a: { set: 'SOUR:A {value}', readBack: 'SOUR:A?', scale: 0.001 },
    b: { set: 'SOUR:B {value}', readBack: 'SOUR:B?' },
  },
  outputs: { sum: { query: 'MEAS:SUM?' }, difference: { query: 'MEAS:DIFF?', offset: -100 } },
  arm: ['OUTP 1'],
  safe: ['OUTP 0'],
  errorQuery: 'SYST:ERR?',
  tripQuery: 'OUTP:PROT:TRIP?',
  watchdog: 'SYST:WDOG {ms}',
};

/** An instrument that adds and subtracts. `queries` and `errors` are there for a test to change. */
export function scpiDevice() {
  const values = { 'SOUR:A': 0, 'SOUR:B': 0, OUTP: 0, 'SYST:WDOG': 0 };
  const [history, errors] = [[], []];
  const inputs = () => [values['SOUR:A'] / 1000, values['SOUR:B']];
  const nr3 = (value) => value.toExponential(8).toUpperCase();
  const queries = {
    '*IDN?': () => 'TESTS,ADDER,0,1.0',
    '*OPC?': () => '1',
    'SYST:ERR?': () => errors.shift() ?? '+0,"No error"',
    'OUTP?': () => `${values.OUTP}`,
    'OUTP:PROT:TRIP?': () => '0',
    'SOUR:A?': () => nr3(values['SOUR:A']),
    'SOUR:B?': () => nr3(values['SOUR:B']),
    'MEAS:SUM?': () => nr3(inputs()[0] + inputs()[1]),
    'MEAS:DIFF?': () => nr3(inputs()[0] - inputs()[1] + 100),
  };
  let refusing = false;

  function answer(request) {
    const [header, word] = `${request}`.trim().split(' ');
    if (header in queries) return Buffer.from(`${queries[header]()}\r\n`);
    if (!(header in values)) errors.push('-113,"Undefined header"');
    else if (refusing && header.startsWith('SOUR')) errors.push('-221,"Settings conflict"');
    else {
      values[header] = Number(word);
      history.push({ inputs: inputs(), enabled: values.OUTP === 1 });
    }
  }

  return {
    settings: scpiMap,
    requestLength: lineLength,
    answer,
    queries,
    errors,
    state: async () => ({ history, watchdogMs: values['SYST:WDOG'] }),
    trip: () => void (queries['OUTP:PROT:TRIP?'] = () => '1'),
    refuse: () => void (refusing = true),
  };
}
