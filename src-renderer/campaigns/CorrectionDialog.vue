<script setup lang="ts">
import { computed, ref } from 'vue';
import { correctablesOf, isSame, valueIn, withChanges } from '../../shared/api/corrections.ts';
import { messageOf } from '../../shared/basics/errors.ts';
import { campaignSchema } from '../../shared/settings/campaign.ts';
import { check } from '../../shared/settings/problems.ts';
import { onScreen } from '../../shared/wording/on-screen.ts';
import { call, request } from '../app/client.ts';
import { inform } from '../app/messages.ts';
import { askAgainAbout } from '../app/query.ts';
import AppDialog from '../ui/AppDialog.vue';
import AppField from '../ui/AppField.vue';
import AppNotice from '../ui/AppNotice.vue';
import { metaOf, problemIn } from '../ui/meta-rows.ts';
import MetaFields from '../ui/MetaFields.vue';
import TextInput from '../ui/TextInput.vue';
import type { Correcting } from './correcting.ts';
import SettingsFields from './SettingsFields.vue';

const form = defineModel<Correcting>({ required: true });
const emit = defineEmits<{ close: [] }>();

const WORDS = {
  name: { title: 'Rename', action: 'Save the name' },
  labels: { title: 'Labels of', action: 'Save labels' },
  settings: { title: 'Settings of', action: 'Save settings' },
};

const changes = computed(() => {
  const { about, seen, typed, labels } = form.value;
  const wanted = about === 'labels' ? { ...typed, meta: metaOf(labels) } : typed;
  return correctablesOf(seen)
    .map((field) => ({ key: field.key, from: valueIn(seen, field), to: wanted[field.key] }))
    .filter(({ from, to }) => !isSame(from, to));
});
const problems = computed(() => check(campaignSchema, withChanges(form.value.seen, changes.value)).problems);
const ready = computed(() => problems.value.length === 0 && !problemIn(form.value.labels));
const refusal = ref<string>();

/** What was changed elsewhere shows in the fields that were left alone, and what was typed stays. */
async function catchUp(): Promise<void> {
  const now = await request('storedSettings', { id: form.value.id });
  for (const field of correctablesOf(now))
    if (!changes.value.some(({ key }) => key === field.key))
      form.value.typed[field.key] = valueIn(now, field);
  form.value.seen = now;
}

async function save(): Promise<void> {
  if (!ready.value) return;
  const { id, about } = form.value;
  refusal.value = undefined;
  try {
    await call('correctCampaign', { id, changes: changes.value });
  } catch (failure) {
    // The refusal says all that there is to say.
    await catchUp().catch(() => {});
    refusal.value = onScreen(messageOf(failure));
    return;
  }
  askAgainAbout(id);
  if (about === 'settings') inform('The settings are saved. They hold from the next run on.');
  emit('close');
}
</script>

<template>
  <AppDialog
    :title="`${WORDS[form.about].title} “${form.seen.name}”`"
    :width="form.about === 'settings' ? 980 : undefined"
    @close="emit('close')"
  >
    <template v-if="form.about === 'name'">
      <AppField v-slot="control" label="Name" :error="problems[0]?.message">
        <TextInput v-bind="control" v-model="form.typed.name as string" @keydown.enter="save" />
      </AppField>
      <p class="muted">
        The model, the report and later exports get the new name. The folder keeps its own, and the journal
        the old one.
      </p>
    </template>
    <template v-else-if="form.about === 'labels'">
      <MetaFields v-model="form.labels" />
      <p class="muted">
        The model, the report and later exports get the new labels. The journal keeps the old ones too.
      </p>
    </template>
    <template v-else>
      <p class="muted">
        Changes hold from the next run on, and the journal records them. Earlier verdicts and violations stay
        as they were. The model keeps the old limits until you run more sections.
      </p>
      <SettingsFields v-model="form.typed" :campaign="form.seen" :problems="problems" />
    </template>
    <AppNotice v-if="refusal" level="alarm">{{ refusal }}</AppNotice>
    <template #actions>
      <span v-if="!ready" class="alarm small">Mend what is marked first.</span>
      <button class="primary" :disabled="!ready" @click="save">{{ WORDS[form.about].action }}</button>
    </template>
  </AppDialog>
</template>
