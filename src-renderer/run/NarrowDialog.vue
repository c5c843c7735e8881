<script setup lang="ts">
// A start region that has proved unsafe is not run again as it is.
import { computed, reactive } from 'vue';
import { campaignSchema, type Campaign } from '../../shared/settings/campaign.ts';
import { exact } from '../../shared/wording/format.ts';
import { check } from '../../shared/settings/problems.ts';
import AppDialog from '../ui/AppDialog.vue';
import AppField from '../ui/AppField.vue';
import AppNotice from '../ui/AppNotice.vue';
import NumberInput from '../ui/NumberInput.vue';
import { useLaunch, type Launch } from './launch.ts';

const { what, lastShown } = defineProps<{ what: Launch; lastShown: Campaign }>();
const emit = defineEmits<{ close: [] }>();

const COLUMNS = { min: 'Start from', max: 'Start to', maxStep: 'Start step' };

const { inputs } = what.campaign;
const starts = reactive(inputs.map(({ start }) => ({ ...start })));
const { refusal, go } = useLaunch(() => emit('close'));
const edited = computed(() =>
  check(campaignSchema, {
    ...what.campaign,
    inputs: inputs.map((input, i) => ({ ...input, start: starts[i] })),
  }),
);
const problems = computed(() =>
  edited.value.problems.map(({ path, message }) => {
    const field = path[2] === 'start' ? COLUMNS[path[3] as keyof typeof COLUMNS] : 'Safe point';
    return `${inputs[Number(path[1])].name}: ${field} ${message}.`;
  }),
);
/** In this dialog, or already in the folder's file. */
const changed = computed(
  () => JSON.stringify(starts) !== JSON.stringify(lastShown.inputs.map(({ start }) => start)),
);

const goOn = () => go({ ...what, campaign: edited.value.value!, narrowed: true });
</script>

<template>
  <AppDialog title="Narrow the start region" :width="640" @close="emit('close')">
    <p>
      The last run passed a limit within its start region. Make the region smaller or slower to go on. The
      data is kept.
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
            <AppField v-slot="control" bare :label="`${name} ${title.toLowerCase()}`" :unit="unit">
              <NumberInput v-bind="control" v-model="starts[i][key]" />
            </AppField>
          </td>
        </tr>
      </tbody>
    </table>
    <AppNotice v-if="problems[0] ?? refusal" level="alarm">{{ problems[0] ?? refusal }}</AppNotice>
    <template #actions>
      <button class="primary" :disabled="!changed || problems.length > 0" @click="goOn">Go on</button>
    </template>
  </AppDialog>
</template>
