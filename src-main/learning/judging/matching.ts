// A model's channels on a bench that has them by the same names, perhaps in another order and in other units.
import type { Cycle } from '../../../shared/formats/journal.ts';
import type { Validation } from '../../../shared/formats/validation.ts';
import { givenOf, modelledOf, outputPlace, type Row } from '../../../shared/rig/channels.ts';
import type { Campaign } from '../../../shared/settings/campaign.ts';
import { range } from '../../numerics/vectors.ts';

type Scores = Validation['outputs'][number];
type Links = NonNullable<Cycle['foreign']>['links'];

export class Matching {
  /** By the bench's place: the model's. */
  private readonly places: number[];
  private readonly links: Links;

  /** Without `links`, the model is the campaign's own. */
  constructor(
    private readonly campaign: Campaign,
    links?: Links,
  ) {
    const places = range(modelledOf(campaign).length);
    this.links = links ?? places.map((place) => ({ place, factor: 1, offset: 0 }));
    this.places = places.map((place) => this.links.findIndex((link) => link.place === place));
  }

  /** The model's place for one of the bench's. */
  placeOf(place: number): number {
    return this.places[place];
  }

  toModel(row: Row): Row {
    return this.links.map(({ place, factor, offset }) => row[place] * factor + offset);
  }

  toBench(row: Row): Row {
    return this.places.map((own, place) => this.levelAt(place, row[own]));
  }

  /** A value of the model's, in the unit of the bench's channel at `place`. */
  levelAt(place: number, value: number): number {
    const { factor, offset } = this.links[this.places[place]];
    return (value - offset) / factor;
  }

  /** What is given for each of the bench's outputs, in the model's order, with the factor to the model's unit. */
  byModelOutput<T>(valueOf: (j: number, factor: number) => T): T[] {
    const first = outputPlace(this.campaign);
    return this.links.slice(first).map(({ place, factor }) => valueOf(place - first, factor));
  }

  /** The model's scores, in the bench's order and units. */
  scoresOnBench(outputs: Scores[]): Scores[] {
    const first = givenOf(this.campaign).length;
    return outputs.map((_, j) => {
      const own = this.places[first + j];
      const { measured, freeRun, oneStep, worst, linear, differences, ...rest } = outputs[own - first];
      const level = <T extends number | null | undefined>(value: T) =>
        (typeof value === 'number' ? this.levelAt(first + j, value) : value) as T;
      const size = <T extends number | null | undefined>(value: T) =>
        (typeof value === 'number' ? value / this.links[own].factor : value) as T;
      const run = ({ rmse, bandHolds, mean, sd }: Scores['freeRun']) => ({
        rmse: size(rmse),
        bandHolds,
        mean: mean.map(level),
        sd: sd.map(size),
      });
      return {
        ...rest,
        measured: measured.map(level),
        freeRun: run(freeRun),
        oneStep: run(oneStep),
        ...(worst && { worst: { ...worst, rmse: size(worst.rmse) } }),
        ...(linear && { linear: { rmse: size(linear.rmse), mean: linear.mean.map(level) } }),
        ...(differences && {
          differences: {
            ...differences,
            ...(differences.at !== undefined && { at: level(differences.at) }),
            ...(differences.offset !== undefined && { offset: size(differences.offset) }),
            left: size(differences.left),
          },
        }),
      };
    });
  }
}
