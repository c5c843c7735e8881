import { predictionCsv } from '../export/csv.ts';
import { Predictor } from '../model/predictor.ts';
import { readColumns } from '../recordings/read.ts';
import { InputError } from '../../shared/errors.ts';
import { openSource } from './sources.ts';

export function simulateFile(modelFile: string, inputsFile: string): string {
  const model = openSource(modelFile).model();
  const inputs = readColumns(
    inputsFile,
    model.inputs.map(({ name }) => name),
  );
  if (inputs.length === 0) throw new InputError(`${inputsFile}: there are no rows of inputs`);
  const predictor = new Predictor(model);
  try {
    return predictionCsv(model, predictor.simulate(inputs));
  } finally {
    predictor.free();
  }
}
