export { readSettings } from '../campaign/folder.ts';
export { prepareNew, prepareResume, type Prepared } from '../campaign/launch.ts';
