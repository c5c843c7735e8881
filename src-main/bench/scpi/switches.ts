// In SCPI a setting's header with a question mark reads it back. That is relied on only for plain switches.
import type { ScpiSettings } from '../../../shared/settings/bench/scpi.ts';
import { withoutHeader } from './replies.ts';

export interface Switch {
  command: string;
  query: string;
  /** Where the safe sequence leaves it. */
  safe: boolean;
  /** Whether arming moves it the other way. */
  armed: boolean;
}

const SWITCHING = /^:?([a-z][a-z\d:]*)\s+(on|off|1|0)\s*(?:,\s*(\(@[\d,:\s]+\)))?$/i;
const POSITIONS: Record<string, boolean> = { on: true, off: false };

/** Undefined for a reply that is no switch's. A list of channels gives a position for each. */
export function readPositions(reply: string): boolean[] | undefined {
  const positions = withoutHeader(reply)
    .split(',')
    .map((field) => {
      const word = field.trim().toLowerCase();
      if (Object.hasOwn(POSITIONS, word)) return POSITIONS[word];
      return word !== '' && Number.isFinite(Number(word)) ? Number(word) !== 0 : undefined;
    });
  return positions.includes(undefined) ? undefined : (positions as boolean[]);
}

function parse(command: string) {
  const [, header, word, channels] = SWITCHING.exec(command.trim()) ?? [];
  if (header === undefined) return undefined;
  const query = `${header}?${channels ? ` ${channels}` : ''}`;
  return { query, key: query.toUpperCase(), position: readPositions(word)![0], worded: !/\d/.test(word) };
}

/** The safe commands that a query can read back. */
export function switchesOf({ arm, safe }: Pick<ScpiSettings, 'arm' | 'safe'>): Switch[] {
  const [arming, leaving] = [arm.map(parse), safe.map(parse)];
  return leaving.flatMap((own, i) => {
    // One header twice means that a command between them selects a channel, which a query would not follow.
    if (!own || leaving.filter((other) => other?.key === own.key).length > 1) return [];
    const armed = arming.findLast((other) => other?.key === own.key)?.position === !own.position;
    // A 0 may as well be a level, which the safe point then replaces.
    return own.worded || armed ? { command: safe[i], query: own.query, safe: own.position, armed } : [];
  });
}
