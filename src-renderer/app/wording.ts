// The service's messages name a file's keys and flags. A screen has fields and buttons instead.
export { optionLabels, placeInWords } from '../../shared/wording/labels.ts';
export { onScreen } from '../../shared/wording/on-screen.ts';
