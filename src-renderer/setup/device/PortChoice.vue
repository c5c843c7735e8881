<script setup lang="ts">
import { RefreshCw } from '@lucide/vue';
import { computed } from 'vue';
import { useQuery } from '../../app/query.ts';
import AppField from '../../ui/AppField.vue';
import SelectInput from '../../ui/SelectInput.vue';

const address = defineModel<string>();
const { result, error, busy, refresh } = useQuery('listPorts', () => ({}));

const ports = computed(() => result.value?.ports ?? []);
const options = computed(() => [
  ['', busy.value ? 'Looking…' : ports.value.length > 0 ? 'Choose a port' : 'None found'] as const,
  ...ports.value.map(
    ({ path, description }) => [path, description ? `${path}: ${description}` : path] as const,
  ),
]);
const chosen = computed({
  get: () => ports.value.find(({ path }) => path === address.value)?.path ?? '',
  set: (path) => (address.value = path || address.value),
});
</script>

<template>
  <AppField
    v-slot="control"
    label="Serial ports"
    :hint="error ?? (ports.length > 0 ? undefined : result?.note)"
  >
    <SelectInput v-bind="control" v-model="chosen" :title="result?.note" :options="options" />
    <button class="quiet" aria-label="Refresh the port list" title="Refresh" @click="refresh">
      <RefreshCw />
    </button>
  </AppField>
</template>
