// How this unit differs from the other, in words.
import { samplesAsTime } from '../../../shared/formats/findings.ts';
import type { Model } from '../../../shared/formats/model.ts';
import { quantity } from '../../../shared/wording/format.ts';
import { percent } from '../../../shared/wording/words.ts';
import type { Adapted } from './adapting.ts';

type Frame = Pick<Model, 'inputs' | 'outputs' | 'samplePeriodMs'>;

/** A smaller difference in gain is not worth a word. */
const NOTICEABLE = 0.02;

const sided = (value: number, [less, more]: string[], size: (value: number) => string) =>
  `${size(Math.abs(value))} ${value < 0 ? less : more}`;

const inPercent = (share: number) => percent(share, 2);

/** Such as "it moves 45% further; load acts 0.2 s later". Empty if nothing differs by more than the errors. */
export function differenceInWords(frame: Frame, j: number, { drives, response, error }: Adapted): string {
  const { pole = 0, offset, gain, lead } = response;
  const time = (samples: number) => samplesAsTime({ samplePeriodMs: frame.samplePeriodMs! }, samples);
  const lag = ((-lead / gain) * pole) / (1 - pole);
  return [
    Math.abs(offset) > error &&
      `it reads ${sided(offset, ['lower', 'higher'], (size) => quantity(size, frame.outputs[j].unit, 2))}`,
    Math.abs(gain - 1) > NOTICEABLE && `it moves ${sided(gain - 1, ['less far', 'further'], inPercent)}`,
    lag && `it answers ${sided(lag, ['quicker', 'slower'], time)}`,
    ...drives.flatMap(({ channel, stretch, shift, delay }) => {
      const { name, unit } = frame.inputs[channel];
      return [
        shift &&
          `${name} acts as if it were ${sided(shift, ['lower', 'higher'], (size) => quantity(size, unit, 2))}`,
        stretch !== 1 && `${name} acts ${sided(stretch - 1, ['less', 'more'], inPercent)}`,
        delay && `${name} acts ${sided(delay, ['sooner', 'later'], time)}`,
      ];
    }),
  ]
    .filter(Boolean)
    .join('; ');
}
