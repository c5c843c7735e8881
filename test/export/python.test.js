import Papa from 'papaparse';
import { expect } from 'vitest';
import { inputsFor, models } from '../support/export-models.js';
import { expectAsSimulated, exported, labelsOf, linesOf, numbersIn, pythonWith } from '../support/exports.js';

const { python, test } = pythonWith('numpy');

for (const [name, model] of Object.entries(models))
  test(`Python equals simulate, on columns in another order: ${name}`, async () => {
    const { write, run } = await exported(model, 'python', 'rig.py');
    const table = [labelsOf(model)[0], ...inputsFor(model)];
    write('inputs.csv', Papa.unparse(table.map((row) => row.toReversed())));
    expectAsSimulated(
      model,
      numbersIn(linesOf(run(python, ['-W', 'error', 'rig.py', 'inputs.csv'])).slice(1)),
    );
  });

test('the Python module keeps names, and says which column is missing', async () => {
  const { write, run } = await exported(models.awkward, 'python', 'rig.py');
  const script = `from rig import *; import json
print(json.dumps([INPUT_NAMES, INPUT_UNITS, OUTPUT_NAMES, OUTPUT_UNITS, NAME, SAMPLE_PERIOD_MS]))`;
  expect(JSON.parse(run(python, ['-c', script]))).toEqual([
    ...labelsOf(models.awkward),
    models.awkward.name,
    20,
  ]);
  write('inputs.csv', 'x\n1\n');
  expect(() => run(python, ['rig.py', 'inputs.csv'])).toThrow("no column is named 'p_Rail [bar]'");
});
