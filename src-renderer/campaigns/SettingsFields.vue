<script setup lang="ts">
// The settings that may change between two runs, with each mistake at its field.
import { computed } from 'vue';
import { correctablesOf, titleOf, type Correctable } from '../../shared/api/corrections.ts';
import type { Campaign } from '../../shared/settings/campaign.ts';
import type { Problem } from '../../shared/settings/problems.ts';
import { onScreen } from '../../shared/wording/on-screen.ts';
import { placeInWords } from '../../shared/wording/labels.ts';
import AppField from '../ui/AppField.vue';
import AppNotice from '../ui/AppNotice.vue';
import LinesInput from '../ui/LinesInput.vue';
import NumberInput from '../ui/NumberInput.vue';

const typed = defineModel<Record<string, unknown>>({ required: true });
const { campaign, problems } = defineProps<{ campaign: Campaign; problems: Problem[] }>();

const numbers = computed(() => correctablesOf(campaign).filter(({ whenEmpty }) => whenEmpty));
const groups = computed(() =>
  [...new Set(numbers.value.map(({ channel }) => channel))].map((channel) => ({
    channel,
    fields: numbers.value.filter((field) => field.channel === channel),
  })),
);

/** A mistake in a pair, such as the trip levels, is marked at those of them that are given. */
function concerns({ path }: Problem, key: string): boolean {
  const place = path.join('.');
  return `${place}.`.startsWith(`${key}.`) || (key.startsWith(`${place}.`) && typed.value[key] !== undefined);
}

function errorAt({ key }: Pick<Correctable, 'key'>): string | undefined {
  const problem = problems.find((one) => concerns(one, key));
  return problem && onScreen(problem.message);
}

const elsewhere = computed(() =>
  problems.filter((problem) => !correctablesOf(campaign).some(({ key }) => concerns(problem, key))),
);
</script>

<template>
  <div class="stack compact groups">
    <div v-for="({ channel, fields }, k) in groups" :key="k" class="group">
      <h3>{{ channel ?? 'The run' }}</h3>
      <div class="fields">
        <AppField
          v-for="field in fields"
          :key="field.key"
          v-slot="control"
          :label="field.label"
          :name="titleOf(field)"
          :unit="field.unit"
          :error="errorAt(field)"
        >
          <NumberInput v-bind="control" v-model="typed[field.key] as number" :placeholder="field.whenEmpty" />
        </AppField>
      </div>
    </div>
    <div class="group">
      <h3>Envelope</h3>
      <AppField
        v-slot="control"
        bare
        label="Envelope"
        hint="Conditions on the inputs, one a line."
        :error="errorAt({ key: 'envelope' })"
      >
        <LinesInput v-bind="control" v-model="typed.envelope as string[]" />
      </AppField>
    </div>
  </div>
  <AppNotice v-for="({ path, message }, k) in elsewhere" :key="k" level="alarm"
    >{{ placeInWords(path) }} {{ onScreen(message) }}</AppNotice
  >
</template>

<style scoped>
.groups {
  min-height: 80px;
  padding: 3px;
  overflow: auto;
}
.group {
  display: grid;
  grid-template-columns: 110px minmax(0, 1fr);
  gap: 8px;
  padding-top: 6px;
  border-top: 1px solid var(--grid);
}
h3 {
  overflow-wrap: anywhere;
}
.fields {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(125px, 1fr));
  gap: 4px 6px;
}
</style>
