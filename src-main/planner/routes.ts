// Moves that are chosen for safety alone: away from a violation, and back to the safe point.
import { scoped } from '../numerics/matrix.ts';
import type { Random } from '../numerics/random.ts';
import { lowest, range } from '../numerics/vectors.ts';
import type { Forecaster, Path } from './forecast.ts';
import { Outlook } from './outlook.ts';
import { headroom, hopeful, isSafe, severity } from './safety.ts';
import { endOf, near, rampWithinSteps, reach, safePoint, towards, type Move } from './sections.ts';

/** How many paths, those with the best means, get the full assessment. */
const ASSESSED = 80;
/** A longer way home is planned in parts. */
const LONGEST_LEG = 120;
/** Going home teaches nothing, so it is given less risk than exploring. */
const HOME_ALPHA = 0.005;

export function leastRisky(forecaster: Forecaster, paths: Path[]): Path {
  const ranked = paths
    .map((path) => ({ path, room: headroom(forecaster, path) }))
    .sort((a, b) => b.room - a.room);
  const shortlist = ranked.slice(0, ASSESSED).map(({ path }) => path);
  return lowest(shortlist, (path) => scoped(() => severity(new Outlook(forecaster, path))));
}

/** The targets, and the points half-way to them: turning back fast can be a danger of its own. */
export const andHalfWay = (from: number[], targets: number[][]): number[][] => [
  ...targets,
  ...targets.map((target) => target.map((value, i) => (value + from[i]) / 2)),
];

/** The least risky section of any, whether or not it is safe. */
export function retreat(forecaster: Forecaster, from: number[], waypoints: number[][], random: Random): Path {
  const { campaign } = forecaster;
  const box = reach(campaign.inputs, from, campaign.sectionSamples);
  const around = range(60).map(() => near(box, from, random.pick([0.03, 0.1, 0.3]), random));
  const known = andHalfWay(from, [safePoint(campaign), ...waypoints.slice(-8)]);
  const moves = [from, ...known, ...around].map((target) => towards(campaign, from, target));
  return leastRisky(forecaster, forecaster.paths(moves));
}

/** The quickest safe way to the safe point: straight if it can be, else by places that have been visited. */
export function wayHome(
  forecaster: Forecaster,
  from: number[],
  waypoints: number[][],
  alpha: number,
  random: Random,
): Path {
  const { campaign } = forecaster;
  const allowed = Math.min(alpha, HOME_ALPHA);
  const route = (stops: number[][], pace: number): Move =>
    [...stops, safePoint(campaign)].reduce<Move>(
      (move, stop) => [
        ...move,
        ...rampWithinSteps(campaign.inputs, endOf(move) ?? from, stop, pace * campaign.sectionSamples),
      ],
      [],
    );
  const detours = (stops: number) =>
    range(waypoints.length > 0 ? 40 : 0).map(() =>
      route(
        range(stops).map(() => random.pick(waypoints)),
        random.pick([1, 2]),
      ),
    );
  const tried: Path[] = [];
  for (const moves of [
    () => [1, 2, 4].map((pace) => route([], pace)),
    () => detours(1),
    () => detours(2),
    () => detours(3),
  ]) {
    const paths = forecaster.paths(
      moves()
        .sort((a, b) => a.length - b.length)
        .map((move) => move.slice(0, LONGEST_LEG)),
    );
    const safe = paths.find(
      (path) =>
        hopeful(forecaster, path, allowed) && scoped(() => isSafe(new Outlook(forecaster, path), allowed)),
    );
    if (safe) return safe;
    tried.push(...paths);
  }
  return leastRisky(forecaster, tried);
}
