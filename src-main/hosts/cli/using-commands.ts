// `optimise` and `linearise`: putting a model to work.
import { InvalidArgumentError, Option, type Command } from 'commander';
import { matricesOf, statesInWords, type LinearModel } from '../../../shared/api/linear-model.ts';
import {
  aimInWords,
  bestFacts,
  SWEEP_VALUES,
  type Aim,
  type Finding,
  type Swept,
} from '../../../shared/api/optimum.ts';
import { InputError } from '../../../shared/basics/errors.ts';
import { completedInTurns } from '../../../shared/basics/steps.ts';
import type { Model } from '../../../shared/formats/model.ts';
import { figure } from '../../../shared/wording/format.ts';
import { byInput, inputNamed, lineariseModel } from '../../service/describing.ts';
import { requireHarmless } from '../../service/exporting.ts';
import { saveLinear } from '../../service/linear-files.ts';
import { bestPoint, bestPoints, saveSweep, sweepCsv, withPredictor } from '../../service/optimising.ts';
import { openSource, type Source } from '../../service/sources.ts';
import { saveWayTo } from '../../service/way-to-point.ts';
import { byName } from './json.ts';
import { pointIn } from './options.ts';
import { unlessSignalled, watched } from './progress.ts';
import { listing, say } from './terminal.ts';

const NO_POINT = 3;

type Named = Omit<Swept, 'input'> & { name: string };

interface Flags {
  at?: Map<string, number>;
  out?: string;
  json?: boolean;
}

interface OptimiseFlags extends Flags {
  maximise?: string;
  minimise?: string;
  subjectTo?: string[];
  over?: Named[];
  profile?: string;
}

const sweptIn = (text: string, earlier: Named[] = []): Named[] => [
  ...earlier,
  ...text.split(',').map((part) => {
    const [name, span, ...more] = part.split('=').map((side) => side.trim());
    const numbers = span?.split(':').map((word) => (word.trim() ? Number(word) : NaN)) ?? [];
    if (!name || more.length > 0 || ![0, 2, 3].includes(numbers.length) || !numbers.every(Number.isFinite))
      throw new InvalidArgumentError('Give NAME, NAME=FROM:TO or NAME=FROM:TO:COUNT.');
    return { name, from: numbers.at(0), to: numbers.at(1), count: numbers.at(2) };
  }),
];

function warn(model: Model, warnings: string[]): void {
  for (const warning of [...(model.cautions ?? []), ...warnings]) say(`Warning: ${warning}`);
}

function findingFigures({ inputs, outputs }: Model, { best, why }: Finding) {
  if (!best) return { at: null, outputs: null, pSafe: null, why };
  return { ...best, at: byName(inputs, (i) => best.at[i]), outputs: byName(outputs, (j) => best.outputs[j]) };
}

async function findOne(source: Source, aim: Aim, { profile, json }: OptimiseFlags): Promise<boolean> {
  const model = source.model();
  const { best, why, warnings } = watched(withPredictor(model, (predictor) => bestPoint(predictor, aim)));
  if (json) console.log(JSON.stringify({ ...findingFigures(model, { best, why }), warnings }));
  else if (best) console.log(listing(aimInWords(aim), bestFacts(model, aim, best)));
  if (!best) say(`No point of rest was found. ${why}`);
  warn(model, warnings);
  if (best && profile) for (const note of await saveWayTo(source, best.at, profile)) say(note);
  return best !== null;
}

/** Nothing if it was stopped. */
async function findMany(
  source: Source,
  aim: Aim,
  { over = [], out, json }: OptimiseFlags,
): Promise<boolean | undefined> {
  const model = source.model();
  const axes = over.map(({ name, ...span }) => ({ input: inputNamed(model, name, '--over'), ...span }));
  const steps = withPredictor(model, (predictor) => bestPoints(predictor, aim, axes));
  const sweep = await unlessSignalled(
    (report, signal) => completedInTurns(steps, report, signal),
    'The sweep was stopped, and nothing was written.',
  );
  if (!sweep) return undefined;
  const rows = sweep.rows.map((row) => ({
    over: byName(over, (n) => row.values[n]),
    ...findingFigures(model, row),
  }));
  if (json) console.log(JSON.stringify({ rows, warnings: sweep.warnings }));
  else if (!out) process.stdout.write(sweepCsv(model, sweep));
  const missing = sweep.rows.filter(({ best }) => !best).length;
  if (missing > 0) say(`No point of rest was found in ${missing} of ${rows.length} rows. Each says why.`);
  warn(model, sweep.warnings);
  if (out) await saveSweep(source, sweep, out);
  return missing < rows.length;
}

async function optimise(path: string, flags: OptimiseFlags): Promise<void> {
  const { maximise, minimise, subjectTo = [], at, over, out, profile } = flags;
  const goal = maximise ?? minimise;
  if (goal === undefined) throw new InputError('say what is best, with --maximise or --minimise');
  if (out && !over) throw new InputError('--out takes the table of a sweep, so it needs --over');
  for (const file of [out, profile]) if (file) requireHarmless(file, [path]);
  const source = openSource(path);
  const direction = maximise === undefined ? 'minimise' : 'maximise';
  const aim: Aim = { direction, goal, conditions: subjectTo, fixed: byInput(source.model(), at) };
  if ((await (over ? findMany : findOne)(source, aim, flags)) === false) process.exitCode = NO_POINT;
}

function linearSummary(linear: LinearModel): string {
  const { inputs, disturbances, outputs, u0, d0, y0, samplePeriodMs } = linear;
  const resting = (label: string, names: string[], values: number[]) =>
    names.length > 0 ? [[label, names.map((name, n) => `${name} = ${figure(values[n])}`).join(', ')]] : [];
  const matrices = matricesOf(linear).flatMap(([name, rows]) => [
    name,
    ...rows.map((row) => row.map((value) => figure(value, 6).padStart(14)).join('')),
  ]);
  const facts = [
    ...resting('Inputs', inputs, u0),
    ...resting('Disturbances', disturbances, d0),
    ...resting('Outputs', outputs, y0),
    ['Sample period', samplePeriodMs ? `${samplePeriodMs} ms` : 'not known'],
  ];
  return [listing(`A linear model with ${statesInWords(linear)}`, facts), ...matrices].join('\n');
}

async function linearise(path: string, { at, out, json }: Flags): Promise<void> {
  const model = openSource(path).model();
  const linear = lineariseModel(model, at);
  if (out) await saveLinear(path, linear, out);
  console.log(json ? JSON.stringify(linear) : linearSummary(linear));
  warn(model, linear.warnings);
}

export function addUsingCommands(program: Command): void {
  const formula = 'a formula of inputs and outputs, to be made as';
  program
    .command('optimise')
    .description('find the best steady operating point that the model knows to be safe')
    .argument('<source>', "a campaign's folder, or a model file")
    .addOption(new Option('--maximise <formula>', `${formula} high as can be`).conflicts('minimise'))
    .option('--minimise <formula>', `${formula} low as can be`)
    .option(
      '--at <name=value,...>',
      'hold these inputs at these values, and say where disturbances stand',
      pointIn,
    )
    .option(
      '--subject-to <condition>',
      'a condition to keep, such as "fuel <= 20"; may be given again',
      (text, earlier: string[] = []) => [...earlier, text],
    )
    .option(
      '--over <name[=from:to[:count]],...>',
      `sweep one or two inputs, over their levels or ${SWEEP_VALUES.usual} values, and print the table as CSV`,
      sweptIn,
    )
    .option('--out <file>', "write the sweep's table to this file")
    .addOption(
      new Option('--profile <file>', 'write a way to the point as CSV, for verify --profile').conflicts(
        'over',
      ),
    )
    .option('--json', 'print the figures as JSON')
    .action(optimise);
  program
    .command('linearise')
    .description('give a linear model (discrete state space) for small changes around a steady point')
    .argument('<source>', "a campaign's folder, or a model file")
    .option(
      '--at <name=value,...>',
      'where inputs and disturbances stand, if not at the safe point and as last measured',
      pointIn,
    )
    .option('--out <file>', 'write it to a .mat file, for MATLAB and Octave, or to a .json file')
    .option('--json', 'print the matrices as JSON')
    .action(linearise);
}
