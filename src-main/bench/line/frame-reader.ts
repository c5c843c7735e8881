import { decodeFrame, type Frame } from './frame.ts';

/** In bytes: room for some 160 numbers at full precision. */
export const LONGEST_LINE = 4096;

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;

/** Finds frames in a byte stream. Its memory is fixed, even if a wrong baud rate never yields a line feed. */
export class FrameReader {
  private readonly line = Buffer.alloc(LONGEST_LINE);
  /** Goes on counting when the buffer is full. */
  private length = 0;

  /** One entry for each line that `bytes` completes, undefined if it is damaged. Blank lines give none. */
  push(bytes: Uint8Array): (Frame | undefined)[] {
    const frames: (Frame | undefined)[] = [];
    for (const byte of bytes) {
      if (byte !== LINE_FEED) {
        if (this.length < LONGEST_LINE) this.line[this.length] = byte;
        this.length++;
        continue;
      }
      const end = this.line[this.length - 1] === CARRIAGE_RETURN ? this.length - 1 : this.length;
      if (end > LONGEST_LINE) frames.push(undefined);
      else if (end > 0) frames.push(decodeFrame(this.line.subarray(0, end)));
      this.reset();
    }
    return frames;
  }

  reset(): void {
    this.length = 0;
  }
}
