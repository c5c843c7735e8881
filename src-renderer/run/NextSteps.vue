<script setup lang="ts">
// What can be run on a campaign whose run is over.
import { BadgeCheck, Play, Plus } from '@lucide/vue';
import { computed } from 'vue';
import type { Campaign } from '../../shared/settings/campaign.ts';
import { whyNotVerifiable } from '../../shared/figures/going-on.ts';
import type { Figures } from '../../shared/figures/tally.ts';
import { remedyFor } from '../../shared/wording/alarms.ts';
import { running } from '../app/state.ts';
import { ask, launch } from './launch.ts';
import OnUnitButton from './OnUnitButton.vue';

/** A `brief` row has no room for what does not concern this unit. */
const { id, campaign, figures } = defineProps<{
  id: string;
  campaign: Campaign;
  figures: Figures;
  brief?: boolean;
}>();
const subject = computed(() => ({ id, campaign, figures }));
</script>

<template>
  <template v-if="!figures.manual">
    <button
      v-if="figures.learningEnded?.outcome === 'finished'"
      :disabled="running"
      @click="ask('more', subject)"
    >
      <Plus /> Run more sections…
    </button>
    <button
      v-else
      :disabled="running"
      @click="launch({ campaign, resumeId: id, unsafeStart: figures.unsafeStart })"
    >
      <Play /> Resume
    </button>
    <button
      v-if="remedyFor(figures.alarm?.code).rigMayHaveChanged"
      :disabled="running"
      @click="launch({ campaign, resumeId: id, rigChanged: true })"
    >
      <Play /> Resume as a changed rig
    </button>
    <button v-if="!whyNotVerifiable(figures)" :disabled="running" @click="ask('verify', subject)">
      <BadgeCheck /> Verify…
    </button>
    <OnUnitButton
      v-if="!brief && !whyNotVerifiable(figures)"
      :id="id"
      :name="campaign.name"
      :campaign="campaign"
    />
  </template>
</template>
