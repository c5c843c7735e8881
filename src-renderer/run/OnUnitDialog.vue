<script setup lang="ts">
// Sets up the verification of a model on another unit than the one that it was learned on.
import { computed, ref, shallowRef } from 'vue';
import { messageOf } from '../../shared/basics/errors.ts';
import { CYCLE_SAMPLES, type ProfileSource } from '../../shared/figures/cycle.ts';
import { onItsOwn, SECTIONS_FIRST, unitRequestSchema } from '../../shared/figures/next-unit.ts';
import type { Campaign } from '../../shared/settings/campaign.ts';
import { targetsInWords } from '../../shared/wording/verdict.ts';
import { benchText } from '../../shared/wording/words.ts';
import { onScreen } from '../../shared/wording/on-screen.ts';
import { call } from '../app/client.ts';
import { pickPath } from '../app/files.ts';
import { useQuery } from '../app/query.ts';
import RecordingDialog from '../models/RecordingDialog.vue';
import { baseName, pickRecording } from '../models/recordings.ts';
import AppDialog from '../ui/AppDialog.vue';
import AppField from '../ui/AppField.vue';
import AppNotice from '../ui/AppNotice.vue';
import NumberInput from '../ui/NumberInput.vue';
import TextInput from '../ui/TextInput.vue';
import { useLaunch } from './launch.ts';

/** `id` and `name` are the model's. `own` are the settings that it was learned with. */
const { id, name, own = undefined } = defineProps<{ id: string; name: string; own?: Campaign }>();
const emit = defineEmits<{ close: [] }>();

const { busy, refusal, go } = useLaunch(() => emit('close'));
// The next unit is often mounted on the same bench. The first one's serial number is not its.
const settings = shallowRef<Campaign | undefined>(own && { ...own, meta: undefined });
const origin = ref(`Those of “${name}”`);
const [unit, serial] = [ref<string>(), ref<string>()];
const [typedSamples, typedSections] = [ref<number | string>(), ref<number | string>()];
const matching = ref<string | null>(null);
const profile = shallowRef<ProfileSource>();

const { shape } = unitRequestSchema;
const samples = computed(() => shape.samples.safeParse(profile.value ? undefined : typedSamples.value));
const sections = computed(() => shape.sections.safeParse(typedSections.value));
const {
  result,
  error,
  busy: checking,
} = useQuery(
  'checkUnit',
  () => settings.value && { id, campaign: settings.value, samples: samples.value.data, ...profile.value },
);
const preview = computed(() => (error.value ? undefined : result.value));
const nameError = computed(() => (unit.value === name ? 'Must differ from the first unit’s' : undefined));
const ready = computed(
  () =>
    unit.value &&
    !nameError.value &&
    preview.value &&
    !checking.value &&
    samples.value.success &&
    sections.value.success,
);

async function chooseSettings(): Promise<void> {
  const path = await pickPath({ kind: 'open', title: 'The other unit’s settings', extensions: ['json'] });
  if (!path) return;
  try {
    const loaded = await call('loadSettings', { path });
    [settings.value, origin.value, refusal.value] = [loaded, baseName(path), undefined];
    if (loaded.name !== name) unit.value ??= loaded.name;
    serial.value ??= loaded.meta?.serial;
  } catch (failure) {
    refusal.value = onScreen(messageOf(failure));
  }
}

const chooseProfile = async () => (matching.value = await pickRecording());

function run(): void {
  if (!ready.value || busy.value) return;
  const texts = Object.entries({ ...settings.value!.meta, serial: serial.value }).filter(([, text]) => text);
  const meta = texts.length > 0 ? (Object.fromEntries(texts) as Campaign['meta']) : undefined;
  void go({
    campaign: onItsOwn({ ...settings.value!, name: unit.value!, meta }),
    foreign: { id, name },
    verify: {
      sections: sections.value.data ?? SECTIONS_FIRST,
      ...(profile.value ? { profile: profile.value } : { samples: preview.value!.samples }),
    },
  });
}
</script>

<template>
  <RecordingDialog
    v-if="matching && settings"
    :path="matching"
    :channels="settings.inputs"
    action="Use the profile"
    @close="matching = null"
    @matched="[profile, matching] = [$event, null]"
  />
  <AppDialog v-else :title="`Verify “${name}” on another unit`" :width="640" @close="emit('close')">
    <p>
      This model says nothing of where another unit is safe. So Tiptoe first learns that unit from its start
      region outwards, then drives a cycle and compares it with the model. The result is kept as a new
      campaign.
    </p>
    <dl v-if="settings" class="facts left">
      <dt>Settings</dt>
      <dd>{{ origin }}</dd>
      <dt>Bench</dt>
      <dd>{{ benchText(settings) }}</dd>
      <template v-if="profile">
        <dt>Profile</dt>
        <dd>{{ baseName(profile.path) }}. Parts that prove to be at risk on this unit are left out.</dd>
      </template>
    </dl>
    <p>{{ settings ? targetsInWords(settings) : 'Choose the settings of that unit’s bench.' }}</p>
    <div class="fields">
      <AppField v-slot="control" label="Name of the unit" :error="nameError">
        <TextInput v-bind="control" v-model="unit" />
      </AppField>
      <AppField v-slot="control" label="Serial number (optional)">
        <TextInput v-bind="control" v-model="serial" />
      </AppField>
      <AppField
        v-slot="control"
        label="Sections to learn it first"
        hint="More let the cycle reach further."
        :error="sections.success ? undefined : 'Must be a whole number, at least 1'"
      >
        <NumberInput v-bind="control" v-model="typedSections" :placeholder="String(SECTIONS_FIRST)" />
      </AppField>
      <AppField
        v-if="!profile"
        v-slot="control"
        label="Length of the cycle"
        unit="samples"
        :error="
          samples.success
            ? undefined
            : `Must be a whole number from ${CYCLE_SAMPLES.least} to ${CYCLE_SAMPLES.most}`
        "
      >
        <NumberInput v-bind="control" v-model="typedSamples" :placeholder="String(preview?.samples ?? '')" />
      </AppField>
    </div>
    <AppNotice v-if="refusal ?? error" level="alarm">{{ refusal ?? error }}</AppNotice>
    <AppNotice v-else-if="preview?.notes.length" level="warning" class="small">{{
      onScreen(preview.notes.join('\n'))
    }}</AppNotice>
    <template #actions>
      <button :class="{ primary: !settings }" @click="chooseSettings">Choose settings…</button>
      <button v-if="profile" @click="profile = undefined">Use Tiptoe’s cycle</button>
      <button v-else :disabled="!settings" @click="chooseProfile">Use my own profile…</button>
      <button class="primary" :disabled="!ready" :aria-busy="busy" @click="run">
        Start the verification
      </button>
    </template>
  </AppDialog>
</template>

<style scoped>
.fields {
  display: grid;
  grid-template-columns: 1fr 1fr;
  gap: 8px 12px;
}
</style>
