<script setup lang="ts">
// A start region that has proved unsafe is not run again as it is.
import { computed, reactive } from 'vue';
import { campaignSchema, startRegion, type Campaign } from '../../shared/settings/campaign.ts';
import { exact } from '../../shared/wording/format.ts';
import { mistakesIn } from '../../shared/settings/unfinished.ts';
import AppDialog from '../ui/AppDialog.vue';
import AppField from '../ui/AppField.vue';
import AppNotice from '../ui/AppNotice.vue';
import { mistakeText } from '../ui/mistakes.ts';
import NumberInput from '../ui/NumberInput.vue';
import { useLaunch, type Launch } from './launch.ts';

const { what, lastShown } = defineProps<{ what: Launch; lastShown: Campaign }>();
const emit = defineEmits<{ close: [] }>();

const COLUMNS = { min: 'Start from', max: 'Start to', maxStep: 'Start step' };
const ROUNDING = 1e-9;
type Key = keyof typeof COLUMNS;

const { inputs } = what.campaign;
const starts = reactive(inputs.map(({ start }) => ({ ...start })));
const { refusal, go } = useLaunch(() => emit('close'));
const edited = computed(() => ({
  ...what.campaign,
  inputs: inputs.map((input, i) => ({ ...input, start: starts[i] })),
}));
const mistakes = computed(() => mistakesIn(edited.value).filter(({ weight }) => !weight));

/** The region that proved unsafe, and the one in the folder's file, which may have been edited since. */
const [unsafe, filed] = [startRegion(lastShown), startRegion(what.campaign)];

/** Negative where the field makes the region smaller or slower than this one. */
function widening(region: typeof unsafe, i: number, key: Key): number {
  const [was = Infinity, now = Infinity] = [region[i][key], startRegion(edited.value)[i][key]];
  return now === was ? 0 : (now - was) * (key === 'min' ? -1 : 1);
}

/** One end may move out by as much as the other moves in. */
const grows = (region: typeof unsafe, i: number, key: Key) =>
  widening(region, i, key) > 0 &&
  (key === 'maxStep' || widening(region, i, 'min') + widening(region, i, 'max') > ROUNDING);

function errorAt(i: number, key: Key): string | undefined {
  const mistake = mistakes.value.find(({ path }) => path.join() === ['inputs', i, 'start', key].join());
  if (mistake) return mistakeText(mistake, starts[i][key]);
  const { safe } = inputs[i];
  if (key === 'min' ? starts[i].min > safe : key === 'max' && starts[i].max < safe)
    return `Leaves out the safe point (${safe})`;
  if (grows(unsafe, i, key) && grows(filed, i, key))
    return `${key === 'maxStep' ? 'Faster' : 'Wider'} than before (${filed[i][key]})`;
  return undefined;
}

const obstacle = computed(() => {
  const anywhere = (holds: (i: number, key: Key) => unknown) =>
    inputs.some((_, i) => (Object.keys(COLUMNS) as Key[]).some((key) => holds(i, key)));
  if (mistakes.value.length > 0 || anywhere(errorAt)) return 'Put the marked fields right.';
  return anywhere((i, key) => widening(unsafe, i, key) < 0) ? undefined : 'Nothing is smaller or slower yet.';
});

const goOn = () => go({ ...what, campaign: campaignSchema.parse(edited.value), narrowed: true });
</script>

<template>
  <AppDialog title="Narrow the start region" :width="640" @close="emit('close')">
    <p>
      The last run passed a limit within its start region. Make the region smaller or slower, or move it, to
      go on. The data is kept.
    </p>
    <table>
      <thead>
        <tr>
          <th>Input</th>
          <th>Safe point</th>
          <th v-for="title in COLUMNS" :key="title">{{ title }}</th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="({ name, unit, safe }, i) in inputs" :key="name">
          <th scope="row">{{ name }}</th>
          <td>{{ exact(safe, unit) }}</td>
          <td v-for="(title, key) in COLUMNS" :key="key">
            <AppField
              v-slot="control"
              bare
              :label="`${name} ${title.toLowerCase()}`"
              :unit="unit"
              :error="errorAt(i, key)"
            >
              <NumberInput v-bind="control" v-model="starts[i][key]" />
            </AppField>
          </td>
        </tr>
      </tbody>
    </table>
    <AppNotice v-if="refusal" level="alarm">{{ refusal }}</AppNotice>
    <template #actions>
      <p v-if="obstacle" id="not-narrowed" class="muted">{{ obstacle }}</p>
      <button class="primary" :disabled="!!obstacle" aria-describedby="not-narrowed" @click="goOn">
        Go on
      </button>
    </template>
  </AppDialog>
</template>

<style scoped>
th,
td {
  vertical-align: baseline;
}
</style>
