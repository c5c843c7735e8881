import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FrameReader, LONGEST_LINE } from '../../src-main/bench/line/frame-reader.ts';
import { crc16, decodeFrame, encodeFrame } from '../../src-main/bench/line/frame.ts';
import { formatNumbers, parseGreeting, parseNumber } from '../../src-main/bench/line/messages.ts';
import { frame } from '../support/bench-mock.js';

const frames = fc.record(
  { seq: fc.integer({ min: 0, max: 65535 }), body: fc.string({ maxLength: 60 }) },
  { noNullPrototype: true },
);

test.each([
  ['', 0xffff],
  ['A', 0xb915],
  ['123456789', 0x29b1],
  ['A'.repeat(256), 0xea0b],
])('the CRC matches known vector %#', (text, crc) => {
  expect(crc16(Buffer.from(text))).toBe(crc);
});

test('frames are those of an independent encoder', () => {
  fc.assert(fc.property(frames, (f) => void expect(`${encodeFrame(f)}`).toBe(frame(f.seq, f.body))));
});

test('frames survive any splitting into chunks, with either line ending', () => {
  fc.assert(
    fc.property(fc.array(frames), fc.array(fc.nat(300)), fc.boolean(), (sent, cuts, crlf) => {
      const text = sent.map(({ seq, body }) => frame(seq, body)).join('');
      const bytes = Buffer.from(crlf ? text.replaceAll('\n', '\r\n') : text);
      const edges = [0, ...cuts.sort((a, b) => a - b)];
      const reader = new FrameReader();
      expect(edges.flatMap((from, i) => reader.push(bytes.subarray(from, edges[i + 1])))).toEqual(sent);
    }),
  );
});

test('a line with any one byte changed is rejected', () => {
  fc.assert(
    fc.property(frames, fc.nat(), fc.integer({ min: 1, max: 255 }), (sent, place, flips) => {
      const line = encodeFrame(sent).subarray(0, -1);
      line[place % line.length] ^= flips;
      expect(decodeFrame(line)).toBeUndefined();
    }),
    { numRuns: 1000 },
  );
});

test('the frame after a line of binary noise is read', () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 200 }), frames, (noise, sent) => {
      const found = new FrameReader().push(Buffer.concat([noise, Buffer.from('\n'), encodeFrame(sent)]));
      expect(found.filter(Boolean)).toEqual([sent]);
    }),
  );
});

test('an overlong line is dropped whole, and the next is read', () => {
  const lines = frame(1, 'x'.repeat(LONGEST_LINE)) + frame(2, 'OK');
  expect(new FrameReader().push(Buffer.from(lines))).toEqual([undefined, { seq: 2, body: 'OK' }]);
});

test.each(['65536', '-1', 'one'])('%s is no sequence number', (seq) => {
  expect(new FrameReader().push(Buffer.from(frame(seq, 'OK')))).toEqual([undefined]);
});

test('every finite number crosses the wire exactly', () => {
  const numbers = fc.double({ noNaN: true, noDefaultInfinity: true });
  fc.assert(fc.property(numbers, (value) => parseNumber(formatNumbers([value])) === value));
});

test.each(['nan', '-nan', 'inf', 'Infinity', 'ovf', '1e999', '0x10', '1,5', ''])(
  '"%s" reads as NaN',
  (word) => {
    expect(parseNumber(word)).toBeNaN();
  },
);

test('a greeting may order its fields freely and add its own', () => {
  expect(parseGreeting('BENCH 1 out=p serial=17  in=n,v clock=real')).toEqual({
    clock: 'real',
    inputs: ['n', 'v'],
    outputs: ['p'],
  });
});

test.each([
  ['BENCH 2 clock=real in=a out=y', /version 1/],
  ['BENCH 1 in=a out=y', /clock/],
  ['BENCH 1 clock=real out=y', /in=/],
  ['BENCH 1 clock=real in=a,a out=y', /name of its own/],
])('the greeting "%s" is faulted', (body, fault) => {
  expect(parseGreeting(body)).toMatch(fault);
});
