import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { afterAll, describe, expect, onTestFinished, vi } from 'vitest';
import { decodeFrame, encodeFrame } from '../../src-main/bench/line/frame.ts';
import { failure, lineBench } from '../support/bench-line.js';
import { journalOf, launch, tiptoe } from '../support/cli.js';
import { scratchFolder } from '../support/folders.js';
import { ptyPair } from '../support/pty.js';
import { testWith } from '../support/tools.js';

const testWithGcc = testWith(['gcc', '--version'], 'gcc: apt install gcc');
const testWithGpp = testWith(['g++', '--version'], 'g++: apt install g++');
const testWithGccAndPty = testWith(['sh', '-c', 'gcc --version && socat -V'], 'apt install gcc socat');
const testWithPython = testWith(['python3', '--version'], 'python3: apt install python3');

const example = (path) => fileURLToPath(new URL(`../../examples/${path}`, import.meta.url));
const CORE = example('bench-c/tiptoe.c');
const STRICT = ['-Wall', '-Wextra', '-Werror', '-pedantic', `-I${example('bench-c')}`];
const SANITIZED = ['-fsanitize=address,undefined,float-cast-overflow', '-fno-sanitize-recover=all'];
const PATIENT = { timeout: 30_000, interval: 10 };
const NEVER_MS = 600_000;

const builds = mkdtempSync(join(tmpdir(), 'tiptoe-'));
afterAll(() => rmSync(builds, { recursive: true, force: true }));

const programs = new Set();
function compiled(name, source) {
  const program = join(builds, name);
  if (!programs.has(name))
    execFileSync('gcc', ['-std=c99', ...STRICT, ...SANITIZED, '-o', program, CORE, '-xc', '-'], {
      input: source,
    });
  programs.add(name);
  return program;
}
const vessel = () => compiled('vessel', readFileSync(example('bench-c/main.c')));

const frame = (seq, body) => encodeFrame({ seq, body }).toString();

async function listening(command, args, options) {
  const { child, output, done } = launch(command, args, options);
  const found = () => /^Listening on (.*)\n/.exec(output.stderr);
  await vi.waitUntil(() => found() || child.exitCode !== null, PATIENT);
  expect(output.stderr).toMatch(/^Listening on /);
  return { child, done, address: found()[1] };
}

/** Replies come in order, so a line was ignored if the next reply belongs to the request after it. */
function wire(input, output) {
  const lines = createInterface({ input })[Symbol.asyncIterator]();
  const exchange = async (bytes) => {
    output.write(bytes);
    return decodeFrame(Buffer.from((await lines.next()).value));
  };
  let seq = 1000;
  return { exchange, ask: async (body) => (await exchange(frame(seq++, body))).body };
}

const startPython = (...args) =>
  listening('python3', [example('bench-python/bench.py'), '--port', '0', ...args]);

const c = {
  folder: 'bench-c',
  test: testWithGccAndPty,
  names: { inputs: ['pump', 'valve'], outputs: ['pressure'] },
  async start() {
    const pair = await ptyPair();
    return { ...(await listening(vessel(), [pair.bench])), address: pair.host };
  },
  async wire() {
    const { child } = await listening(vessel(), [], { stdio: 'pipe' });
    return wire(child.stdout, child.stdin);
  },
};

const python = {
  folder: 'bench-python',
  test: testWithPython,
  names: { inputs: ['heater', 'fan'], outputs: ['temperature'] },
  start: startPython,
  async wire() {
    const socket = connect(Number(new URL((await startPython()).address).port), '127.0.0.1');
    onTestFinished(() => void socket.destroy());
    await once(socket, 'connect');
    return wire(socket, socket);
  },
};

async function opened({ start, names }, ...args) {
  const started = await start(...args);
  const bench = lineBench(started.address, { names });
  return { ...started, bench, info: await bench.open() };
}

async function untilTripped(bench) {
  await bench.arm(NEVER_MS, [10, 70]);
  await bench.set([100, 0]);
  await vi.waitFor(() => expect(bench.get()).rejects.toMatchObject(failure('tripped', /above/)), PATIENT);
}

describe.each([c, python])('$folder', (subject) => {
  const { test, names, folder } = subject;

  test('the driver arms it, moves it, reads it and makes it safe', async () => {
    const { bench, info, child, done } = await opened(subject);
    expect(info).toEqual({ clock: 'real', watchdog: true, wayOut: { safeState: 'confirmed' } });
    const rest = await bench.get();
    expect(rest.inputs).toEqual([20, 60]);
    await expect(bench.set([30, 60])).rejects.toMatchObject(failure('refused', /not armed/));
    await bench.arm(NEVER_MS, [10, 70]);
    await bench.set([62.5, 40.25]);
    expect((await bench.get()).inputs).toEqual([62.5, 40.25]);
    await vi.waitUntil(async () => (await bench.get()).outputs[0] > 1.5 * rest.outputs[0], PATIENT);
    await bench.safe();
    expect((await bench.get()).inputs).toEqual([10, 70]);
    await expect(bench.set([30, 60])).rejects.toMatchObject(failure('refused', /not armed/));
    child.kill();
    expect((await done).code).toBe(0);
  });

  test('its watchdog goes to the safe point, however many GETs come', async () => {
    // Without the driver, which itself gives up on a bench whose watchdog time has passed.
    const { ask } = await subject.wire();
    const inputs = async () => (await ask('GET')).split(' ').slice(1, 3).map(Number);
    await ask(`ARM ${NEVER_MS} 10 70`);
    await ask('SET 40 50');
    expect(await inputs()).toEqual([40, 50]);
    // Shortened only now, so that no request has to beat it.
    await ask('ARM 100 10 70');
    await vi.waitFor(async () => expect(await inputs()).toEqual([10, 70]), PATIENT);
    expect(await ask('SET 40 50')).toMatch(/^TRIP .*watchdog/);
    await ask(`ARM ${NEVER_MS} 10 70`);
    await ask('SET 30 50');
    expect(await inputs()).toEqual([30, 50]);
  });

  test('its own limit trips it, and SAFE is confirmed but does not clear the trip', async () => {
    const { bench } = await opened(subject);
    await untilTripped(bench);
    await expect(bench.set([10, 70])).rejects.toMatchObject(failure('tripped', /above/));
    await bench.safe();
    // Time for the plant to come back within its limit. A tripped bench gives no reading to wait for.
    await sleep(200);
    await expect(bench.arm(NEVER_MS, [10, 70])).rejects.toMatchObject(failure('tripped', /above/));
  });

  test('it refuses a bad request and applies no part of it', async () => {
    const { bench } = await opened(subject);
    await bench.arm(NEVER_MS, [10, 70]);
    await bench.set([0, 100]);
    const refusal = (text) => failure('refused', new RegExp(`${names.inputs[1]} ${text}`));
    for (const value of [100.001, -1e-9, 1e30])
      await expect(bench.set([50, value])).rejects.toMatchObject(refusal('is out of range'));
    await expect(bench.arm(1, [50, 101])).rejects.toMatchObject(refusal('is out of range'));
    expect((await bench.get()).inputs).toEqual([0, 100]);
    await bench.safe();
    expect((await bench.get()).inputs).toEqual([10, 70]);
  });

  test('it refuses NaN, malformed numbers and unknown requests', async () => {
    const { ask } = await subject.wire();
    expect(await ask(`ARM ${NEVER_MS} 10 70`)).toBe('OK');
    for (const word of ['NaN', 'nan', '-Infinity', '1e99999999999', '0x10', '1.2.3', '5e', '.', '-', ''])
      expect(await ask(`SET 50 ${word}`), word).toBe(`ERR ${names.inputs[1]} needs a finite number`);
    for (const ms of ['0', '-5', '1.5', 'NaN', '4294967297'])
      expect(await ask(`ARM ${ms} 10 70`), ms).toBe('ERR bad watchdog time');
    expect(await ask('SET 1 2 3')).toBe('ERR too many values');
    for (const body of ['SETS 1 2', '']) expect(await ask(body)).toBe('ERR unknown request');
    expect((await ask('GET')).split(' ').slice(1, 3).map(Number)).toEqual([20, 60]);
  });

  test('a repeated request gets the same reply and is not carried out again', async () => {
    const { ask, exchange } = await subject.wire();
    await ask(`ARM ${NEVER_MS} 10 70`);
    await ask('SET 60 50');
    // The plant is moving and noisy, so a second measurement would differ.
    const first = await exchange(frame(7, 'GET'));
    await sleep(30);
    expect(await exchange(`noise\n${frame(7, 'GET')}`)).toEqual(first);
    expect(await exchange(frame(7, 'SAFE'))).toEqual({ seq: 7, body: 'OK' });
    expect(await ask('SET 60 50')).toBe('ERR not armed');
  });

  test('it ignores bad CRCs, overlong lines and noise, and accepts CR LF', async () => {
    const { ask, exchange } = await subject.wire();
    await ask(`ARM ${NEVER_MS} 10 70`);
    const rubbish = [
      frame(1, 'SAFE').replace('1', '2'),
      '3 SAFE\n',
      frame(4, `SAFE${' '.repeat(20_000)}`),
      `${'x'.repeat(9000)}${frame(5, 'SAFE')}`,
      frame(6, 'SAFE\0'),
      frame(65536, 'SAFE'),
      '\n\r\n*\n*FFFF\n',
      Buffer.from([...Array(5000).keys()].map((i) => (i * i + (i >> 3)) % 256)),
      '\n',
    ];
    const request = frame(65535, 'SET 30 60').replace('\n', '\r\n');
    const bytes = Buffer.concat([...rubbish, request].map((part) => Buffer.from(part)));
    expect(await exchange(bytes)).toEqual({ seq: 65535, body: 'OK' });
  });

  test('its campaign, cut short, runs to the end from the command line', async () => {
    const { address } = await subject.start();
    const campaign = JSON.parse(readFileSync(example(`${folder}/campaign.json`), 'utf8'));
    const scratch = scratchFolder();
    const [file, out] = [join(scratch, 'campaign.json'), join(scratch, 'run')];
    // The long timeout lengthens the watchdog too, so that a busy computer cannot trip it.
    const bench = { ...campaign.bench, address, timeoutMs: 10_000 };
    writeFileSync(file, JSON.stringify({ ...campaign, bench, initialSections: 4, sections: 2 }));
    const { code, stderr } = await tiptoe('run', file, '--out', out);
    expect(code, stderr).toBe(0);
    const journal = journalOf(out);
    expect(journal.filter(({ kind }) => kind === 'explore')).toHaveLength(2);
    expect(journal.at(-1)).toMatchObject({ outcome: 'finished', safeConfirmed: true });
  });
});

testWithGccAndPty('SIGUSR1 clears a trip of the C bench, which stays disarmed', async () => {
  const { bench, child } = await opened(c);
  await untilTripped(bench);
  const reading = await vi.waitFor(() => {
    child.kill('SIGUSR1');
    return bench.get();
  }, PATIENT);
  expect(reading.inputs).toEqual([20, 60]);
  await expect(bench.set([30, 60])).rejects.toMatchObject(failure('refused', /not armed/));
});

testWithPython('with --step the Python bench moves only on SET and has no watchdog', async () => {
  const { bench, info } = await opened(python, '--step');
  expect(info).toEqual({ clock: 'step', watchdog: false, wayOut: { safeState: 'confirmed' } });
  await bench.arm(1, [20, 60]);
  // The time that passes is what is tried: it must neither trip the bench nor move the plant.
  await sleep(20);
  await bench.set([100, 50]);
  await sleep(100);
  const { inputs, outputs } = await bench.get();
  expect(inputs).toEqual([100, 50]);
  // One step of 0.1 s from 42.5 towards 140, with a lag of 0.25 s; the margin is ten deviations of noise.
  expect(Math.abs(outputs[0] - (140 - 97.5 * Math.exp(-0.4)))).toBeLessThan(2);
});

testWithPython('the Python bench takes SAFE on a new connection while the old one is open', async () => {
  const { bench, address } = await opened(python);
  await bench.arm(NEVER_MS, [10, 70]);
  const second = lineBench(address, { names: python.names, safe: [10, 70] });
  await second.open();
  await second.safe();
  expect((await second.get()).inputs).toEqual([10, 70]);
});

/** A board whose clock is set by `@MS` in its input. It prints what the core does to it. */
const SCRIPTED_BOARD = String.raw`
#include <stdio.h>
#include "tiptoe.h"
static unsigned long now;
static float held[2];
static uint32_t millis(void) { return (uint32_t)now; }
static void send(const char *bytes, size_t count) { fwrite(bytes, 1, count, stdout); }
static void apply(const float *u) { held[0] = u[0]; held[1] = u[1]; puts("applied"); }
static void measure(float *u, float *y) { u[0] = held[0]; u[1] = held[1]; (void)y; }
static void go_safe(const float *u) { if (u) printf("safe at %lu\n", now); }
static const char *fault(void) { return NULL; }
static const tiptoe_input inputs[] = {{"wide", -3e38f, 3e38f}, {"narrow", 0.1f, 0.7f}};
static const char *const outputs[] = {"dead"};
static const tiptoe_board board = {inputs, 2, outputs, 1, millis, send, apply, measure, go_safe, fault};
int main(void) {
  static tiptoe_bench bench;
  if (!tiptoe_init(&bench, &board)) return 1;
  for (int c; (c = getchar()) != EOF;)
    if (c != '@') tiptoe_feed(&bench, (uint8_t)c);
    else if (scanf("%lu ", &now) == 1) tiptoe_poll(&bench);
  return 0;
}
`;

function play(script, program = compiled('scripted', SCRIPTED_BOARD)) {
  return execFileSync(program, { input: script.join(''), encoding: 'utf8' })
    .trim()
    .split('\n')
    .map((line) => decodeFrame(Buffer.from(line))?.body ?? line);
}

testWithGcc('the C watchdog is exact across a wrap of the counter, and only a new SET feeds it', () => {
  const at = (ms) => `@${(2 ** 32 + ms) % 2 ** 32} `;
  const set = frame(2, 'SET 1 0.5');
  const script = [at(-90), frame(1, 'ARM 100 0 0.5'), at(-40), set, at(-1), at(0), set, at(30)];
  expect(play([...script, frame(3, 'SET 1 9'), at(59), at(60), at(61), frame(4, 'SET 1 0.5')])).toEqual([
    'OK',
    'applied',
    'OK',
    'OK',
    'ERR narrow is out of range',
    'safe at 60',
    'TRIP the watchdog ran out',
  ]);
});

testWithGcc('the C core keeps six digits at any magnitude, takes its limits and reports nan', () => {
  const cases = [...Array(74).keys()].flatMap((i) =>
    [1, -Math.PI, 9.9999999, 1.000203].map((digits, j) => [
      digits * 10 ** (i - 37),
      [0.1, 0.7, 0.1 + 1e-16, 0.7 - 1e-16][j],
    ]),
  );
  const script = cases.flatMap((values) => [frame(1, `SET ${values.join(' ')}`), frame(2, 'GET')]);
  const readings = play([frame(0, 'ARM 100 0 0.5'), ...script]).filter((line) => /^(VAL|ERR)/.test(line));
  expect(readings).toHaveLength(cases.length);
  readings.forEach((line, i) => {
    const words = line.split(' ').slice(1);
    cases[i].forEach((value, j) => expect(Math.abs(words[j] / value - 1), line).toBeLessThan(2e-6));
    expect(words[2]).toBe('nan');
  });
});

testWithGpp('the C core links into a C++ program, and needs nothing but string functions', () => {
  const [object, program] = [join(builds, 'core.o'), join(builds, 'cpp')];
  const bare = ['-ffreestanding', '-fno-stack-protector', '-Wdouble-promotion'];
  execFileSync('gcc', ['-std=c99', ...STRICT, ...bare, '-c', '-o', object, CORE]);
  const needed = execFileSync('nm', ['-u', object], { encoding: 'utf8' }).trim().split('\n');
  expect(needed.filter((line) => !/\b_?(mem(cpy|cmp|set)|str(len|n?cmp))$/.test(line))).toEqual([]);
  execFileSync('g++', [...STRICT, '-o', program, object, '-xc++', '-'], { input: SCRIPTED_BOARD });
  expect(play([frame(0, 'HELLO')], program)).toEqual(['BENCH 1 clock=real in=wide,narrow out=dead']);
});
