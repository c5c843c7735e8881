// A pseudo-terminal always has eight data bits, so this looks at what serialport is asked for.
import { EventEmitter } from 'node:events';
import { expect, test, vi } from 'vitest';
import { scpiSchema } from '../../shared/settings/bench/scpi.ts';
import { createTransport } from '../../src-main/bench/transport/transport.ts';

const asked = vi.hoisted(() => []);
vi.mock('serialport', () => ({
  SerialPort: class extends EventEmitter {
    constructor(options) {
      super();
      asked.push(options);
    }
    open = (done) => done();
  },
}));

test('an instrument on 7E1 gets its format', async () => {
  const settings = { driver: 'scpi', address: 'COM3', dataBits: 7, parity: 'even', inputs: {}, outputs: {} };
  await createTransport(scpiSchema.parse(settings)).open();
  expect(asked).toMatchObject([{ path: 'COM3', baudRate: 9600, dataBits: 7, parity: 'even', stopBits: 1 }]);
});
