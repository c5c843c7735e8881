import { campaignReport } from '../export/report/campaign-report.ts';
import { modelReport } from '../export/report/model-report.ts';
import { timelineOf } from './analysis/cards.ts';
import { viewOf } from './analysis/models.ts';
import { tracesOf } from './analysis/traces.ts';
import type { Source } from './sources.ts';

export function reportOf({ path: id, stored, model }: Source): string {
  if (!stored) return modelReport(viewOf(model()));
  const timeline = timelineOf({ id });
  return campaignReport(
    timeline,
    tracesOf({ id }),
    timeline.figures.samples > 0 ? viewOf(model()) : undefined,
  );
}
