// How a journal's latest run stands. Few lines are parsed, so that a long journal is quick to look at.
import { recordSchema, type Ending } from '../../shared/formats/journal.ts';
import { safeStateOf, type SafeState } from '../../shared/wording/safe-state.ts';
import { wholeLinesIn } from './journal.ts';

export interface Glance {
  /** Whether any run has begun. */
  begun: boolean;
  ending?: Ending;
  /** Absent unless the journal has it after the latest run's last reading. */
  safeState?: SafeState;
  explored: number;
  samples: number;
}

const OPENING = /^\{"type":"(?:section","kind":"([\w-]+)|(?!section)(\w+))"/;
const OPENING_BYTES = 48;
const OF_A_RUN = ['start', 'settling', 'section', 'sample'];

function parsed(line: Buffer) {
  try {
    return recordSchema.parse(JSON.parse(line.toString()));
  } catch {
    return undefined;
  }
}

/** Tiptoe writes these first. A line that another program has rewritten is parsed whole. */
function typeOf(line: Buffer): { type?: string; kind?: string } {
  const opening = OPENING.exec(line.toString('latin1', 0, OPENING_BYTES));
  return opening ? { type: opening[2] ?? 'section', kind: opening[1] } : (parsed(line) ?? {});
}

/** Damage never makes a bench look safe: a line that cannot be read may have been the start of a run. */
export function glanceAt(file: string): Glance {
  const glance: Glance = { begun: false, explored: 0, samples: 0 };
  for (const line of wholeLinesIn(file)) {
    const { type, kind } = typeOf(line);
    if (type === 'sample') glance.samples++;
    if (kind === 'explore') glance.explored++;
    if (type ? OF_A_RUN.includes(type) : line.toString().trim() !== '') {
      glance.begun = true;
      glance.ending = glance.safeState = undefined;
    } else if (type === 'end' || type === 'safe') {
      const record = parsed(line);
      if (record?.type === 'end') glance.ending = record;
      glance.safeState = record?.type === 'safe' ? record.safeState : record && safeStateOf(glance.ending!);
    }
  }
  return glance;
}
