// A message is a unit id, a function code and data. RTU adds a CRC to it, and TCP a numbered header.
import type { Reader } from '../exchange/wire.ts';

export const EXCEPTION = 0x80;
export const TCP_HEADER = 6;
const CRC = 2;
const LONGEST_FRAME = 260;

/** CRC-16/MODBUS: polynomial 0x8005 reflected, starting from 0xFFFF, low byte first. */
export function withCrc(message: Buffer): Buffer {
  let register = 0xffff;
  for (const byte of message)
    for (let bit = 0; bit < 8; bit++)
      register = (register >> 1) ^ ((register ^ (byte >> bit)) & 1 ? 0xa001 : 0);
  return Buffer.concat([message, Buffer.of(register & 0xff, register >> 8)]);
}

export const withoutCrc = (frame: Buffer): Buffer => frame.subarray(0, -CRC);

export function withHeader(transaction: number, message: Buffer): Buffer {
  const header = Buffer.alloc(TCP_HEADER);
  header.writeUInt16BE(transaction, 0);
  header.writeUInt16BE(message.length, 4);
  return Buffer.concat([header, message]);
}

/** NaN unless the bytes begin like a reply to a function that Tiptoe uses. */
function replyLength([, code, byteCount]: Buffer): number {
  if (code & EXCEPTION) return 3;
  if (code >= 1 && code <= 4) return 3 + byteCount;
  return [5, 6, 15, 16].includes(code) ? 6 : NaN;
}

/** The intact frame with which `bytes` begins, if any. */
type FrameAt = (bytes: Buffer) => Buffer | undefined;

export const rtuFrameAt: FrameAt = (bytes) => {
  const length = replyLength(bytes) + CRC;
  if (!(length <= bytes.length)) return undefined;
  const frame = bytes.subarray(0, length);
  return withCrc(withoutCrc(frame)).equals(frame) ? frame : undefined;
};

export const tcpFrameAt: FrameAt = (bytes) => {
  const length = replyLength(bytes.subarray(TCP_HEADER));
  // Read as one number, the protocol id of zero and the length field are just the length.
  const intact = TCP_HEADER + length <= bytes.length && bytes.readUInt32BE(2) === length;
  return intact ? bytes.subarray(0, TCP_HEADER + length) : undefined;
};

/**
 * Tries every offset, because USB adapters and operating systems blur the pauses that delimit RTU frames.
 * `read` gives null for a frame that is in order but is no reply: an echo, or another unit's.
 */
export function scanner<Reply>(
  frameAt: FrameAt,
  read: (frame: Buffer) => Reply | undefined | null,
): Reader<Reply> {
  let rest = Buffer.alloc(0);
  return {
    push(bytes) {
      const replies: (Reply | undefined)[] = [];
      rest = Buffer.concat([rest, bytes]);
      for (let at = 0; at < rest.length; at++) {
        const frame = frameAt(rest.subarray(at));
        if (!frame) continue;
        if (at > 0) replies.push(undefined);
        const reply = read(frame);
        if (reply !== null) replies.push(reply);
        [rest, at] = [rest.subarray(at + frame.length), -1];
      }
      rest = rest.subarray(-LONGEST_FRAME);
      return replies;
    },
    reset: () => void (rest = Buffer.alloc(0)),
  };
}
