<script setup lang="ts">
// The reader's guesses, open to correction.
import { computed } from 'vue';
import type { RecordingPreview } from '../../shared/api/recording.ts';
import type { ReadOptions } from '../../shared/settings/read-options.ts';
import { optionLabels } from '../../shared/wording/labels.ts';
import AppField from '../ui/AppField.vue';
import NumberInput from '../ui/NumberInput.vue';
import SelectInput from '../ui/SelectInput.vue';
import { offered } from './recordings.ts';

const { preview = undefined, search } = defineProps<{ preview?: RecordingPreview; search: string }>();
const read = defineModel<ReadOptions>({ required: true });

type Choice = [value: string | number, label: string];
const plainly = (values: string[]) => values.map((value): Choice => [value, value]);
const isText = computed(() => !preview || preview.head.length > 0);

const choices = computed(() => {
  const { tables = [], columns = [], options = {} } = preview ?? {};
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
    [
      'timeColumn',
      [
        ['', 'none'],
        ...plainly(
          offered(
            columns,
            search,
            (column) => column.kind === 'time' || column.name === read.value.timeColumn,
          ).map(({ name }) => name),
        ),
      ],
      true,
    ],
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
const hasLines = computed(() => isText.value || preview?.format === 'xlsx');
const numbers = computed(() => [
  ...(hasLines.value ? (['namesLine', 'unitsLine', 'firstDataLine'] as const) : []),
  'samplePeriodMs' as const,
]);

const correct = (key: keyof ReadOptions, value: unknown) => (read.value = { ...read.value, [key]: value });
</script>

<template>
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
</template>

<style scoped>
.options {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(150px, 1fr));
  gap: 6px 10px;
}
</style>
