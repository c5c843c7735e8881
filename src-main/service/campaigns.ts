export { readSettings } from '../campaign/folder.ts';
export { BenchProcess } from '../campaign/process/bench-process.ts';
export { makeSourceSafe, rigIn } from '../campaign/rescue.ts';
