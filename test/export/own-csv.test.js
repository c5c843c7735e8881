// The exported programs read the CSV that Tiptoe writes, with its guarded names and its labels.
import { samplesCsv } from '../../src-main/export/csv.ts';
import { inputsFor, models } from '../support/export-models.js';
import {
  expectAsSimulated,
  exported,
  linesOf,
  numbersIn,
  pythonWith,
  STRICT_C,
  testWithGcc,
} from '../support/exports.js';

const names = ['=a, "left"', '-b'];
const model = {
  ...models.nx,
  inputs: models.nx.inputs.map((input, i) => ({ ...input, name: names[i], unit: 'V' })),
};
const campaign = {
  inputs: model.inputs.toReversed(),
  outputs: model.outputs,
  meta: { 'who, where': '=1,2 "x"\n3', long: 'x'.repeat(2000), longer: 'é'.repeat(2000) },
};
const records = inputsFor(model).map((row, t) => ({
  type: 'sample',
  t,
  demand: [0, 0],
  inputs: row.toReversed(),
  outputs: model.outputs.map(() => 0),
}));
const tables = [false, true].map((units) => samplesCsv(campaign, records, { units }));
const expectRight = (text) => expectAsSimulated(model, numbersIn(linesOf(text).slice(1)));

const { python, test } = pythonWith('numpy');

test('Python reads our own samples', async () => {
  const { write, run } = await exported(model, 'python', 'rig.py');
  for (const table of tables) {
    write('samples.csv', table);
    expectRight(run(python, ['-W', 'error', 'rig.py', 'samples.csv']));
  }
});

testWithGcc('C reads our own samples', async () => {
  const { run } = await exported(model, 'c', 'rig.c');
  run('gcc', [...STRICT_C, '-DRIG_MAIN', 'rig.c', '-o', 'rig', '-lm']);
  for (const table of tables) expectRight(run('./rig', [], table));
});
