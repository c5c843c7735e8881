// The best model of some samples: chosen, validated and calibrated by free runs over samples that were held back.
import { stamped, type Model } from '../../../shared/formats/model.ts';
import type { Progress } from '../../../shared/basics/steps.ts';
import { scoresOf } from '../judging/scoring.ts';
import { validationWarnings } from '../judging/warnings.ts';
import { isComputable } from '../online/computed.ts';
import { compact, excerpt, foldsOf, sizeOf, type Span } from '../samples/spans.ts';
import type { Task } from '../samples/task.ts';
import { playedSpans } from '../structure/backlash.ts';
import { calibrated } from './calibration.ts';
import type { Crew } from './crew.ts';
import { chooseKinds } from './kinds.ts';
import type { Premise } from './structures.ts';
import { surveyAll } from './premises.ts';

/** Rows that choose the structure, and rows of the final refit: time and memory stay bounded. */
const CHOOSING_ROWS = 6000;
export const REFITTING_ROWS = 100_000;

/** Each fold has at least this many pieces, so that none lies wholly outside what the others have seen. */
const PIECES = 3;
/** A free run begins up to this long before its piece, so that the readings that seeded it have died away. */
const LONGEST_RUN_IN = 200;

/** The fewer the rows, the less of them a candidate can spare. */
const foldCount = (rows: number) => (rows > 3000 ? 3 : rows > 600 ? 4 : 6);

export interface Selection {
  /** The model's names and channels. */
  frame: Omit<Model, 'processes'>;
  /** Their time counts from the last sample, where the model is meant to hold. */
  spans: Span[];
  /** The number of rows that the lags have to make do with. */
  length: number;
  /** The longest piece that is held back. */
  piece?: number;
  /** By output. */
  tasks: Task[];
  premises: Premise[];
  /** Where the samples are from, in words, and the number there of a span's first row. */
  source: string;
  firstRowOf: (span: Span) => number;
  warnings: string[];
  /** The model of another unit. */
  hint?: Model;
}

/** With a play for each input that has backlash. Lags that stood in for that are no longer needed. */
async function withBacklash(crew: Crew, selection: Selection): Promise<Selection> {
  const { frame, tasks, premises } = selection;
  const judged = compact(excerpt(selection.spans, CHOOSING_ROWS));
  const known = await Promise.all(tasks.map((task, j) => crew('withoutBacklash', task, judged, premises[j])));
  const plays = await Promise.all(
    frame.inputs.map((_, i) => crew('backlashIn', frame.inputs, i, tasks, judged, known)),
  );
  if (!plays.some(Boolean)) return selection;
  const inputs = frame.inputs.map((input, i) => (plays[i] ? { ...input, play: plays[i] } : input));
  const spans = playedSpans(inputs, selection.spans);
  const loose = { ...selection, frame: { ...frame, inputs }, spans };
  if (premises[0].lagsAre === 'typed') return loose;
  const again = await surveyAll(
    crew,
    tasks,
    compact(excerpt(spans, CHOOSING_ROWS)),
    false,
    (j) => !frame.outputs[j].formula,
  );
  return {
    ...loose,
    premises: again.map(({ found: { lags, drifts } }, j) => ({ ...premises[j], lags, drifts })),
  };
}

export async function select(
  crew: Crew,
  given: Selection,
  report: (progress: Progress) => void,
): Promise<Model> {
  report({ share: 0.05, doing: 'Looking for backlash' });
  const selection = await withBacklash(crew, given);
  const { spans, length, source, firstRowOf } = selection;
  const frame = { ...selection.frame, processes: [] };
  const premises = selection.premises.map((premise, j) => (isComputable(frame, j) ? undefined : premise));
  const [choosing, all] = [CHOOSING_ROWS, REFITTING_ROWS].map((most) => compact(excerpt(spans, most)));
  const count = foldCount(sizeOf(spans));
  const pieces = foldsOf(
    choosing,
    count,
    Math.min(selection.piece ?? Infinity, Math.ceil(sizeOf(choosing) / (PIECES * count))),
  );
  const trials = (folds: Span[][]) =>
    selection.tasks.map((task, j) => ({ ...task, folds, integrates: premises[j]?.integrates }));

  report({ share: 0.1, doing: 'Fitting linear models' });
  const linear = await Promise.all(
    trials(pieces).map((task, j) => crew('linearLesson', task, all, length, premises[j])),
  );
  const settling = frame.settlingSamples ?? Math.max(...linear.map((own) => own.settling));
  const folds = pieces.map((fold) =>
    fold.map((span) => ({ ...span, runIn: Math.min(settling, LONGEST_RUN_IN) })),
  );
  const tasks = trials(folds);
  const trying = (share: number) =>
    report({ share: 0.15 + 0.8 * share, doing: 'Trying models on held-back rows' });
  trying(0);
  const chosen = await chooseKinds({
    crew,
    frame,
    tasks,
    premises,
    linear,
    all,
    length,
    hint: selection.hint,
    report: trying,
  });

  report({ share: 0.95, doing: 'Calibrating the bands' });
  const { parts, traces, bandScales } = await calibrated(crew, frame, chosen, linear, folds);
  traces.sort((a, b) => firstRowOf(a.span) + a.span.from - firstRowOf(b.span) - b.span.from);
  const validation = {
    source: `${source}: ${folds.length} parts held back in turn, before the final refit. They also chose the structure and the band's width`,
    ...scoresOf(frame, traces, firstRowOf),
    warnings: [] as string[],
  };
  const outputs = chosen.accounts.map((account, j) => ({
    ...account,
    linear: linear[j].whole,
    seen: tasks[j].seen,
    bandScale: bandScales[j],
  }));
  const model = {
    ...frame,
    processes: parts.processes,
    ...(parts.stateSpaces.length > 0 && { stateSpaces: parts.stateSpaces }),
    fit: { validation, warnings: [...selection.warnings], outputs },
  };
  validation.warnings = validationWarnings(model, traces, validation.outputs);
  const misleading = outputs.flatMap(({ hint }) => (hint?.fate === 'misleads' ? hint.remark : []));
  model.fit.warnings.push(...misleading, ...validation.warnings);
  return stamped(model);
}
