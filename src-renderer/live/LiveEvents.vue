<script setup lang="ts">
// From the journal, so that nothing is lost however long the run is, or how often it was resumed.
import type { LiveView } from '../../shared/api/views.ts';
import { useQuery } from '../app/query.ts';
import AppPanel from '../ui/AppPanel.vue';
import EventList from '../ui/EventList.vue';

const { view } = defineProps<{ view: LiveView }>();
const { result, error } = useQuery(
  'timeline',
  () => ({ id: view.id, last: 0 }),
  () => view.state !== 'ended' && 500,
);
</script>

<template>
  <AppPanel title="Violations and events" scroll>
    <!-- If the disk has failed, the run itself still knows the latest. -->
    <EventList
      :events="error || view.figures.alarm?.code === 'disk' ? view.events : (result?.events ?? [])"
    />
  </AppPanel>
</template>
