export { readCampaign, readSettings } from '../campaign/folder.ts';
export { BenchProcess } from '../campaign/process/bench-process.ts';
export { makeSourceSafe, refuseSafely, rigIn } from '../campaign/rescue.ts';
export { LITTLE_GARBAGE } from '../campaign/workers/rpc.ts';
export { Analyst } from './analysis/client.ts';
export { estimateOf } from './analysis/estimate.ts';
export { requireTargets, stopAtTarget } from './target-watch.ts';
export { cycleFor } from './verifying.ts';
