<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import { channelLabel } from '../../../shared/settings/roles.ts';
import FieldGrid from '../form/FieldGrid.vue';
import { channelTitle, type Field } from '../form/fields.ts';
import FormPanel from '../form/FormPanel.vue';
import { draft } from '../store.ts';

const MODELLED = ['inputs', 'disturbances', 'outputs'] as const;
const WHEN_EMPTY = { inputs: undefined, disturbances: '0', outputs: 'none' };

const channels = computed(() => MODELLED.flatMap((role) => draft.value[role]));
const typing = ref(false);
watch(
  () => channels.value.some(({ lags }) => lags !== undefined),
  (typed) => (typing.value ||= typed),
  { immediate: true },
);

function haveThemFound(): void {
  for (const channel of channels.value) delete channel.lags;
  typing.value = false;
}

const fields = computed(() =>
  MODELLED.flatMap((role) =>
    draft.value[role].map((channel, i): Field => {
      const what = role === 'outputs' ? 'feedback lags' : 'lags';
      return {
        path: [role, i, 'lags'],
        label: `${channelTitle(channel, role, i)}: ${what}`,
        name: `${channelLabel(role, i)} ${what}`,
        kind: 'lags',
        placeholder: WHEN_EMPTY[role],
      };
    }),
  ),
);
</script>

<template>
  <FormPanel title="Lags">
    <template #tools>
      <button v-if="typing" class="quiet" @click="haveThemFound">Let Tiptoe find them</button>
      <button v-else class="quiet" @click="typing = true">Type them (advanced)</button>
    </template>
    <FieldGrid v-if="typing" :fields="fields" />
    <p v-else>
      Tiptoe finds dead times and settling times in the initial sections, and looks again as it goes.
    </p>
    <template v-if="typing" #hint>
      <b>Lags</b> are the samples that the outputs depend on: 0 is the present one, 3 is three samples ago.
      <b>Feedback lags</b> let the model use an output’s own past. They are used as given, with a warning if
      the samples contradict them.
    </template>
  </FormPanel>
</template>
