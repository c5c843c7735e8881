export interface Frame {
  seq: number;
  body: string;
}

export const SEQ_COUNT = 65536;

/** CRC-16/CCITT-FALSE: polynomial 0x1021, starting from 0xFFFF, nothing reflected or inverted. */
export function crc16(bytes: Uint8Array): number {
  let crc = 0xffff;
  for (const byte of bytes) {
    // The polynomial's taps are at bits 12, 5 and 0, so a whole byte can be divided in one step.
    let quotient = (crc >> 8) ^ byte;
    quotient ^= quotient >> 4;
    crc = ((crc << 8) ^ (quotient << 12) ^ (quotient << 5) ^ quotient) & 0xffff;
  }
  return crc;
}

const trailerOf = (payload: Uint8Array) => `*${crc16(payload).toString(16).toUpperCase().padStart(4, '0')}`;
const TRAILER_LENGTH = '*FFFF'.length;

export function encodeFrame({ seq, body }: Frame): Buffer {
  const payload = `${seq} ${body}`;
  return Buffer.from(`${payload}${trailerOf(Buffer.from(payload))}\n`);
}

/** `line` comes without its ending. Anything but an intact frame gives undefined. */
export function decodeFrame(line: Buffer): Frame | undefined {
  const payload = line.subarray(0, -TRAILER_LENGTH);
  if (line.toString('latin1', payload.length) !== trailerOf(payload)) return undefined;
  const match = /^(\d{1,5}) (.*)$/s.exec(payload.toString());
  return match && Number(match[1]) < SEQ_COUNT ? { seq: Number(match[1]), body: match[2] } : undefined;
}
