// Whether a run still has to bring an integrating output back to where it began.
import { awayFrom, type Level } from '../../shared/figures/levels.ts';
import type { Campaign } from '../../shared/settings/campaign.ts';
import { resolved } from '../../shared/wording/format.ts';

/** The attempt is given up after this many sections in a row that came no nearer. */
const FRUITLESS = 3;

export class Homing {
  private nearest = Infinity;
  private fruitless = 0;

  /** `outputs` are the latest readings. */
  constructor(public outputs: number[]) {}

  isOwed(levels: Level[]): boolean {
    return this.fruitless < FRUITLESS && awayFrom(levels, this.outputs) > 1;
  }

  /** Called before each section of the way home. */
  begin(levels: Level[]): void {
    const away = awayFrom(levels, this.outputs);
    this.fruitless = away < this.nearest - 0.1 ? 0 : this.fruitless + 1;
    this.nearest = Math.min(this.nearest, away);
  }

  /** A sentence for each level that is not back. */
  leftInWords(campaign: Campaign, levels: Level[]): string[] {
    return levels
      .filter((level) => awayFrom([level], this.outputs) > 2)
      .map(({ output, began }) => {
        const { name, unit } = campaign.outputs[output];
        const text = (level: number) => resolved(level, Math.abs(this.outputs[output] - began) / 10, unit);
        return `${name} is left at ${text(this.outputs[output])}, and began at ${text(began)}. Bring it back by hand before the next run.`;
      });
  }
}
