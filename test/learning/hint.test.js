import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { modelSchema, processOf, stamped } from '../../shared/formats/model.ts';
import { campaignSchema } from '../../shared/settings/campaign.ts';
import { hintRecords } from '../../src-main/campaign/hinting.ts';
import { adapted } from '../../src-main/learning/hint/adapting.ts';
import { Circuit } from '../../src-main/learning/hint/circuit.ts';
import { membersFor, replicaIn } from '../../src-main/learning/hint/replica.ts';
import { suggestionsOf } from '../../src-main/learning/hint/suggestions.ts';
import { differenceInWords } from '../../src-main/learning/hint/wording.ts';
import { foldsOf } from '../../src-main/learning/samples/spans.ts';
import { tasksFor } from '../../src-main/learning/samples/task.ts';
import { kernelSumAt, kernelSumSlopes } from '../../src-main/model/kernel-sum.ts';
import { Random } from '../../src-main/numerics/random.ts';
import { rms } from '../../src-main/numerics/vectors.ts';
import { hillSettings } from '../support/campaigns.js';
import { models } from '../support/export-models.js';
import { scratchFolder } from '../support/folders.js';
import { expectClose, times } from '../support/numbers.js';
import { using } from '../support/predictors.js';

/** From rest at 0, within `size` either way. */
const swings = (count, size) =>
  times(count, (k) => [size * Math.sin(k / 5) * Math.cos(k / 31), size * Math.sin(k / 3.3)]);

const runOf = (model, inputs, j = 0) =>
  using(model, (predictor) =>
    predictor
      .runOn(predictor.rests([inputs[0]], 2500), inputs)
      .slice(1)
      .map((row) => row[inputs[0].length + j]),
  );

/** A model of one output, which `stateSpace` predicts. */
const around = (stateSpace) =>
  modelSchema.parse(stamped({ ...models.nx, stateSpaces: [{ ...stateSpace, outputs: [0] }] }));

test.each([
  'nx',
  'narx',
  'trend_in_pa',
  'format_2',
  'hidden_states',
  'linear_in_pa',
  'mixed',
  'format_5',
  'paper',
])('the replica of a model runs as the model does: %s', (name) => {
  const [model, inputs] = [models[name], swings(80, 0.5)];
  const terms = [];
  const built = times(membersFor(model, 0), (m) => {
    const circuit = new Circuit(terms);
    return [circuit, replicaIn(circuit, model, [0, m], (channel, lag) => circuit.term({ channel, lag }))(0)];
  });
  const members = built.map(([circuit, output]) => circuit.member(output));
  const replica = around({ terms, centres: terms.map(() => 0), members, error: [1], noise: [1] });
  const [original, { rest }] = [runOf(model, inputs), model.outputs[0]];
  const errors = runOf(replica, inputs).map((value, k) => value - original[k]);
  // Where members and a process feed each other, each member has a process of its own.
  expect(rms(errors) / rms(original.map((value) => value - rest))).toBeLessThan(
    name === 'mixed' ? 0.02 : 1e-6,
  );
});

test('the slopes of a kernel sum are those of its values', () => {
  const z = [0.2, -0.3, 0.5, 0.1, 1];
  for (const own of models.format_5.stateSpaces[0].members[0].kernels) {
    const moved = (s, by) => kernelSumAt(own, z.with(s, z[s] + by));
    expectClose(
      kernelSumSlopes(own, z, 2),
      times(2, (s) => (moved(s, 1e-5) - moved(s, -1e-5)) / 2e-5),
      1e-6,
    );
  }
});

test('a model whose kernels do not fit its states is refused', () => {
  const model = structuredClone(models.format_5);
  model.stateSpaces[0].members[1].kernels[0].into.pop();
  expect(modelSchema.safeParse(model).error.issues[0].path.join('.')).toBe(
    'stateSpaces.0.members.1.kernels.0.into',
  );
});

const first = models.nx;
const [rest] = runOf(first, [[0, 0]]);
const lagged = (values, held = values[0]) => values.map((value) => (held += (value - held) / 5));

test.each([
  ['nothing', (u) => runOf(first, u), /^$/],
  ['a gain', (u) => runOf(first, u).map((y) => rest + 1.45 * (y - rest)), /^it moves 4[456]% further$/],
  ['an offset', (u) => runOf(first, u).map((y) => y - 0.2), /^it reads 0.2 MPa lower$/],
  ['a lag', (u) => lagged(runOf(first, u)), /^it answers 0.08\d? s slower$/],
  [
    'a dead time',
    (u) =>
      runOf(
        first,
        u.map(([, b], k) => [u[Math.max(0, k - 2)][0], b]),
      ),
    /^a acts 0.04 s later$/,
  ],
])('a difference of %s is named, and holds far beyond the samples', (_, unit, words) => {
  // This unit lists its inputs the other way round.
  const turned = (inputs) => inputs.map(([a, b]) => [b, a]);
  const [near, far, random] = [swings(180, 0.3), swings(200, 0.8), new Random(11)];
  const rows = unit(near).map((y, k) => [...turned(near)[k], y + 0.005 * random.normal()]);
  const spans = [{ rows, from: 1, to: rows.length, origin: 0 }];
  const [task] = tasksFor(['b', 'a', 'y'], 2, spans, {});
  const found = adapted(
    first,
    0,
    { ...task, folds: foldsOf(spans, 3, 20) },
    { drifts: false, keepLags: false },
  );
  expect(differenceInWords({ ...first, inputs: first.inputs.toReversed() }, 0, found)).toMatch(words);
  const truth = unit(far);
  for (const { whole } of found.forms)
    expect(rms(runOf(around(whole), turned(far)).map((y, k) => y - truth[k]))).toBeLessThan(0.01);
});

const campaignFrom = (model, changes) => {
  const startFrom = join(scratchFolder(), 'first.json');
  if (model) writeFileSync(startFrom, JSON.stringify(model));
  return campaignSchema.parse(hillSettings({ startFrom, ...changes }));
};
const alike = { ...first, outputs: [{ ...first.outputs[0], name: 'p' }] };

test('lags are suggested by the channels’ names', () => {
  const campaign = campaignFrom({ ...alike, inputs: alike.inputs.toReversed() });
  const [{ model }] = hintRecords(campaign);
  expect(processOf(model, 0).points).toEqual(first.processes[0].points);
  expect(suggestionsOf(campaign, model)[0].lags).toEqual([[1, 3], [0], []]);
});

test.each([
  [undefined, {}, /"startFrom" cannot be used: .*first\.json/],
  [{ name: 'settings' }, {}, /this is not a Tiptoe model/],
  [first, {}, /first\.json is a model of y, but the campaign measures p/],
  [
    { ...alike, inputs: [alike.inputs[0], { name: 'c' }] },
    {},
    /with the inputs a, c, but the campaign has a, b/,
  ],
  [
    { ...alike, outputs: [{ ...alike.outputs[0], unit: 'bar' }] },
    {},
    /gives p in bar, but the campaign has it in MPa/,
  ],
  [{ ...alike, samplePeriodMs: 50 }, {}, /a sample every 50 ms, not every 20 ms/],
  [alike, { method: 'paper' }, /"paper" cannot start from another model/],
])('a model that does not fit the campaign is refused: %#', (model, changes, message) => {
  expect(() => hintRecords(campaignFrom(model, changes))).toThrow(message);
});
