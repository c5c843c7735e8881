// Small MDF and TDMS files, built byte by byte from the formats' specifications.
import { deflateSync } from 'node:zlib';

const TYPES = {
  u8: 'Uint8',
  i16: 'Int16',
  u16: 'Uint16',
  i32: 'Int32',
  u32: 'Uint32',
  u64: 'BigUint64',
  i64: 'BigInt64',
  f32: 'Float32',
  f64: 'Float64',
};

/** Numbers of one type, such as u16. */
export function bytesOf(type, values, little = true) {
  const size = Number(type.slice(1)) / 8;
  const view = new DataView(new ArrayBuffer(size * values.length));
  values.forEach((value, i) =>
    view[`set${TYPES[type]}`](i * size, /^[ui]64/.test(type) ? BigInt(value) : value, little),
  );
  return Buffer.from(view.buffer);
}

export const join = (...parts) => Buffer.concat(parts.flat().map((part) => Buffer.from(part)));
const [u8, u16, u32, u64, f64] = ['u8', 'u16', 'u32', 'u64', 'f64'].map(
  (type) =>
    (...values) =>
      bytesOf(type, values),
);
const zeros = (length) => Buffer.alloc(length);

/** A block of MDF 4, whose links are other blocks. */
export const block = (id, links, data = zeros(0)) => ({ id, links, data });
export const tx = (text, id = 'TX') => text && block(id, [], join(text, '\0'));
const chained = (blocks) => (blocks.forEach((each, i) => (each.links[0] = blocks[i + 1])), blocks[0]);

export const conversion = (type, values, refs = [], unit) =>
  block(
    'CC',
    [0, tx(unit), 0, 0, ...refs],
    join(u8(type, 0), u16(0, refs.length, values.length), f64(0, 0, ...values)),
  );

export const channel = (
  name,
  { kind = 0, type = 0, offset = 0, bits = 8, shift = 0, unit, convert, invalid, inner },
) =>
  block(
    'CN',
    [
      0,
      Array.isArray(inner) ? chained(inner) : inner,
      tx(name),
      0,
      convert,
      0,
      typeof unit === 'string' ? tx(unit) : unit,
      0,
    ],
    join(
      u8(kind, Number(kind === 2 || kind === 3), type, shift),
      u32(offset, bits, invalid === undefined ? 0 : 2, invalid ?? 0),
      zeros(52),
    ),
  );

/** A time that is the record's number times `step`. */
export const virtualTime = (step) => channel('t', { kind: 3, bits: 0, convert: conversion(1, [0, step]) });

export const group = (name, channels, { id = 0, count, size, flagBytes = 0, flags = 0 }) =>
  block(
    'CG',
    [0, chained(channels), tx(name), 0, 0, 0],
    join(u64(id, count), u16(flags, 0, 0, 0), u32(size, flagBytes)),
  );

export const dataGroup = (groups, data, idBytes = 0) =>
  block('DG', [0, chained(groups), data, 0], join(u8(idBytes), zeros(7)));

export const plain = (bytes) => block('DT', [], bytes);

export function deflated(bytes, columns = 0) {
  const rows = Math.floor(bytes.length / columns);
  const packed = deflateSync(
    bytes.map((byte, i) => (i < rows * columns ? bytes[(i % rows) * columns + Math.floor(i / rows)] : byte)),
  );
  return block(
    'DZ',
    [],
    join('DT', u8(Number(columns > 0), 0), u32(columns), u64(bytes.length, packed.length), packed),
  );
}

/** A list of blocks of `size` bytes each, but for the last. */
export function listed(bytes, size, pack) {
  const parts = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
    pack(bytes.subarray(i * size, (i + 1) * size)),
  );
  return block('HL', [block('DL', [0, ...parts], join(u32(1, parts.length), u64(size)))], zeros(8));
}

/** The data comes last, as a logger writes it. Each block gets its address as `at`. */
export function mdf4(dataGroups, open) {
  const found = new Set([block('HD', [chained(dataGroups), 0, 0, 0, 0, 0], zeros(32))]);
  for (const each of found) for (const link of each.links) if (link) found.add(link);
  const blocks = [...found].sort((a, b) => /D[TZ]/.test(a.id) - /D[TZ]/.test(b.id));
  const lengthOf = ({ links, data }) => 24 + 8 * links.length + data.length;
  const paddingOf = (each) => (each === blocks.at(-1) ? 0 : -lengthOf(each) & 7);
  blocks.reduce((at, each) => (each.at = at) + lengthOf(each) + paddingOf(each), 64);
  return join(
    join(open ? 'UnFinMF ' : 'MDF     ', '4.10    ', zeros(12), u16(410), zeros(30), u16(open ?? 0, 0)),
    blocks.map((each) =>
      join(
        `##${each.id}`,
        u32(0),
        u64(
          open && each.id === 'DT' ? 24 : lengthOf(each),
          each.links.length,
          ...each.links.map((link) => (link ? link.at : 0)),
        ),
        each.data,
        zeros(paddingOf(each)),
      ),
    ),
  );
}

export const CODES = { i16: 2, i32: 3, u8: 5, u64: 8, f32: 9, f64: 10, text: 0x20, stamp: 0x44 };

export function stampOf(date, little = true) {
  const parts = [
    bytesOf('u64', [(date % 1000) * (2 ** 64 / 1000)], little),
    bytesOf('i64', [Math.floor(date / 1000) + 2082844800], little),
  ];
  return join(little ? parts : parts.reverse());
}

/**
 * A segment of TDMS. An object has a `path`, `properties`, and a `type` with a `count`, or is `same` as before, or has no data.
 * Without `objects` it has no description.
 */
export function segment({
  objects,
  data = zeros(0),
  fresh = true,
  interleaved = false,
  little = true,
  open = false,
}) {
  const [word, long] = ['u32', 'u64'].map(
    (type) =>
      (...values) =>
        bytesOf(type, values, little),
  );
  const text = (value) => join(word(Buffer.byteLength(value)), value);
  const valueOf = (value) =>
    typeof value === 'string'
      ? join(word(CODES.text), text(value))
      : value instanceof Date
        ? join(word(CODES.stamp), stampOf(value, little))
        : join(word(CODES.f64), bytesOf('f64', [value], little));
  function indexOf({ type, count, bytes, same, scalers, widths, digital }) {
    if (scalers) {
      const each = scalers.map(([code, buffer, offset, id]) =>
        join(word(code, buffer, offset), zeros(digital ? 1 : 4), word(id)),
      );
      return join(
        word(digital ? 0x126a : 0x1269, 0xffffffff, 1),
        long(count),
        word(each.length),
        each,
        word(widths.length, ...widths),
      );
    }
    if (!type) return word(same ? 0 : 0xffffffff);
    return join(word(bytes ? 28 : 20, CODES[type], 1), long(count, ...(bytes ? [bytes] : [])));
  }
  const described = objects?.map((object) => {
    const properties = Object.entries(object.properties ?? {}).map(([key, value]) =>
      join(text(key), valueOf(value)),
    );
    return join(text(object.path), indexOf(object), word(properties.length), properties);
  });
  const description = described ? join(word(described.length), described) : zeros(0);
  const flags = (objects ? 2 + 4 * fresh : 0) + 8 * (data.length > 0) + 32 * interleaved + 64 * !little;
  return join(
    'TDSm',
    u32(flags),
    word(4713),
    long(open ? 2n ** 64n - 1n : description.length + data.length, description.length),
    description,
    data,
  );
}
