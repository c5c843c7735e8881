import { retrain } from '../../planner/retraining.ts';
import { expose } from './rpc.ts';

const api = { retrain };
export type TrainerApi = typeof api;

expose(api);
