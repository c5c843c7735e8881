<script setup lang="ts">
// What the model says of the rig about one point: its responses, or its steady state over two inputs.
import { computed, toRef } from 'vue';
import { usualPoint } from '../../shared/api/description.ts';
import type { ModelView } from '../../shared/api/model-view.ts';
import { Domain } from '../../shared/rig/domain.ts';
import AppPanel from '../ui/AppPanel.vue';
import PointFields from '../ui/PointFields.vue';
import { kept, keyOf } from './kept.ts';
import LinearButton from './LinearButton.vue';
import ResponseBoard from './ResponseBoard.vue';
import SteadyPanel from './SteadyPanel.vue';

const { id, model } = defineProps<{ id: string; model: ModelView; steady: boolean }>();
const output = defineModel<number>('output', { required: true });
const at = toRef(kept(keyOf(id, model, 'point'), { at: usualPoint(model.inputs) }).value, 'at');
const allowed = computed(() => new Domain(model).inEnvelope(at.value));
</script>

<template>
  <AppPanel title="Where the inputs rest, in the model. This moves nothing." class="point">
    <template v-if="!steady" #tools><LinearButton :id="id" :name="model.name" :at="at" /></template>
    <PointFields v-model="at" :fields="model.inputs" />
    <p v-if="steady && !allowed" class="warning small" role="status">
      This point is outside the envelope, where the model has seen nothing.
    </p>
  </AppPanel>
  <SteadyPanel v-if="steady" :id="id" :model="model" :output="output" :at="at" />
  <ResponseBoard v-else :id="id" v-model:output="output" :model="model" :at="at" />
</template>

<style scoped>
.point {
  flex: none;
}
</style>
