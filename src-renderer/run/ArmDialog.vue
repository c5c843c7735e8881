<script setup lang="ts">
import { computed, ref } from 'vue';
import { startRegion } from '../../shared/settings/campaign.ts';
import { verifyingAlpha } from '../../shared/figures/cycle.ts';
import { messageOf } from '../../shared/basics/errors.ts';
import {
  disturbancePlanText,
  inputPlanText,
  manualPlanText,
  monitorPlanText,
  movesText,
  outputPlanText,
  tripTexts,
  endingsText,
  hintText,
} from '../../shared/wording/arming.ts';
import { counted, duration } from '../../shared/wording/format.ts';
import { useQuery } from '../app/query.ts';
import { baseName } from '../models/recordings.ts';
import AppDialog from '../ui/AppDialog.vue';
import AppNotice from '../ui/AppNotice.vue';
import { benchText, benchTimeInWords, NO_VALUE, percent, riskInWords } from '../../shared/wording/words.ts';
import { readingText } from '../../shared/wording/readings.ts';
import AccessPrompt from './AccessPrompt.vue';
import EnvelopeSummary from './EnvelopeSummary.vue';
import { arming, start, withPresentSettings, type Launch } from './launch.ts';
import MakeSafeButton from './MakeSafeButton.vue';
import { methodOf } from '../../shared/settings/methods.ts';
import { onScreen } from '../../shared/wording/on-screen.ts';

const what = defineProps<Launch>();
const { campaign, resumeId, manual, verify, foreign, moreSections, rigChanged } = what;
const emit = defineEmits<{ close: [] }>();

const protectedByHardware = ref(false);
const starting = ref(false);
const refusal = ref(what.refused);
const { result: reading, error } = useQuery(
  'readBench',
  () => (starting.value ? undefined : { campaign }),
  () => 400,
);
const problem = computed(() => error.value ?? reading.value?.problem);
function now(channel: { name: string; unit?: string }, value?: number | null): string {
  if (error.value) return '–';
  return value === null || reading.value?.missing?.includes(channel.name)
    ? NO_VALUE
    : readingText(value ?? NaN, channel);
}
const { outputs, disturbances = [], monitors = [] } = campaign;
/** A monitor that cannot end the run needs no row of its own. */
const watched = computed(() => [
  ...outputs.map((own, j) => [own.name, outputPlanText(own), now(own, reading.value?.outputs[j])]),
  ...disturbances.map((own, d) => [
    own.name,
    disturbancePlanText(own),
    now(own, reading.value?.disturbances?.[d]),
  ]),
  ...monitors.flatMap((own, m) =>
    tripTexts(own).length > 0
      ? [[own.name, monitorPlanText(own), now(own, reading.value?.monitors?.[m])]]
      : [],
  ),
]);
const logged = monitors.filter((own) => tripTexts(own).length === 0).map(({ name }) => name);
const region = startRegion(campaign);
/** A campaign that is past its initial sections does not run them again. */
const fromStart = rigChanged || !!foreign || (!verify && !moreSections);

async function arm(): Promise<void> {
  [starting.value, refusal.value] = [true, undefined];
  try {
    await start(what, true);
    emit('close');
  } catch (failure) {
    refusal.value = onScreen(messageOf(failure));
    // Other settings get a dialog of their own, and are confirmed anew.
    const present = await withPresentSettings({ ...what }).catch(() => undefined);
    if (present) arming.value = { ...present, refused: refusal.value };
    starting.value = false;
  }
}
</script>

<template>
  <AppDialog
    :title="`Arm the bench for “${campaign.name}”`"
    :width="manual && !campaign.envelope ? 640 : 860"
    @close="!starting && emit('close')"
  >
    <dl class="facts left">
      <dt>Bench</dt>
      <dd>{{ benchText(campaign) }}</dd>
      <template v-if="manual">
        <dt>Manual mode</dt>
        <dd>You move the inputs, and no model looks ahead. Beyond a limit they go back to the safe point.</dd>
      </template>
      <template v-else-if="verify">
        <template v-if="foreign">
          <dt>First</dt>
          <dd>
            {{ counted(campaign.initialSections, 'section') }} in the start region and
            {{ verify.sections }} beyond it, to learn this unit. The model “{{ foreign.name }}” plans no move.
          </dd>
        </template>
        <dt>Verification</dt>
        <dd v-if="verify.profile">The parts of {{ baseName(verify.profile.path) }} that are not at risk</dd>
        <dd v-else>
          A cycle through the safe region, for about
          {{ duration((verify.samples! * campaign.samplePeriodMs) / 1000) }}
        </dd>
        <dt>Risk</dt>
        <dd>
          Each move{{ foreign ? ' beyond the start region' : '' }} has less than a
          {{ percent(verifyingAlpha(campaign), 2) }} chance of crossing a limit.
        </dd>
      </template>
      <template v-else>
        <template v-if="rigChanged">
          <dt>Changed rig</dt>
          <dd>
            The run starts carefully again, and learns a new model. The earlier samples are kept, and not
            learned.
          </dd>
        </template>
        <dt>Time</dt>
        <dd>
          Takes {{ benchTimeInWords(campaign) }}{{ resumeId ? ' in all' : '' }}, a sample every
          {{ campaign.samplePeriodMs }} ms
        </dd>
        <template v-if="campaign.seedData?.length && !rigChanged"
          ><dt>Trusts</dt>
          <dd>{{ campaign.seedData.map(({ path }) => path).join(', ') }}</dd></template
        >
        <template v-if="campaign.startFrom">
          <dt>Starts from</dt>
          <dd>{{ hintText(campaign.startFrom) }}</dd>
        </template>
        <dt>Risk</dt>
        <dd>{{ riskInWords(campaign) }}</dd>
      </template>
      <template v-if="!manual && methodOf(campaign).looksAhead">
        <dt>Peaks</dt>
        <dd>{{ endingsText(campaign) }}</dd>
      </template>
    </dl>
    <table class="small">
      <thead>
        <tr>
          <th>Channel</th>
          <th v-if="!manual && fromStart">First, in the start region</th>
          <th>{{ !manual && fromStart ? 'Then' : 'What Tiptoe will do' }}</th>
          <th class="number">Now</th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="(input, i) in campaign.inputs" :key="input.name">
          <th scope="row">{{ input.name }}</th>
          <td v-if="manual">{{ manualPlanText(input) }}</td>
          <template v-else>
            <td v-if="fromStart">{{ movesText(region[i]) }}</td>
            <td>{{ inputPlanText(input) }}</td>
          </template>
          <td class="number">{{ now(input, reading?.inputs[i]) }}</td>
        </tr>
        <tr v-for="[name, plan, value] in watched" :key="name">
          <th scope="row">{{ name }}</th>
          <td :colspan="!manual && fromStart ? 2 : 1">{{ plan }}</td>
          <td class="number">{{ value }}</td>
        </tr>
        <tr v-if="logged.length > 0">
          <th scope="row">Others</th>
          <td :colspan="!manual && fromStart ? 3 : 2">Log, with no trip level: {{ logged.join(', ') }}</td>
        </tr>
      </tbody>
    </table>
    <EnvelopeSummary
      v-if="campaign.envelope?.length"
      :campaign="campaign"
      :with-start="!manual && fromStart"
    />
    <AccessPrompt v-if="error" :bench="campaign.bench" :error="error" />
    <AppNotice v-else-if="problem ?? refusal" level="alarm">{{ problem ?? refusal }}</AppNotice>
    <AppNotice v-else-if="!reading" level="info">{{ starting ? 'Arming…' : 'Connecting…' }}</AppNotice>
    <AppNotice v-for="warning in reading?.warnings" :key="warning" level="warning">{{ warning }}</AppNotice>
    <label class="row">
      <input v-model="protectedByHardware" type="checkbox" />
      The rig has protection of its own, and its hardware emergency stop is within reach.
    </label>
    <template #actions>
      <MakeSafeButton v-if="!starting" v-bind="resumeId ? { id: resumeId } : { campaign }" />
      <button
        class="primary"
        :disabled="!protectedByHardware || !reading || !!problem || starting"
        @click="arm"
      >
        Arm and start
      </button>
    </template>
  </AppDialog>
</template>

<style scoped>
th,
td {
  padding-block: 3px;
}
</style>
