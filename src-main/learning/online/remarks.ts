// What the operator is told when a look at the rig has found something new.
import { hasLimit } from '../../../shared/rig/limits.ts';
import { typedLagsOf, type Output } from '../../../shared/settings/campaign.ts';
import {
  findingsInWords,
  lagsInWords,
  samplesAsTime,
  timed,
  type Findings,
} from '../../../shared/formats/findings.ts';
import type { RecordOf } from '../../../shared/formats/journal.ts';
import { answers, outlasts } from './findings.ts';
import type { TrainingJob } from './job.ts';
import type { Lags } from '../structure/dependence.ts';
import { LONGEST_RESPONSE } from '../structure/response.ts';

type Remark = Pick<RecordOf<'event'>, 'level' | 'code' | 'message'>;

const warning = (code: string, message: string): Remark => ({ level: 'warning', code, message });

/** Of the initial sections, where they tell too little. */
function shortcomings({ campaign, samples }: TrainingJob, findings: Findings): Remark[] {
  return findings.outputs.flatMap((found, j) => {
    const output = campaign.outputs[j];
    if (output.formula) return [];
    if (!answers(found))
      return warning(
        'start-too-small',
        `The start region is too small to tell how ${output.name} responds: it did not move beyond its noise. ` +
          `${hasLimit(output) ? 'The run keeps to small moves until it does. ' : ''}To know it from the start, widen "start" of an input that drives it.`,
      );
    if (!outlasts(found, samples)) return [];
    const what = `${found.integrates ? 'the rate of ' : ''}${output.name}`;
    if (found.settling >= LONGEST_RESPONSE)
      return warning(
        'start-too-short',
        `The initial sections show no sign of ${what} settling: it is very slow, or does not come back by itself. ` +
          'The run keeps to small moves until that is known. To know it from the start, widen "start" or lengthen "samplePeriodMs".',
      );
    const wanted = Math.ceil((3 * found.settling) / timed(campaign).sectionSamples);
    return warning(
      'start-too-short',
      `The initial sections are too short to see ${what} settle, which takes about ${samplesAsTime(campaign, found.settling)}. ` +
        `The run keeps to small moves until it has. Raise "initialSections" to ${wanted}, or lengthen "samplePeriodMs".`,
    );
  });
}

/** A sensor that fades slowly cannot be told from a rig that drifts away from its limit. */
function driftRemark(output: Output, drift: number): Remark {
  const message = `${output.name} drifts: it changes slowly while the inputs stay the same. The model now allows for that.`;
  return output[drift > 0 ? 'min' : 'max'] === undefined
    ? { level: 'info', code: 'drift', message }
    : warning(
        'drift',
        `${message} It drifts away from its limit, as it would if its sensor were failing: check the sensor.`,
      );
}

const integratorRemark = (name: string, integrates?: true): Remark => ({
  level: 'info',
  code: integrates ? 'integrator' : 'no-integrator',
  message: integrates
    ? `${name} is an integrator: the inputs set how fast it moves, and it stays wherever it is left. The model learns its rate.`
    : `${name} does come back by itself, slowly. More samples have shown that, and the model now learns where it rests.`,
});

/** Whether each channel is read at the lag at which the other unit's model first reads it. */
function originOf({ suggested }: TrainingJob, j: number, lags: Lags): string {
  const alike = suggested?.[j]?.lags.every((other, c) => other.length === 0 || lags[c].includes(other[0]));
  if (alike === undefined) return '';
  return alike
    ? '. The dead times are those of the other unit'
    : '. The dead times differ from the other unit’s';
}

export function remarksOn(job: TrainingJob, findings: Findings): Remark[] {
  const { campaign, explored } = job;
  if (findings.known === 'nothing') return [];
  const typed = typedLagsOf(campaign);
  const words = findingsInWords(campaign, findings);
  const news = findings.outputs.flatMap((found, j): Remark[] => {
    const before = explored > 0 ? job.findings?.outputs[j] : undefined;
    const { name } = campaign.outputs[j];
    const remarks: Remark[] = [];
    if (found.better && !before?.better)
      remarks.push(
        warning(
          'lags-contradicted',
          `The lags in the settings do not fit this rig, so ${name} may be less safe than predicted. These explain it far better: ` +
            `${lagsInWords(campaign, found.better)}. Remove all lags, and Tiptoe finds them.`,
        ),
      );
    if (
      !typed &&
      !campaign.outputs[j].formula &&
      answers(found) &&
      String(found.lags) !== String(before?.lags)
    )
      remarks.push({
        level: 'info',
        code: 'structure',
        message: `${before ? 'Looked again' : 'Found'}: ${words[j]}. Lags: ${lagsInWords(campaign, found.lags)}${originOf(job, j, found.lags)}.`,
      });
    if (found.integrates !== before?.integrates) remarks.push(integratorRemark(name, found.integrates));
    if (found.heldFor && found.heldFor !== before?.heldFor)
      remarks.push(
        warning(
          'held-readings',
          `The sensor of ${name} gives a new reading only every ${samplesAsTime(campaign, found.heldFor)}. ` +
            'So a crossed limit may be seen that much later. Let the sensor update with every sample if it can.',
        ),
      );
    if (found.drift && !before?.drift) remarks.push(driftRemark(campaign.outputs[j], found.drift));
    return remarks;
  });
  return [...news, ...(typed || explored > 0 ? [] : shortcomings(job, findings))];
}
