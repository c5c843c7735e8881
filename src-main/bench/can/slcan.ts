// SLCAN, the Lawicel text protocol of serial CAN adapters: a line a frame, ended by CR. An adapter may answer a frame
// with z, answers an error with BEL, or answers nothing at all.
import { CAN_BIT_RATES } from '../../../shared/settings/bench/signals.ts';
import type { Reader } from '../exchange/wire.ts';

export interface CanFrame {
  id: number;
  extended: boolean;
  data: Buffer;
}

const BELL = '\x07';
const LONGEST_LINE = 160;
/** Four more digits may follow the data: a time stamp. */
const FRAME = /^(?:t([\dA-Fa-f]{3})|T([\dA-Fa-f]{8}))([0-8])([\dA-Fa-f]*)$/;
/** Remote frames, CAN FD, and an adapter's answers to other commands. */
const OTHER = /^([rRdDbBxFVvN][\dA-Za-z]*|[COL]|S\d)?$/;

/** It may have been left open, and takes a bit rate only while it is closed. */
export const opening = (bitRate: number): string[] => [
  '\rC\r',
  `S${(CAN_BIT_RATES as readonly number[]).indexOf(bitRate)}\r`,
  'O\r',
];
export const CLOSING = 'C\r';

function lineOf({ id, extended, data }: CanFrame): string {
  const digits = `${id.toString(16).padStart(extended ? 8 : 3, '0')}${data.length}${data.toString('hex')}`;
  return `${extended ? 'T' : 't'}${digits.toUpperCase()}\r`;
}

/** Frames come unasked, so none is a reply: they go to `onFrame`, and whoever waits is woken through `changed`. */
export class Adapter implements Reader<never> {
  /** Since the connection was made. */
  counts = { frames: 0, taken: 0, refused: 0, lines: 0 };
  /** Frames that were sent and that the adapter has not answered. */
  owed = 0;
  onFrame?: (frame: CanFrame) => void;
  onReset?: () => void;
  private rest = '';
  private wake?: (changed: true) => void;

  /** The bytes for frames that go out now. */
  sending(frames: CanFrame[]): Buffer {
    this.owed += frames.length;
    return Buffer.from(frames.map(lineOf).join(''));
  }

  changed(): Promise<true> {
    return new Promise((resolve) => (this.wake = resolve));
  }

  push(bytes: Buffer): undefined[] {
    const text = bytes.toString('latin1');
    const bells = text.split(BELL).length - 1;
    this.counts.refused += bells;
    this.owed = Math.max(0, this.owed - bells);
    const lines = (this.rest + text.replaceAll(BELL, '').replaceAll('\n', '')).split('\r');
    this.rest = lines.pop()!.slice(0, LONGEST_LINE);
    const damaged = lines.filter((line) => !this.take(line));
    this.wake?.(true);
    return damaged.map(() => undefined);
  }

  reset(): void {
    [this.rest, this.owed] = ['', 0];
    this.counts = { frames: 0, taken: 0, refused: 0, lines: 0 };
    this.onReset?.();
  }

  private take(line: string): boolean {
    if (line === 'z' || line === 'Z') {
      this.counts.taken++;
      this.owed = Math.max(0, this.owed - 1);
      return true;
    }
    const [, short, long, length, digits] = FRAME.exec(line) ?? [];
    if (length === undefined) return OTHER.test(line) && ++this.counts.lines > 0;
    const size = 2 * Number(length);
    if (digits.length !== size && digits.length !== size + 4) return false;
    this.counts.frames++;
    const data = Buffer.from(digits.slice(0, size), 'hex');
    this.onFrame?.({ id: parseInt(short ?? long, 16), extended: long !== undefined, data });
    return true;
  }
}
