<script setup lang="ts">
import { computed, watch } from 'vue';
import type { ModelCard } from '../../shared/api/model-view.ts';
import { useQuery } from '../app/query.ts';
import { job } from '../app/state.ts';
import NextSteps from '../run/NextSteps.vue';
import OnUnitButton from '../run/OnUnitButton.vue';
import AppNotice from '../ui/AppNotice.vue';
import ExportButton from './ExportButton.vue';
import { resultKeyOf } from './kept.ts';
import ModelActions from './ModelActions.vue';
import ModelViews from './ModelViews.vue';
import { tasks } from './tasks.ts';
import ValidateButton from './ValidateButton.vue';

const { card } = defineProps<{ card: ModelCard }>();
const emit = defineEmits<{ changed: [] }>();

const { result, error, refresh } = useQuery('model', () => ({ id: card.id }));
const model = computed(() => result.value && { ...result.value, name: card.name });
// A validation adds to the model, whichever window asked for it.
watch(job, (now) => {
  if (!now && (tasks.value.running ?? tasks.value.ended)?.kind !== 'sweep') void refresh();
});

const { result: timeline } = useQuery('timeline', () =>
  card.origin === 'campaign' ? { id: card.id, last: 0 } : undefined,
);
/** The campaign, while something can be run on it. */
const subject = computed(() =>
  timeline.value && timeline.value.status !== 'running'
    ? { id: card.id, campaign: timeline.value.campaign, figures: timeline.value.figures }
    : undefined,
);
</script>

<template>
  <div class="row wrap head">
    <div class="row title">
      <h2 class="clip" :title="card.name">{{ card.name }}</h2>
      <ModelActions v-if="card.origin === 'file'" :card="card" @changed="emit('changed')" />
    </div>
    <NextSteps v-if="subject" v-bind="subject" brief />
    <template v-if="model">
      <ValidateButton
        :id="card.id"
        :key="resultKeyOf(card.id, model, 'validation')"
        :name="card.name"
        :model="model"
      />
      <div class="row">
        <ExportButton :id="card.id" :name="card.name" :has-samples="card.origin === 'campaign'" />
      </div>
    </template>
  </div>
  <AppNotice v-if="error" level="alarm">{{ error }}</AppNotice>
  <p v-else-if="!model" class="empty" aria-busy="true">Reading the model…</p>
  <ModelViews
    v-if="model"
    :id="card.id"
    :key="resultKeyOf(card.id, model, 'views')"
    :model="model"
    :subject="subject"
  >
    <OnUnitButton
      v-if="!card.foreign?.alone"
      :id="card.id"
      :name="card.name"
      :campaign="timeline?.campaign"
    />
  </ModelViews>
</template>

<style scoped>
.head {
  justify-content: end;
  row-gap: 6px;
}
.title {
  flex: 1 1 240px;
  min-width: 0;
}
h2 {
  font-size: 15px;
}
</style>
