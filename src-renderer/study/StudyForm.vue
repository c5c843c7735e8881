<script setup lang="ts">
import { methodNames } from '../../shared/settings/methods.ts';
import { computed, ref } from 'vue';
import { check } from '../../shared/settings/problems.ts';
import { gridSchema } from '../../shared/settings/study.ts';
import { counted } from '../../shared/wording/format.ts';
import { dateText } from '../../shared/wording/words.ts';
import { call } from '../app/client.ts';
import { useQuery } from '../app/query.ts';
import { about } from '../app/state.ts';
import AppField from '../ui/AppField.vue';
import AppPanel from '../ui/AppPanel.vue';
import NumberInput from '../ui/NumberInput.vue';
import NumbersInput from '../ui/NumbersInput.vue';
import SelectInput from '../ui/SelectInput.vue';

defineProps<{ busy: boolean }>();
const emit = defineEmits<{ created: [id: string] }>();

const { result: cards } = useQuery('listCampaigns', () => ({}));
const choices = computed(() => [
  ...(about.value?.examples ?? []).map((campaign) => ({ campaign, label: campaign.name })),
  ...(cards.value ?? []).flatMap(({ campaign, figures }) =>
    campaign?.bench.driver === 'simulator'
      ? { campaign, label: `${campaign.name}, ${dateText(figures?.startedAt)}` }
      : [],
  ),
]);
const campaigns = computed(() => choices.value.map(({ campaign }) => campaign));
const form = ref({
  base: 0,
  methods: [...methodNames],
  alphas: 0.05 as number | string,
  seeds: 5 as number | string,
  sections: undefined as number | string | undefined,
});

const grid = computed(() => {
  const { base, sections, alphas, methods, seeds } = form.value;
  const campaign = campaigns.value.at(base);
  return check(gridSchema, {
    campaign: { ...campaign, sections: sections ?? campaign?.sections },
    alphas: [alphas ?? []].flat(),
    methods,
    seeds,
  });
});
const errorOf = (key: string) => grid.value.problems.find(({ path }) => path.includes(key))?.message;
const count = computed(
  () =>
    grid.value.value &&
    grid.value.value.methods.length * grid.value.value.alphas.length * grid.value.value.seeds,
);

const start = async () => emit('created', (await call('createStudy', { grid: grid.value.value! })).id);
const reproduce = async () => emit('created', (await call('createStudy', {})).id);
</script>

<template>
  <AppPanel title="New study" class="form compact">
    <div class="stack">
      <AppField v-slot="control" label="Simulated campaign">
        <SelectInput
          v-bind="control"
          v-model="form.base"
          :options="choices.map(({ label }, i) => [i, label] as const)"
        />
      </AppField>
      <fieldset class="row wrap small" aria-label="Methods">
        <label v-for="method in methodNames" :key="method"
          ><input v-model="form.methods" type="checkbox" :value="method" /> {{ method }}</label
        >
      </fieldset>
      <AppField
        v-slot="control"
        label="Risks α"
        hint="Several as in 0.01; 0.1; 0.5"
        :error="errorOf('alphas')"
        ><NumbersInput v-bind="control" v-model="form.alphas"
      /></AppField>
      <div class="row pair">
        <AppField v-slot="control" label="Seeds" class="fill" :error="errorOf('seeds')"
          ><NumberInput v-bind="control" v-model="form.seeds"
        /></AppField>
        <AppField v-slot="control" label="Sections" class="fill" :error="errorOf('sections')">
          <NumberInput
            v-bind="control"
            v-model="form.sections"
            :placeholder="String(campaigns.at(form.base)?.sections ?? '')"
          />
        </AppField>
      </div>
      <button class="primary" :disabled="busy || !count" @click="start">
        Run {{ count ? counted(count, 'campaign') : 'campaigns' }}
      </button>
      <button :disabled="busy" @click="reproduce">Reproduce the paper</button>
    </div>
  </AppPanel>
</template>

<style scoped>
.form {
  flex: none;
}
fieldset {
  gap: 4px;
  padding: 0;
  border: 0;
}
fieldset label {
  display: flex;
  align-items: center;
  min-height: 24px;
}
.pair {
  align-items: start;
}
</style>
