<script setup lang="ts">
import { computed } from 'vue';
import { excess, hasLimit } from '../../shared/rig/limits.ts';
import type { Campaign } from '../../shared/settings/campaign.ts';
import { figure, quantity } from '../../shared/wording/format.ts';
import type { SectionView } from '../../shared/api/views.ts';
import AppPanel from '../ui/AppPanel.vue';
import { chanceSafe, kindLabels } from '../../shared/wording/words.ts';
import { reasonFor } from './reasons.ts';

const { campaign, section } = defineProps<{ campaign: Campaign; section: SectionView }>();

const title = computed(() =>
  section.kind === 'explore' ? `Section ${section.explored}` : kindLabels[section.kind],
);
const margins = computed(() =>
  campaign.outputs.flatMap((output, j) => {
    if (!hasLimit(output) || section.worst[j] === undefined) return [];
    const beyond = excess(output, section.worst[j]);
    return {
      name: output.name,
      beyond: beyond > 0,
      text: `${quantity(Math.abs(beyond), output.unit, 3)} ${beyond > 0 ? 'beyond' : 'margin'}`,
    };
  }),
);
</script>

<template>
  <AppPanel :title="title" scroll>
    <div class="stack small">
      <p>{{ reasonFor(section) }}</p>
      <dl class="facts">
        <dt>Time</dt>
        <dd>
          {{ section.from.toFixed(1) }} to {{ section.to.toFixed(1) }} s{{
            section.interrupted ? ', interrupted' : ''
          }}
        </dd>
        <template v-if="section.plan">
          <dt>Chance it is safe</dt>
          <dd>{{ chanceSafe(section.plan.risk) }}</dd>
          <dt>Information</dt>
          <dd>
            {{
              figure(
                section.plan.information.reduce((a, b) => a + b),
                3,
              )
            }}
            nat
          </dd>
          <dt>Planning took</dt>
          <dd>{{ section.plan.planningMs.toFixed(0) }} ms</dd>
        </template>
        <template v-for="{ name, beyond, text } in margins" :key="name">
          <dt class="clip" :title="name">{{ name }}</dt>
          <dd :class="{ alarm: beyond }">{{ text }}</dd>
        </template>
      </dl>
    </div>
  </AppPanel>
</template>

<style scoped>
.facts {
  grid-template-columns: minmax(64px, 1fr) auto;
}
</style>
