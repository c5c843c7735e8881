import type { Campaign } from '../../shared/campaign.ts';
import { messageOf } from '../../shared/errors.ts';
import { takingTurns } from '../../shared/turns.ts';
import type { BenchReading } from '../../shared/views.ts';
import type { Bench, BenchInfo } from '../bench/bench.ts';
import { createBench } from '../bench/create.ts';
import { claim } from '../campaign/claim.ts';
import { requireFitAtRest, warningsFor } from '../campaign/preflight.ts';

const IDLE_MS = 2000;

/** Live readings before a run. The link is kept while they are asked for, since many boards restart on opening. */
export class Probe {
  private link?: { key: string; bench: Bench; release: () => void; info?: BenchInfo };
  private idle?: NodeJS.Timeout;
  private readonly inTurn = takingTurns();

  read(campaign: Campaign): Promise<BenchReading> {
    return this.inTurn(async () => {
      clearTimeout(this.idle);
      try {
        return await this.take(campaign);
      } catch (error) {
        await this.disconnect();
        throw error;
      } finally {
        this.idle = setTimeout(() => void this.release(), IDLE_MS).unref();
      }
    });
  }

  release(): Promise<void> {
    return this.inTurn(() => this.disconnect());
  }

  private async take(campaign: Campaign): Promise<BenchReading> {
    const key = JSON.stringify([campaign.bench, campaign.inputs, campaign.outputs]);
    if (this.link?.key !== key) await this.disconnect();
    const claimant = {
      who: `the connection test of process ${process.pid}`,
      onStop: () => void this.release(),
    };
    const link = (this.link ??= {
      key,
      bench: createBench(campaign),
      release: await claim(campaign.bench, claimant),
    });
    const info = (link.info ??= await link.bench.open());
    const asked = performance.now();
    const reading = await link.bench.get();
    const result = {
      clock: info.clock,
      watchdog: info.watchdog,
      ...reading,
      roundTripMs: performance.now() - asked,
      warnings: warningsFor(campaign, info, reading),
    };
    try {
      requireFitAtRest(campaign, reading);
      return result;
    } catch (error) {
      return { ...result, problem: messageOf(error) };
    }
  }

  private async disconnect(): Promise<void> {
    const { link } = this;
    this.link = undefined;
    await link?.bench.close();
    link?.release();
  }
}
