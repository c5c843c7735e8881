<script setup lang="ts">
// A recording as it was understood, with the reader's guesses open to correction.
import { computed, watch } from 'vue';
import { figure } from '../../shared/format.ts';
import type { ColumnPreview, ReadOptions, RecordingPreview } from '../../shared/recording.ts';
import { useQuery } from '../app/query.ts';
import AppField from '../ui/AppField.vue';
import AppNotice from '../ui/AppNotice.vue';
import NumberInput from '../ui/NumberInput.vue';
import SelectInput from '../ui/SelectInput.vue';
import { optionLabels, onScreen } from '../app/wording.ts';

const { path } = defineProps<{ path: string }>();
const read = defineModel<ReadOptions>('read', { required: true });
const emit = defineEmits<{ understood: [preview: RecordingPreview | undefined] }>();

const { result: preview, error, busy } = useQuery('previewRecording', () => ({ path, read: read.value }));
watch([preview, error], () => emit('understood', error.value ? undefined : preview.value));

type Choice = [value: string | number, label: string];
const plainly = (values: string[]) => values.map((value): Choice => [value, value]);
const isText = computed(() => !preview.value || preview.value.head.length > 0);

const choices = computed(() => {
  const { tables = [], columns = [], options = {} } = preview.value ?? {};
  const all: [keyof ReadOptions, Choice[], boolean][] = [
    ['table', tables.map((name, i) => [i + 1, name]), tables.length > 1],
    [
      'encoding',
      plainly([
        'utf-8',
        'utf-16le',
        'utf-16be',
        'windows-1252',
        'windows-1250',
        'windows-1251',
        'cp850',
        'shift_jis',
        'gbk',
      ]),
      isText.value,
    ],
    [
      'separator',
      [
        [',', 'comma'],
        [';', 'semicolon'],
        ['\t', 'tab'],
        ['|', 'bar'],
        ['whitespace', 'spaces'],
      ],
      isText.value,
    ],
    [
      'decimal',
      [
        ['.', 'point'],
        [',', 'comma'],
      ],
      isText.value,
    ],
    [
      'dateOrder',
      [
        ['dmy', 'day first'],
        ['mdy', 'month first'],
      ],
      columns.some(({ kind }) => kind === 'time') && isText.value,
    ],
    ['timeColumn', [['', 'none'], ...plainly(columns.map(({ name }) => name))], true],
  ];
  return all.flatMap(([key, list, shown]) => {
    const found =
      read.value[key] === undefined && (list.find(([value]) => value === options[key])?.[1] ?? options[key]);
    return shown
      ? {
          key,
          label: optionLabels[key],
          options: [[undefined, found ? `auto: ${found}` : 'auto'] as const, ...list],
        }
      : [];
  });
});
const numbers = ['namesLine', 'unitsLine', 'firstDataLine', 'samplePeriodMs'] as const;

const correct = (key: keyof ReadOptions, value: unknown) => (read.value = { ...read.value, [key]: value });
const cell = (value: ColumnPreview['values'][number]) =>
  typeof value === 'number' ? figure(value, 7) : (value ?? '–');
</script>

<template>
  <div class="stack fill" :aria-busy="busy">
    <div class="options compact">
      <AppField v-for="{ key, label, options } in choices" :key="key" v-slot="control" :label="label">
        <SelectInput
          v-bind="control"
          :options="options"
          :model-value="read[key]"
          @update:model-value="correct(key, $event)"
        />
      </AppField>
      <AppField v-for="key in numbers" :key="key" v-slot="control" :label="optionLabels[key]">
        <NumberInput
          v-bind="control"
          :model-value="read[key]"
          :placeholder="String(preview?.options[key] ?? 'auto')"
          @update:model-value="correct(key, $event)"
        />
      </AppField>
    </div>
    <AppNotice v-if="error" level="alarm">{{ error }}</AppNotice>
    <p v-else-if="!preview" class="empty">Reading…</p>
    <template v-if="preview && !error">
      <AppNotice v-if="preview.warnings.length > 0" level="warning" class="small notes" tabindex="0">{{
        onScreen(preview.warnings.join('\n'))
      }}</AppNotice>
      <div class="sheet fill" tabindex="0" role="group" aria-label="The first rows">
        <table class="small compact">
          <thead>
            <tr>
              <th v-for="column in preview.columns" :key="column.name" class="number">
                {{ column.name }}
                <div>
                  {{ column.kind === 'text' ? 'text' : column.unit ? `[${column.unit}]` : 'no unit' }}
                </div>
                <slot name="column" :column="column" />
              </th>
            </tr>
          </thead>
          <tbody>
            <tr v-for="(_, row) in preview.columns[0]?.values" :key="row">
              <td v-for="column in preview.columns" :key="column.name" class="number">
                {{ cell(column.values[row]) }}
              </td>
            </tr>
          </tbody>
        </table>
      </div>
      <p class="muted small">{{ preview.format }}, {{ preview.rows }} rows</p>
    </template>
    <details v-if="preview?.head.length" class="small">
      <summary>The file's first lines</summary>
      <ol tabindex="0">
        <li v-for="(line, i) in preview.head" :key="i">
          <code>{{ line }}</code>
        </li>
      </ol>
    </details>
  </div>
</template>

<style scoped>
.options {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(150px, 1fr));
  gap: 6px 10px;
}
.notes {
  align-items: start;
  max-height: 110px;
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
