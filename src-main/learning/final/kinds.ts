// Learns every kind of model, and gives each output to the kind whose held-back score is best.
import type { Model, StateSpace, StoredProcess } from '../../../shared/formats/model.ts';
import { mean, range } from '../../numerics/vectors.ts';
import { without, type Span } from '../samples/spans.ts';
import { type Trial } from '../samples/task.ts';
import { borrow } from './borrowed.ts';
import type { Crew } from './crew.ts';
import { searchStates, wiringFor } from './hidden.ts';
import { asStateSpace, type Folded, type LinearLesson, describeLinear } from './linear.ts';
import { heldBackErrors, PROMISING, ranked, scoreOf, type Errors, type Finalist } from './score.ts';
import { search } from './search.ts';
import { lagSets, type Premise, mayBeOfAnyKind } from './structures.ts';
import { accountOf, BY_FORMULA, placed, type Account, type Entry } from './verdict.ts';

export type Parts = Required<Pick<Model, 'processes' | 'stateSpaces'>>;

export interface Contest {
  crew: Crew;
  frame: Omit<Model, 'processes'>;
  /** By output. One that is computed has no premise. */
  tasks: Trial[];
  premises: (Premise | undefined)[];
  linear: LinearLesson[];
  /** The samples of the final refit, and the number of rows that the lags have to make do with. */
  all: Span[];
  length: number;
  hint?: Model;
  report(share: number): void;
}

/** Of a state space, the part that predicts `kept`. The states go on as before. */
function narrowed(own: StateSpace, kept: number[]): StateSpace[] {
  const places = range(own.outputs.length).filter((o) => kept.includes(own.outputs[o]));
  const picked = <T>(values: T[], first = 0) => [
    ...values.slice(0, first),
    ...places.map((o) => values[first + o]),
  ];
  const members = own.members.map(({ linear, outer, ...member }) => ({
    ...member,
    linear: picked(linear, member.bounds.length),
    outer: picked(outer, member.bounds.length),
  }));
  return places.length > 0
    ? [{ ...own, members, outputs: picked(own.outputs), error: picked(own.error), noise: picked(own.noise) }]
    : [];
}

async function learnProcess(
  { crew, tasks, premises, linear, all, length }: Contest,
  j: number,
  report: (share: number) => void,
) {
  const [task, premise] = [tasks[j], premises[j]!];
  const tried = await search(crew, task, premise, lagSets(task, premise, linear[j].delays, length), report);
  const [whole, ...heldBack] = await Promise.all([
    crew('processFrom', task, tried[0], all, false),
    ...task.folds.map((_, i) => crew('processFrom', task, tried[0], without(task.folds, i).flat(), true)),
  ]);
  return { tried, whole, heldBack };
}

const partOf = <T>({ whole, heldBack }: Folded<T>, fold?: number): T =>
  fold === undefined ? whole : heldBack[fold];

/** By output. The outputs run together, so one that feeds another hands on its errors. */
async function judge(
  { crew, frame, tasks }: Contest,
  partsOf: (fold: number) => Partial<Parts>,
): Promise<Errors[]> {
  const [{ folds }] = tasks;
  const bare = {
    inputs: frame.inputs,
    outputs: frame.outputs.map(({ rest }) => ({ rest })),
    fit: { outputs: tasks.map(({ seen }) => ({ seen, bandScale: 1 })) },
    processes: [],
  };
  const squares = await Promise.all(
    folds.map((fold, i) => crew('errorsOf', { ...bare, ...partsOf(i) }, fold)),
  );
  return tasks.map((_, j) =>
    heldBackErrors(
      squares.map((own) => own[j]),
      folds,
    ),
  );
}

export async function chooseKinds(contest: Contest): Promise<Folded<Parts> & { accounts: Account[] }> {
  const { crew, tasks, premises, linear, report } = contest;
  const [{ folds }] = tasks;
  const learned = range(tasks.length).filter((j) => premises[j]);
  const shares = learned.map(() => 0);
  const wiring = wiringFor(tasks, premises, linear);
  const [states, ...lessons] = await Promise.all([
    wiring &&
      searchStates(crew, wiring, tasks[0], folds, (heldBack) =>
        judge(contest, (i) => ({ stateSpaces: [heldBack[i]] })),
      ),
    ...learned.map((j, n) =>
      learnProcess(contest, j, (share) => {
        shares[n] = share;
        report(0.8 * mean(shares));
      }),
    ),
  ]);
  const processesOf = (fold?: number): StoredProcess[] => lessons.map((lesson) => partOf(lesson, fold));
  const linearOf = (outputs: number[], fold?: number, errors?: Errors[]) =>
    outputs.map((j) => asStateSpace(partOf(linear[j], fold), tasks[j], errors?.[j].rmse ?? 0));
  const [ofProcesses, ofLinear] = await Promise.all([
    judge(contest, (i) => ({ processes: processesOf(i) })),
    judge(contest, (i) => ({ stateSpaces: linearOf(learned, i) })),
  ]);
  const statesTried = (j: number) =>
    (wiring?.channels.includes(tasks[j].channel) && states?.tried.map((scores) => scores[j])) || [];
  const borrowed = await Promise.all(
    tasks.map((_, j) =>
      borrow(contest, j, Math.min(ofProcesses[j].overall, ofLinear[j].overall || Infinity), (heldBack) =>
        judge(contest, (i) => ({ stateSpaces: [heldBack[i]] })),
      ),
    ),
  );
  const finalistsOf = (j: number, hidden: Finalist[]): Entry[] => {
    const [{ structure, size }, { whole, stable }] = [lessons[learned.indexOf(j)].tried[0], linear[j]];
    const bent: Entry[] = [
      { kind: 'process', structure, size, ...ofProcesses[j] },
      ...hidden.map((one) => ({ ...one, kind: 'hidden' as const })),
      ...(borrowed[j]?.entries ?? []),
    ];
    if (!stable || !mayBeOfAnyKind(tasks[j], premises[j])) return ranked(bent);
    const straight: Entry = {
      kind: 'linear',
      structure: describeLinear(whole, tasks[j]),
      size: whole.terms.length,
      ...ofLinear[j],
    };
    return placed(straight, bent, tasks[j]);
  };
  const hopeful = learned.some((j) =>
    statesTried(j).some((one) => scoreOf(one) < PROMISING * scoreOf(finalistsOf(j, [])[0])),
  );
  const hidden = hopeful ? await states!.finish() : undefined;
  const finalists = learned.map((j) =>
    finalistsOf(
      j,
      ranked(statesTried(j))
        .slice(0, 1)
        .map((best) => hidden?.scores[j] ?? best),
    ),
  );
  const wonBy = (kind: Entry['kind']) => learned.filter((_, n) => finalists[n][0].kind === kind);
  const partsOf = (fold?: number): Parts => ({
    processes: processesOf(fold),
    stateSpaces: [
      ...(hidden ? narrowed(partOf(hidden, fold), wonBy('hidden')) : []),
      ...linearOf(wonBy('linear'), fold, ofLinear),
      ...wonBy('borrowed').map((j) => partOf(borrowed[j]!.model!, fold)),
    ],
  });
  const accounts = tasks.map((_, j) => {
    const n = learned.indexOf(j);
    if (n < 0) return BY_FORMULA;
    const account = accountOf(finalists[n], [...lessons[n].tried, ...statesTried(j)], tasks[j]);
    const hint = borrowed[j]?.outcome(finalists[n][0]);
    return hint ? { ...account, why: `${account.why} ${hint.remark}`, hint } : account;
  });
  return { whole: partsOf(), heldBack: folds.map((_, i) => partsOf(i)), accounts };
}
