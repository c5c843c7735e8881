// A campaign's timeline. A long one is megabytes, so it comes in pieces, and only what is new is asked for again.
import type { SectionView, Timeline } from '../../shared/api/views.ts';
import { request } from './client.ts';
import { useQuery } from './query.ts';

const PIECE = 2500;
/** So many of the latest sections may still change. */
const OPEN = 3;

/** One more section hardly shows in a long timeline, so that is drawn anew less often. */
const pauseFor = (known?: Timeline): number =>
  Math.min(10_000, Math.max(700, 2 * (known?.sections.length ?? 0)));

export function useTimeline(id: string, following: (known?: Timeline) => boolean = () => false) {
  let known: SectionView[] = [];
  async function ask(): Promise<Timeline> {
    let sections = known.slice(0, -OPEN);
    for (;;) {
      const piece = await request('timeline', { id, from: sections.length, to: sections.length + PIECE });
      sections = sections.concat(piece.sections);
      if (piece.sections.length < PIECE) return { ...piece, sections: (known = sections) };
    }
  }
  return useQuery(
    'timeline',
    () => ({ id }),
    (result) => following(result) && pauseFor(result),
    ask,
  );
}
