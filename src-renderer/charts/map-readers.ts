// What the maps say under the pointer. They tell of the nearest node, since nothing was worked out between nodes.
import type { SteadyMap } from '../../shared/api/description.ts';
import { SURE, type SafetyMap } from '../../shared/api/views.ts';
import type { Grid } from '../../shared/figures/map-nodes.ts';
import type { Limits } from '../../shared/rig/limits.ts';
import { readingText } from '../../shared/wording/readings.ts';
import { chanceSafe } from '../../shared/wording/words.ts';
import { OUTSIDE_ENVELOPE, type Forbidden } from './forbidden.ts';
import { closestOf, type Fact, type MapReader } from './read-off.ts';

const UNEXPLORED: Fact = ['Unexplored', ''];

const reader =
  (
    { xs, ys }: Grid,
    forbidden: Forbidden | undefined,
    factsAt: (row: number, column: number) => Fact[],
  ): MapReader =>
  (point) => {
    if (forbidden?.holds(point)) return { at: point, facts: [[OUTSIDE_ENVELOPE, '']] };
    const at = { x: closestOf(xs, point.x), y: closestOf(ys, point.y) };
    return {
      at,
      facts: forbidden?.holds(at) ? [[OUTSIDE_ENVELOPE, '']] : factsAt(ys.indexOf(at.y), xs.indexOf(at.x)),
    };
  };

export const safetyReader = (map: SafetyMap, forbidden?: Forbidden): MapReader =>
  reader(map, forbidden, (row, column): Fact[] => {
    const [chance, strangeness = 1] = [map.pSafe?.[row][column], map.strangeness?.[row][column]];
    // Where it has no data, the model may warn of a place but cannot vouch for it.
    if (strangeness >= 1 && !(chance !== undefined && chance <= 1 - SURE)) return [UNEXPLORED];
    return chance === undefined ? [] : [['Chance of staying safe', chanceSafe(1 - chance)]];
  });

export const steadyReader = (
  map: SteadyMap,
  output: Limits & { name: string; unit?: string },
  forbidden?: Forbidden,
): MapReader =>
  reader(map, forbidden, (row, column) => [
    [output.name, readingText(map.values[row][column], output)],
    ...(map.strangeness[row][column] >= 1 ? [UNEXPLORED] : []),
  ]);
