// A linear model as a file, whose ending says what kind.
import { extname } from 'node:path';
import { linearFormats, type LinearModel } from '../../shared/api/linear-model.ts';
import { InputError } from '../../shared/basics/errors.ts';
import type { Trace } from '../../shared/formats/stamp.ts';
import { stampInWords, traceFacts } from '../../shared/wording/origin.ts';
import { matFile } from '../export/mat-file.ts';
import { writeWhole } from '../files/disk.ts';
import { stampNow } from '../version.ts';
import { requireHarmless } from './exporting.ts';

function linearMat(linear: LinearModel & Trace): Buffer {
  const { A, B, C, D, Bd, Dd, samplePeriodMs, inputs, disturbances, outputs, u0, d0, y0, warnings } = linear;
  const column = (values: number[]) => ({ rows: values.map((value) => [value]), columns: 1 });
  const variables = {
    A: { rows: A, columns: A.length },
    B: { rows: B, columns: inputs.length },
    C: { rows: C, columns: A.length },
    D: { rows: D, columns: inputs.length },
    Bd: { rows: Bd, columns: disturbances.length },
    Dd: { rows: Dd, columns: disturbances.length },
    // To ss, a period of −1 is one that is not known.
    Ts: column([samplePeriodMs === null ? -1 : samplePeriodMs / 1000]),
    u0: column(u0),
    d0: column(d0),
    y0: column(y0),
    inputs: { texts: inputs },
    disturbances: { texts: disturbances },
    outputs: { texts: outputs },
    warnings: { texts: warnings },
    origin: { texts: traceFacts(linear).map((fact) => fact.join(': ')) },
  };
  return matFile(variables, `written by ${stampInWords(linear.exported)}`);
}

export async function saveLinear(source: string, linear: LinearModel, out: string): Promise<void> {
  const ending = extname(out).slice(1).toLowerCase();
  if (!Object.hasOwn(linearFormats, ending))
    throw new InputError(
      `${out}: a linear model's file must end in .mat, for MATLAB and Octave, or in .json`,
    );
  requireHarmless(out, [source]);
  const traced = { ...linear, exported: stampNow() };
  await writeWhole(out, ending === 'mat' ? linearMat(traced) : `${JSON.stringify(traced)}\n`);
}
