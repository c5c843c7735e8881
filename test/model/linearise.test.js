import fc from 'fast-check';
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { usualPoint } from '../../shared/api/description.ts';
import { dot, peakOf } from '../../src-main/numerics/vectors.ts';
import { lineariseModel } from '../../src-main/service/describing.ts';
import { saveLinear } from '../../src-main/service/linear-files.ts';
import { openSource } from '../../src-main/service/sources.ts';
import { tiptoe } from '../support/cli.js';
import { modelWith, motor, straight } from '../support/exact-models.js';
import { models } from '../support/export-models.js';
import { pythonWith } from '../support/exports.js';
import { scratchFolder } from '../support/folders.js';
import { times } from '../support/numbers.js';
import { using } from '../support/predictors.js';
import { testWith } from '../support/tools.js';

const { python, test: testWithScipy } = pythonWith('scipy');
const testWithOctave = testWith(['octave-cli', '--version'], 'octave');

/** One output, of one input or of two. */
const plant = (parts, more, inputs = ['u']) =>
  modelWith({
    inputs: inputs.map((name) => ({ name, min: -1, max: 1, safe: 0 })),
    outputs: [{ name: 'y', rest: 0.1 }],
    processes: [
      straight(
        0,
        parts,
        parts.map(() => [-1, 1]),
        more,
      ),
    ],
  });

function stepOf({ A, B, C, D }, length, i = 0) {
  let x = A.map(() => 0);
  return times(length, () => {
    const y = dot(C[0], x) + D[0][i];
    x = A.map((row, s) => dot(row, x) + B[s][i]);
    return y;
  });
}
const near = (values, digits = 5) => values.map((value) => expect.closeTo(value, digits));

test('a lag keeps its pole, its gain and its dead time, with a state for each sample of that', () =>
  fc.assert(
    fc.property(
      fc.constantFrom(-40, 0.03, 2),
      fc.constantFrom(0.3, 0.9, 0.995),
      fc.integer({ min: 0, max: 12 }),
      (gain, pole, delay) => {
        const linear = lineariseModel(
          plant([
            [0, delay, gain * (1 - pole)],
            [1, 1, pole],
          ]),
        );
        const step = stepOf(linear, 4000).map((value) => value / gain);
        const errors = step.map((value, k) => value - (k < delay ? 0 : 1 - pole ** (k - delay + 1)));
        expect(peakOf(errors)).toBeLessThan(0.01);
        expect(step.at(-1)).toBeCloseTo(1, 4);
        expect(linear.A.length).toBeLessThanOrEqual(Math.max(1, delay));
        expect(peakOf(step.slice(0, delay))).toBeLessThan(2e-4);
      },
    ),
    { seed: 11, numRuns: 15 },
  ));

test('inputs share the states of their dead times, and a pole that a zero cancels gets none', () => {
  expect(
    lineariseModel(
      plant(
        [
          [0, 5, 1],
          [1, 3, 1],
          [2, 1, 0.5],
        ],
        {},
        ['a', 'b'],
      ),
    ).A,
  ).toHaveLength(5);
  const cancelled = lineariseModel(
    plant([
      [0, 0, 3],
      [0, 1, -2.4],
      [1, 1, 0.8],
    ]),
  );
  expect(cancelled).toMatchObject({ A: [], B: [], C: [[]], D: [near([3])] });
});

test('an integrator has a pole at exactly 1, and is said to have no rest', () => {
  const linear = lineariseModel(
    plant(
      [
        [0, 2, 0.3],
        [1, 1, 1.5],
        [1, 2, -0.5],
      ],
      { integrates: true },
    ),
  );
  expect(linear.poles).toEqual([[1, 0], near([0.5, 0])]);
  expect(stepOf(linear, 5)).toEqual(near([0, 0, 0.3, 0.75, 1.275]));
  expect(linear.warnings).toEqual([expect.stringMatching(/y is an integrator.*no rest of its own/)]);
});

test('an unstable balance is found, keeps its pole, and is said not to settle', () => {
  const linear = lineariseModel(
    plant([
      [0, 3, 0.1],
      [1, 1, 1.1],
    ]),
    new Map([['u', 0.5]]),
  );
  expect([linear.y0, linear.poles[0], linear.A.length]).toEqual([near([-0.5]), near([1.1, 0]), 3]);
  expect(stepOf(linear, 5)).toEqual(near([0, 0, 0, 0.1, 0.21]));
  expect(linear.warnings.join()).toMatch(/does not settle/);
});

test('disturbances have matrices of their own, and a point outside the data is called a guess', () => {
  const linear = lineariseModel(motor(), new Map([['speed', 10]]));
  expect(linear).toMatchObject({
    inputs: ['speed', 'load'],
    disturbances: ['coolant'],
    u0: [10, 1],
    d0: [30],
  });
  expect([linear.D, linear.Dd]).toEqual([
    [near([0.5, 0]), near([1, 10])],
    [near([0.5]), near([0])],
  ]);
  expect(stepOf({ ...linear, B: linear.Bd, D: linear.Dd }, 3)).toEqual(near([0.5, 0.75, 0.875]));
  expect(linear.warnings.join()).toMatch(/unexplored/);
  expect(lineariseModel(motor()).warnings).toEqual([]);
});

const DLSIM = `
import json, sys, numpy as np
from scipy import io, signal
def steps(file):
    m = io.loadmat(file)
    B, D = np.hstack([m['B'], m['Bd']]), np.hstack([m['D'], m['Dd']])
    return [signal.dlsim((m['A'], B, m['C'], D, 1), np.tile(u, (60, 1)))[1].T.tolist() for u in np.eye(B.shape[1])]
print(json.dumps([steps(file) for file in sys.argv[1:]]))`;

testWithScipy("SciPy's simulation of the file is the model's own answer to a small step", async () => {
  const fixtures = ['1/model', '2/model', '3/model', '4/fitted-model'];
  const all = [
    ...['narx', 'trend_in_pa', 'integrator', 'computed', 'hidden_states', 'mixed'].map(
      (name) => models[name],
    ),
    ...fixtures.map((name) => openSource(`test/fixtures/format-${name}.json`).model()),
  ];
  // Off the middle, where a formula has a kink.
  const pointOf = ({ inputs }) =>
    usualPoint(inputs).map((value, i) =>
      inputs[i].levels ? value : value + (inputs[i].max - inputs[i].min) / 50,
    );
  const givenOf = (model) => new Map(pointOf(model).map((value, i) => [model.inputs[i].name, value]));
  const folder = scratchFolder();
  const files = all.map((_, m) => join(folder, `${m}.mat`));
  for (const [m, model] of all.entries())
    await saveLinear('', lineariseModel(model, givenOf(model)), files[m]);
  const simulated = JSON.parse(execFileSync(python, ['-c', DLSIM, ...files], { encoding: 'utf8' }));
  all.forEach((model, m) =>
    using(model, (predictor) => {
      const at = pointOf(model);
      const [rest] = predictor.rests([at], 3000);
      const steps = model.inputs.map(({ min, max, levels }, i) => {
        const size = levels ? levels.find((level) => level > at[i]) - at[i] : 1e-5 * (max - min);
        const runs = [[rest], [rest]];
        times(60, () => predictor.advance(runs, [at.with(i, at[i] + size), at]));
        return model.outputs.map((_, j) =>
          times(60, (k) => (runs[0][k + 1][at.length + j] - runs[1][k + 1][at.length + j]) / size),
        );
      });
      model.outputs.forEach(({ name }, j) => {
        const worst = (of) => Math.max(...model.inputs.map(({ min, max }, i) => (max - min) * peakOf(of(i))));
        const error = worst((i) => steps[i][j].map((value, k) => value - simulated[m][i][j][k]));
        expect(error / worst((i) => steps[i][j]), `model ${m}, ${name}`).toBeLessThan(0.03);
      });
    }),
  );
});

testWithOctave('Octave loads what the command writes, with names as they are', async () => {
  const folder = scratchFolder();
  const [source, file] = [join(folder, 'model.json'), join(folder, 'linear.mat')];
  const name = "Kühl'); exit(1); %";
  writeFileSync(source, JSON.stringify(motor({ meta: { serial: 'B-2' } })).replace('coolant', name));
  const { code, stdout } = await tiptoe('linearise', source, '--at', 'load=4', '--out', file, '--json');
  expect([code, JSON.parse(stdout).u0]).toEqual([0, [1, 4]]);
  const script = `load('${file}'); printf('%s|', inputs{:}, disturbances{:}, outputs{:}, origin{:});
    printf('%.6f,', Ts, (C / (eye(size(A)) - A) * [B, Bd] + [D, Dd]).', y0);`;
  const parts = execFileSync('octave-cli', ['--norc', '--no-history', '--quiet', '--eval', script], {
    encoding: 'utf8',
  }).split('|');
  expect(parts.pop().split(',').slice(0, -1).map(Number)).toEqual(near([0.1, 1, 2, 1, 4, 1, 0, 39, 4], 3));
  const stamp = expect.stringMatching(/^Exported by: Tiptoe \d+\.\d+\.\d+\S* at 20/);
  expect(parts).toEqual(['speed', 'load', name, 'heat', 'power', stamp, 'serial: B-2']);
});

test('a file of another kind, the source itself, and a point outside the envelope are refused', async () => {
  const [source, model] = [join(scratchFolder(), 'model.json'), motor({ envelope: ['speed * load <= 50'] })];
  writeFileSync(source, 'kept');
  await expect(saveLinear(source, lineariseModel(model), `${source}.txt`)).rejects.toThrow(
    /must end in .mat/,
  );
  await expect(saveLinear(source, lineariseModel(model), source)).rejects.toThrow(/its own source/);
  expect(readFileSync(source, 'utf8')).toBe('kept');
  expect(() => lineariseModel(model, new Map(Object.entries({ speed: 8, load: 8 })))).toThrow(
    /outside the envelope/,
  );
});
