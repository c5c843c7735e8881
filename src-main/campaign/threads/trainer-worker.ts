import { retrain } from '../../planner/retraining.ts';
import { yieldToOthers } from './priority.ts';
import { expose } from './rpc.ts';

const api = { retrain };
export type TrainerApi = typeof api;

yieldToOthers();
expose(api);
