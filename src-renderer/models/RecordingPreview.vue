<script setup lang="ts">
// A recording as it was understood, with a search among its channels and a plot of one.
import { computed, onBeforeUnmount, ref, watch } from 'vue';
import { counted, figure } from '../../shared/wording/format.ts';
import type { ColumnPreview, RecordingPreview } from '../../shared/api/recording.ts';
import type { ReadOptions } from '../../shared/settings/read-options.ts';
import { onScreen } from '../../shared/wording/on-screen.ts';
import { call } from '../app/client.ts';
import { useQuery } from '../app/query.ts';
import { reading } from '../app/state.ts';
import AppNotice from '../ui/AppNotice.vue';
import ProgressBar from '../ui/ProgressBar.vue';
import ChannelPlot from './ChannelPlot.vue';
import ReadChoices from './ReadChoices.vue';
import { found } from './recordings.ts';

const MOST_SHOWN = 40;

const { path } = defineProps<{ path: string }>();
const read = defineModel<ReadOptions>('read', { required: true });
const search = defineModel<string>('search', { default: '' });
const emit = defineEmits<{ understood: [preview: RecordingPreview | undefined] }>();

const { result, error, busy, refresh } = useQuery('previewRecording', () => ({ path, read: read.value }));
const preview = computed(() => (error.value ? undefined : (result.value ?? undefined)));
watch(preview, () => emit('understood', preview.value));

const close = () => call('closeRecording');
// Before the next preview asks for its file, which this would cancel.
onBeforeUnmount(close);

const matches = computed(() => found(preview.value?.columns ?? [], search.value));
const shown = computed(() => matches.value.slice(0, MOST_SHOWN));
const height = computed(() => Math.max(0, ...shown.value.map(({ values }) => values.length)));

const clicked = ref<string>();
const plotted = computed(() => {
  const channels = shown.value.filter(({ kind, values }) => kind === 'number' && values.length > 0);
  const first = channels.find(({ values }) => values.some((value) => value !== null)) ?? channels.at(0);
  return (channels.find(({ name }) => name === clicked.value) ?? first)?.name;
});

const tally = computed(() => {
  const [all, count] = [counted(preview.value?.columns.length ?? 0, 'column'), matches.value.length];
  const words = search.value.trim() ? `${count} of ${all}` : all;
  return count > MOST_SHOWN ? `${words}; the first ${MOST_SHOWN} are shown` : words;
});

const cell = (value: ColumnPreview['values'][number] | undefined) =>
  typeof value === 'number' ? figure(value, 7) : value === undefined ? '' : (value ?? '–');
</script>

<template>
  <div class="stack fill" :aria-busy="busy && !reading">
    <ReadChoices v-model="read" :preview="result ?? undefined" :search="search" />
    <AppNotice v-if="error" level="alarm">{{ error }}</AppNotice>
    <AppNotice v-if="busy && (reading || !result)" level="info">
      {{ reading?.doing ?? 'Reading…' }}
      <template #actions>
        <ProgressBar v-if="reading" :share="reading.share" label="Progress of reading" />
        <button @click="close">Cancel reading</button>
      </template>
    </AppNotice>
    <AppNotice v-else-if="result === null && !error" level="info">
      Reading was cancelled.
      <template #actions><button @click="refresh">Read again</button></template>
    </AppNotice>
    <template v-if="preview">
      <AppNotice v-if="preview.warnings.length > 0" level="warning" class="small notes" tabindex="0">{{
        onScreen(preview.warnings.join('\n'))
      }}</AppNotice>
      <div class="row">
        <input v-model="search" type="search" aria-label="Find a channel" placeholder="Find a channel" />
        <p class="muted small" role="status">{{ preview.format }}, {{ preview.rows }} rows, {{ tally }}</p>
      </div>
      <div class="sheet fill" tabindex="0" role="group" aria-label="The first rows">
        <p v-if="shown.length === 0" class="empty">No column has that in its name, unit or group.</p>
        <table v-else class="small compact">
          <thead>
            <tr>
              <th v-for="column in shown" :key="column.name" class="number">
                <button
                  v-if="column.kind === 'number'"
                  class="quiet"
                  :aria-pressed="column.name === plotted"
                  :title="`Plot ${column.name}`"
                  @click="clicked = column.name"
                >
                  {{ column.name }}
                </button>
                <p v-else>{{ column.name }}</p>
                <div>
                  {{ column.kind === 'text' ? 'text' : column.unit ? `[${column.unit}]` : 'no unit' }}
                </div>
                <div v-if="column.rows !== undefined" :title="column.group">
                  {{
                    column.samplePeriodMs
                      ? `every ${figure(column.samplePeriodMs)} ms`
                      : counted(column.rows, 'row')
                  }}
                </div>
                <slot name="column" :column="column" />
              </th>
            </tr>
          </thead>
          <tbody>
            <tr v-for="row in height" :key="row">
              <td v-for="column in shown" :key="column.name" class="number">
                {{ cell(column.values[row - 1]) }}
              </td>
            </tr>
          </tbody>
        </table>
      </div>
      <ChannelPlot v-if="plotted && !busy" :path="path" :read="read" :name="plotted" @cancel="close" />
    </template>
    <details v-if="result?.head.length" class="small">
      <summary>The file's first lines</summary>
      <ol tabindex="0">
        <li v-for="(line, i) in result.head" :key="i">
          <code>{{ line }}</code>
        </li>
      </ol>
    </details>
  </div>
</template>

<style scoped>
.notes {
  align-items: start;
  flex-shrink: 0;
  max-height: 72px;
  overflow: auto;
}
.sheet {
  min-height: 130px;
  overflow: auto;
  border: 1px solid var(--line);
}
.sheet th {
  color: var(--ink);
  vertical-align: top;
}
.sheet th p,
.sheet th button {
  min-height: 0;
  padding: 2px 0;
  border: 0;
  color: inherit;
  font: inherit;
}
.sheet th button {
  text-decoration: underline dotted;
  text-underline-offset: 3px;
}
.sheet th button[aria-pressed='true'] {
  text-decoration: underline 2px var(--model);
}
input[type='search'] {
  width: 240px;
}
.sheet th div {
  color: var(--muted);
  font-weight: 400;
}
td {
  padding-block: 2px;
}
ol {
  max-height: 160px;
  overflow: auto;
  color: var(--muted);
  white-space: pre;
}
</style>
