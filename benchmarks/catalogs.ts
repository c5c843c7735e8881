// How long an A2L and a DBC file of 50 MB take to read, and for how long at a time that holds everything else up.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { figure } from '../shared/wording/format.ts';
import { readA2l } from '../src-main/bench/catalogs/a2l.ts';
import { readDbc } from '../src-main/bench/catalogs/dbc.ts';
import { range } from '../src-main/numerics/vectors.ts';

const BYTES = 50 * 2 ** 20;

const a2lPart = (k: number) => `
/begin MEASUREMENT Engine_value_${k} "Öldruck ${k}" UWORD Method_${k} 1 100 0 6553.5
  FORMAT "%8.3" ECU_ADDRESS 0x${(0xd0000000 + 2 * k).toString(16)}
/end MEASUREMENT
/begin CHARACTERISTIC Engine_gain_${k} "Gain" VALUE 0x${(0x80000000 + 2 * k).toString(16)} Word 0 Method_${k} 0 100 /end CHARACTERISTIC
/begin COMPU_METHOD Method_${k} "" RAT_FUNC "%6.3" "°C" COEFFS 0 10 0 0 0 1 /end COMPU_METHOD`;

const dbcPart = (k: number) =>
  `\nBO_ ${2 ** 31 + k} Frame_${k}: 8 Ecu\n` +
  range(8)
    .map((i) => ` SG_ Value_${k}_${i} : ${8 * i}|8@1+ (0.5,-40) [-40|87.5] "°C" Bench\n`)
    .join('') +
  `CM_ SG_ ${2 ** 31 + k} Value_${k}_0 "Öltemperatur";\nBA_ "GenMsgCycleTime" BO_ ${2 ** 31 + k} 10;\n`;

const formats = [
  {
    name: 'A2L',
    read: readA2l,
    part: a2lPart,
    head: '/begin PROJECT P "" /begin MODULE M ""',
    tail: ' /end MODULE /end PROJECT',
  },
  { name: 'DBC', read: readDbc, part: dbcPart, head: 'VERSION ""\n', tail: '' },
];

export async function catalogs(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'tiptoe-'));
  for (const { name, read, part, head, tail } of formats) {
    const file = join(folder, name);
    writeFileSync(
      file,
      head +
        range(Math.ceil(BYTES / part(1e4).length))
          .map(part)
          .join('') +
        tail,
      'latin1',
    );
    const delays = monitorEventLoopDelay();
    delays.enable();
    await sleep(50);
    const began = performance.now();
    const { signals } = await read(file);
    const seconds = (performance.now() - began) / 1000;
    await sleep(50);
    console.log(
      `${name}, 50 MB, ${signals.size} signals: ${figure(seconds, 2)} s, longest hold-up ${figure(delays.max / 1e6, 2)} ms`,
    );
  }
  rmSync(folder, { recursive: true });
}
