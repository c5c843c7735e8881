import { campaignReport } from '../export/report/campaign-report.ts';
import { modelReport } from '../export/report/model-report.ts';
import { timelineOf } from './analysis/cards.ts';
import { estimateOf } from './analysis/estimate.ts';
import { viewOf } from './analysis/models.ts';
import { tracesOf } from './analysis/traces.ts';
import { describeModel } from './describing.ts';
import type { Source } from './sources.ts';

export function reportOf(source: Source): string {
  const { path: id, stored } = source;
  const described = () => ({ ...viewOf(source), description: describeModel(source.model()) });
  if (!stored) return modelReport(described());
  const timeline = timelineOf({ id });
  return campaignReport(
    timeline,
    tracesOf({ id }),
    timeline.figures.samples > 0 ? described() : undefined,
    estimateOf({ id }),
  );
}
