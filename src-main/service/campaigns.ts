export { JOURNAL_CUT, readCampaign, readSettings } from '../journal/folder.ts';
export { BenchProcess, type Planning } from '../campaign/process/bench-process.ts';
export { makeSourceSafe, rigIn } from '../campaign/stored-rig.ts';
export { LITTLE_GARBAGE } from '../workers/rpc.ts';
export { Analyst } from './analysis/client.ts';
export { estimateOf } from './analysis/estimate.ts';
export { requireTargets, stopAtTarget } from './target-watch.ts';
export { cycleOnUnit } from './next-unit.ts';
export { cycleFor } from './verifying.ts';
