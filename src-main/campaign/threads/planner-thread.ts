import type { Campaign } from '../../../shared/campaign.ts';
import type { PlannerApi } from '../../planner/planner.ts';
import { Thread } from './rpc.ts';

export function startPlanner(campaign: Campaign, realTime: boolean): PlannerApi & { end(): Promise<void> } {
  const thread = new Thread<PlannerApi>('planner-worker', { campaign, realTime });
  return {
    prepare: (records) => thread.call('prepare', records),
    plan: (request) => thread.call('plan', request),
    recheck: (request) => thread.call('recheck', request),
    escape: (request) => thread.call('escape', request),
    conclude: (records) => thread.call('conclude', records),
    finish: (records, report) => thread.call('finish', records, report),
    end: () => thread.end(),
  };
}
