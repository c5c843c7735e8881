import { workerData } from 'node:worker_threads';
import type { Campaign } from '../../../shared/campaign.ts';
import { Planner, type PlannerApi } from '../../planner/planner.ts';
import { expose, Thread } from './rpc.ts';
import type { TrainerApi } from './trainer-worker.ts';

const { campaign, realTime } = workerData as { campaign: Campaign; realTime: boolean };

// The trainer is this thread's child, so the large factors that it returns never pass through the bench's thread.
const trainer = new Thread<TrainerApi>('trainer-worker', { realTime });

expose<PlannerApi>(new Planner(campaign, (job) => trainer.call('retrain', job)));
