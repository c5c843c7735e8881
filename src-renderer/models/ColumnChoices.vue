<script setup lang="ts">
// Which of a recording's columns holds each channel. A column of the channel's own name is taken unasked.
import { computed, watch } from 'vue';
import type { RecordingPreview } from '../../shared/recording.ts';
import { axisTitle } from '../../shared/words.ts';
import AppField from '../ui/AppField.vue';
import SelectInput from '../ui/SelectInput.vue';

const { channels, preview = undefined } = defineProps<{
  channels: { name: string; unit?: string }[];
  preview?: RecordingPreview;
}>();
const map = defineModel<Record<string, string>>({ required: true });

const columns = computed(() => preview?.columns.filter(({ kind }) => kind !== 'text') ?? []);
const options = computed(() => columns.value.map((column) => [column.name, axisTitle(column)] as const));

watch(columns, () => {
  const present = (name: string) => columns.value.some((column) => column.name === name);
  map.value = Object.fromEntries(
    channels.flatMap(({ name }) =>
      [map.value[name], name]
        .filter(present)
        .slice(0, 1)
        .map((column) => [name, column]),
    ),
  );
});

function clash({ name, unit }: (typeof channels)[number]): string | undefined {
  const theirs = columns.value.find((column) => column.name === map.value[name])?.unit;
  return unit && theirs && unit !== theirs ? `The file has this in ${theirs}.` : undefined;
}
</script>

<template>
  <AppField
    v-for="channel in channels"
    :key="channel.name"
    v-slot="control"
    :label="`Column for ${axisTitle(channel)}`"
    :error="clash(channel)"
  >
    <SelectInput v-bind="control" v-model="map[channel.name]" :options="options" />
  </AppField>
</template>
