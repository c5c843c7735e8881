<script setup lang="ts">
// The linear model at a point: what it is, and its files.
import { ref } from 'vue';
import { linearFormats, matricesOf, statesInWords } from '../../shared/api/linear-model.ts';
import { figure } from '../../shared/wording/format.ts';
import { call } from '../app/client.ts';
import { useQuery } from '../app/query.ts';
import AppDialog from '../ui/AppDialog.vue';
import AppNotice from '../ui/AppNotice.vue';
import { saveAs } from './saving.ts';

const { id, name, at } = defineProps<{ id: string; name: string; at: number[] }>();
const open = ref(false);
const { result: linear, error, busy } = useQuery('linearise', () => (open.value ? { id, at } : undefined));

async function save(extension: string): Promise<void> {
  open.value = false;
  await saveAs({ title: 'Save the linear model', name: `${name} linear`, extension }, (path) =>
    call('saveLinear', { id, at, path }),
  );
}
</script>

<template>
  <button @click="open = true">Linear model…</button>
  <AppDialog v-if="open" title="The linear model at this point" :width="720" @close="open = false">
    <AppNotice v-if="error" level="alarm">{{ error }}</AppNotice>
    <p v-else-if="busy || !linear" aria-busy="true">Working out the linear model…</p>
    <template v-else>
      <p>It has {{ statesInWords(linear) }}.</p>
      <p class="small muted">
        x(k + 1) = A x(k) + B u(k) and y(k) = C x(k) + D u(k), in changes from the point of rest, with the
        dead times among the states. u is {{ linear.inputs.join(', ') }}; y is
        {{ linear.outputs.join(', ') }}.
        <template v-if="linear.disturbances.length > 0"
          >Bd and Dd are for {{ linear.disturbances.join(', ') }}.</template
        >
      </p>
      <AppNotice v-if="linear.warnings.length > 0" level="warning" class="small">{{
        linear.warnings.join('\n')
      }}</AppNotice>
      <div class="row wrap matrices" tabindex="0" role="group" aria-label="Matrices">
        <table v-for="[label, rows] in matricesOf(linear)" :key="label" class="small">
          <caption>
            {{
              label
            }}
          </caption>
          <tbody>
            <tr v-for="(row, r) in rows" :key="r">
              <td v-for="(value, c) in row" :key="c" class="number">{{ figure(value) }}</td>
            </tr>
          </tbody>
        </table>
      </div>
    </template>
    <template #actions>
      <button
        v-for="(label, extension) in linearFormats"
        :key="extension"
        :disabled="busy || !!error"
        @click="save(extension)"
      >
        Save {{ label }}…
      </button>
    </template>
  </AppDialog>
</template>

<style scoped>
.matrices {
  align-items: start;
  gap: 8px 24px;
  max-height: 260px;
  overflow: auto;
}
table {
  width: auto;
}
caption {
  font-weight: 600;
  text-align: left;
}
</style>
