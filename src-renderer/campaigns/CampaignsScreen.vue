<script setup lang="ts">
import { FlaskConical, FolderOpen, Plus } from '@lucide/vue';
import { computed, ref, watch } from 'vue';
import { call } from '../app/client.ts';
import { pickPath } from '../app/files.ts';
import { useQuery } from '../app/query.ts';
import { matches } from '../app/search.ts';
import { review, screen } from '../app/state.ts';
import AppDialog from '../ui/AppDialog.vue';
import AppNotice from '../ui/AppNotice.vue';
import AppPanel from '../ui/AppPanel.vue';
import StatusBadge from '../ui/StatusBadge.vue';
import { metaInWords } from '../../shared/wording/origin.ts';
import { benchText, dateText, statusLabels } from '../../shared/wording/words.ts';
import { foreignResult } from '../../shared/wording/verdict.ts';
import CampaignDetails from './CampaignDetails.vue';
import ExampleCards from './ExampleCards.vue';
import { notesOf, settleNotes } from './notes.ts';
import { errorOf, peakOf, sectionsOf, violationsOf } from '../../shared/wording/key-figures.ts';

const {
  result: cards,
  error,
  refresh,
} = useQuery(
  'listCampaigns',
  () => ({}),
  () => 2000,
);
const search = ref('');
const chosenId = ref<string>();
const ticked = ref<string[]>([]);
const showsExamples = ref(false);
/** The campaign that is being worked on stays listed until the search changes, whatever becomes of its texts. */
const inHand = ref<string>();
watch(search, () => (inHand.value = undefined));
watch(cards, settleNotes);

const shown = computed(() =>
  (cards.value ?? []).filter((card) => {
    const { id, name, status, campaign } = card;
    const about = campaign ? [metaInWords(campaign.meta), campaign.method, benchText(campaign)] : [];
    return (
      id === inHand.value || matches(search.value, [name, notesOf(card), statusLabels[status], ...about])
    );
  }),
);
const chosen = computed(() => shown.value.find(({ id }) => id === chosenId.value) ?? shown.value.at(0));
const compared = computed(() => ticked.value.filter((id) => cards.value?.some((card) => card.id === id)));

async function openFolder(): Promise<void> {
  const path = await pickPath({ kind: 'folder', title: "Open a campaign's folder" });
  if (!path) return;
  chosenId.value = (await call('addCampaign', { path })).id;
  search.value = '';
  await refresh();
}
</script>

<template>
  <div class="screen">
    <div class="row">
      <h1>Campaigns</h1>
      <input
        v-if="cards?.length"
        v-model="search"
        type="search"
        placeholder="Search names, labels, notes, status"
        aria-label="Search"
        class="search"
      />
      <span class="push" />
      <button
        v-if="cards?.length"
        :disabled="compared.length < 2"
        title="Tick two or more campaigns"
        @click="review(...compared)"
      >
        Compare
      </button>
      <button v-if="cards?.length" @click="showsExamples = true"><FlaskConical /> Examples…</button>
      <button @click="openFolder"><FolderOpen /> Open a folder…</button>
      <button @click="screen = 'setup'"><Plus /> New campaign</button>
    </div>
    <AppNotice v-if="error" level="alarm">{{ error }}</AppNotice>
    <div v-if="cards?.length === 0" class="empty">
      <h2 class="welcome">No campaigns yet</h2>
      <ExampleCards />
    </div>
    <div v-else-if="cards" class="columns fill">
      <AppPanel :title="`${shown.length} of ${cards.length}`" flush scroll class="list">
        <table>
          <thead>
            <tr>
              <th><span class="unseen">Compare</span></th>
              <th>Name</th>
              <th>Status</th>
              <th>Started</th>
              <th
                v-for="label in ['Sections', 'Violations', 'Peak', 'One-step error']"
                :key="label"
                class="number"
              >
                {{ label }}
              </th>
            </tr>
          </thead>
          <tbody>
            <tr
              v-for="card in shown"
              :key="card.id"
              :class="{ chosen: card === chosen }"
              @click="chosenId = card.id"
              @dblclick="card.problem || review(card.id)"
            >
              <td>
                <input
                  v-model="ticked"
                  type="checkbox"
                  @click.stop
                  @dblclick.stop
                  :value="card.id"
                  :disabled="!!card.problem"
                  :aria-label="`Compare ${card.name}`"
                />
              </td>
              <th scope="row">
                <button class="link" :aria-pressed="card === chosen">{{ card.name }}</button>
                <p
                  v-if="card.campaign?.meta"
                  class="muted small clip"
                  :title="metaInWords(card.campaign.meta)"
                >
                  {{ metaInWords(card.campaign.meta) }}
                </p>
                <p v-if="card.figures?.foreign" class="muted small">
                  {{ foreignResult(card.figures.foreign) }}
                </p>
                <p v-if="notesOf(card)" class="muted small clip">{{ notesOf(card) }}</p>
              </th>
              <td><StatusBadge :status="card.status" /></td>
              <td class="date">{{ dateText(card.figures?.startedAt) }}</td>
              <td v-for="(cell, i) in [sectionsOf, violationsOf, peakOf, errorOf]" :key="i" class="number">
                {{ cell(card) }}
              </td>
            </tr>
          </tbody>
        </table>
        <p v-if="shown.length === 0" class="muted none">No campaign matches “{{ search }}”.</p>
      </AppPanel>
      <CampaignDetails
        v-if="chosen"
        :key="chosen.id"
        :card="chosen"
        @changed="refresh"
        @focusin="chosenId = inHand = chosen.id"
      />
    </div>
    <AppDialog v-if="showsExamples" title="Examples" :width="980" @close="showsExamples = false"
      ><ExampleCards
    /></AppDialog>
  </div>
</template>

<style scoped>
.search {
  width: 260px;
  margin-left: 12px;
}
.welcome {
  color: var(--ink);
  font-size: 18px;
}
.columns {
  display: grid;
  grid-template: minmax(0, 1fr) / minmax(0, 1fr) clamp(340px, 31%, 440px);
  gap: 6px;
}
tbody tr {
  cursor: pointer;
}
td:first-child {
  width: 1px;
  padding-right: 0;
}
.chosen {
  background: var(--raised);
  box-shadow: inset 3px 0 var(--ink);
}
/* The name takes the room that the other columns leave. */
tbody th {
  width: 100%;
  max-width: 0;
  overflow-wrap: anywhere;
}
.date {
  white-space: nowrap;
}
.list {
  container-type: inline-size;
}
/* The last two columns are in the details too. */
@container (width < 840px) {
  tr > :nth-last-child(-n + 2) {
    display: none;
  }
  th,
  td {
    padding-inline: 6px;
  }
}
.none {
  padding: 12px;
}
</style>
