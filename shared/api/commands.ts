// The one API that every host offers. Inputs are schemas, because the main process checks whatever it is sent.
import * as z from 'zod';
import type { Estimate } from '../figures/advice.ts';
import { benchSchema, deviceSchema } from '../settings/bench/schema.ts';
import { opcUaSchema, type OpcUaSettings } from '../settings/bench/signals.ts';
import { campaignSchema, startSchema, type Campaign } from '../settings/campaign.ts';
import type { Choices, DeviceReading, Need } from './commissioning.ts';
import { cycleSamplesSchema, profileSourceSchema, type ProfilePreview } from '../figures/cycle.ts';
import { unitRequestSchema, type UnitPreview } from '../figures/next-unit.ts';
import { changeSchema } from '../formats/change.ts';
import type { Description, SteadyMap } from './description.ts';
import { exportFormats } from './exports.ts';
import { fitRequestSchema, modelNameSchema, validationRequestSchema } from './fitting.ts';
import type { Progress } from '../basics/steps.ts';
import type { LinearModel } from './linear-model.ts';
import { aimSchema, sweepSchema, sweptSchema, type Optimum, type Sweep } from './optimum.ts';
import type { ModelCard, ModelView, Response } from './model-view.ts';
import type { ChannelPlot, RecordingPreview } from './recording.ts';
import { readOptionsSchema } from '../settings/read-options.ts';
import type { SafeOutcome } from '../wording/safe-state.ts';
import { gridSchema } from '../settings/study.ts';
import { unfinishedSchema, type UnfinishedCampaign } from '../settings/unfinished.ts';
import type { Check } from '../formats/validation.ts';
import type {
  BenchReading,
  CampaignCard,
  CoveragePoint,
  FolderListing,
  LiveView,
  Measurements,
  SafetyMap,
  StudyCard,
  Timeline,
  Traces,
} from './views.ts';

const nothing = z.strictObject({});
const id = z.string().min(1);
/** Every place that the user picks is in a field of this name, so that a host can hold it to what was picked. */
const path = z.string().min(1);
const index = z.int().min(0);
const values = z.array(z.number());
const speed = z.number().min(0).max(1000);
/** Anything but a simulator is armed only with `confirmed`. */
const arming = { confirmed: z.boolean(), speed };
/** What `settingsToArm` gave. If the folder holds other settings by then, nothing is armed. */
const shown = campaignSchema.optional();
/** `start` is a new start region, by input. `rigChanged` starts carefully again, with a new model. */
const amendments = {
  start: z.array(startSchema).optional(),
  moreSections: z.int().min(1).optional(),
  rigChanged: z.boolean().optional(),
};

function command<Result = null>() {
  return <Input extends z.ZodType>(input: Input) => ({ input }) as { input: Input; result: Result };
}

export const commands = {
  about: command<{ version: string; home: string; examples: Campaign[] }>()(nothing),
  listFolder: command<FolderListing>()(z.strictObject({ folder: z.string().optional() })),
  savePicture: command()(z.strictObject({ path, png: z.base64().max(2 ** 25) })),

  listCampaigns: command<CampaignCard[]>()(nothing),
  addCampaign: command<{ id: string }>()(z.strictObject({ path })),
  deleteCampaign: command()(z.strictObject({ id })),
  /** Takes a folder that was opened off the list, and leaves its files. */
  forgetCampaign: command()(z.strictObject({ id })),
  /** `notes` were typed over `was`. What others have written since is kept. Without `was`, they replace all. */
  saveNotes: command()(z.strictObject({ id, notes: z.string().max(100_000), was: z.string().optional() })),
  storedSettings: command<Campaign>()(z.strictObject({ id })),
  /** Changes the name, the labels or settings between runs, with a record in the journal. Each `from` is what the user saw. */
  correctCampaign: command()(z.strictObject({ id, changes: z.array(changeSchema) })),
  /** `id` is a campaign's or a model's. Gives notes for the user. */
  exportFile: command<string[]>()(
    z.strictObject({
      id,
      format: z.enum(exportFormats),
      path,
      points: z.int().min(1).optional(),
      units: z.boolean().optional(),
      wallClock: z.boolean().optional(),
    }),
  ),

  /** `last` keeps only so many sections, the latest. `from` and `to`, which is excluded, keep those at these places. */
  timeline: command<Timeline>()(
    z.strictObject({ id, last: index.optional(), from: index.optional(), to: index.optional() }),
  ),
  traces: command<Traces>()(
    z.strictObject({
      id,
      from: z.number().optional(),
      to: z.number().optional(),
      monitors: z.array(z.string()).optional(),
    }),
  ),
  /** Of the last sample up to `t`, in seconds. */
  measurements: command<Measurements | null>()(z.strictObject({ id, t: z.number() })),
  /** `section` replays the model as it was when that section was planned. `rates` are steps a sample. */
  safetyMap: command<SafetyMap>()(
    z.strictObject({
      id,
      section: index.optional(),
      x: index,
      y: index,
      at: values,
      rates: values,
    }),
  ),
  /** Worked out a few points at a call; ask again while `pending`. */
  coverage: command<{ points: CoveragePoint[]; pending: boolean }>()(z.strictObject({ id })),
  /** Null before there is a model. */
  estimate: command<Estimate | null>()(z.strictObject({ id })),

  listModels: command<ModelCard[]>()(nothing),
  addModel: command<{ id: string }>()(z.strictObject({ path })),
  renameModel: command()(z.strictObject({ id, name: modelNameSchema })),
  deleteModel: command()(z.strictObject({ id })),
  model: command<ModelView>()(z.strictObject({ id })),
  /** The response to a ramp from rest at `from`. */
  whatIf: command<Response>()(
    z.strictObject({
      id,
      from: values,
      to: values,
      rampSamples: z.int().min(1).max(5000),
      samples: z.int().min(1).max(5000),
    }),
  ),
  describe: command<Description>()(z.strictObject({ id, at: values })),
  steadyMap: command<SteadyMap>()(z.strictObject({ id, output: index, x: index, y: index, at: values })),
  optimise: command<Optimum>()(z.strictObject({ id, aim: aimSchema })),
  /** Reports progress as `job` telemetry, and gives null if it is cancelled. */
  sweep: command<Sweep | null>()(z.strictObject({ id, aim: aimSchema, over: z.array(sweptSchema) })),
  saveSweep: command()(z.strictObject({ id, sweep: sweepSchema, path })),
  /** A profile that leads from the safe point to `at`, and stays there until the rig has settled. Gives notes for the user. */
  saveWayTo: command<string[]>()(z.strictObject({ id, at: values, path })),
  linearise: command<LinearModel>()(z.strictObject({ id, at: values })),
  saveLinear: command()(z.strictObject({ id, at: values, path })),
  /** These two report progress as `reading` telemetry, and give null if `closeRecording` comes first. */
  previewRecording: command<RecordingPreview | null>()(z.strictObject({ path, read: readOptionsSchema })),
  plotChannel: command<ChannelPlot | null>()(
    z.strictObject({ path, read: readOptionsSchema, name: z.string() }),
  ),
  closeRecording: command()(nothing),
  /** These two report progress as `job` telemetry, and give null if they are cancelled. */
  fitModel: command<{ id: string } | null>()(fitRequestSchema.extend({ name: z.string().min(1) })),
  validateModel: command<Check | null>()(validationRequestSchema.extend({ id })),
  job: command<Progress | null>()(nothing),
  cancelJob: command()(nothing),

  listStudies: command<StudyCard[]>()(nothing),
  /** Without a grid, the paper's experiments. */
  createStudy: command<{ id: string }>()(z.strictObject({ grid: gridSchema.optional() })),
  /** Answers when the study is finished or cancelled. */
  runStudy: command()(z.strictObject({ id })),
  cancelStudy: command()(nothing),
  saveStudyTable: command()(z.strictObject({ id, path })),
  deleteStudy: command()(z.strictObject({ id })),

  loadSettings: command<Campaign>()(z.strictObject({ path })),
  /** These two are Set-up's, whose settings need not be fit to run yet. */
  loadUnfinished: command<UnfinishedCampaign>()(z.strictObject({ path })),
  saveSettings: command()(z.strictObject({ path, campaign: unfinishedSchema })),
  /** So that a host can ask before it closes. */
  noteUnsaved: command()(z.strictObject({ unsaved: z.boolean() })),
  listPorts: command<{ ports: { path: string; description: string }[]; note?: string }>()(nothing),
  /** Moves nothing. The link stays open for a moment, so that this can be asked again and again. */
  readBench: command<BenchReading>()(z.strictObject({ campaign: campaignSchema })),
  /** The same for one device, with as many channels as its map has so far, or none. */
  readDevice: command<DeviceReading>()(z.strictObject({ device: deviceSchema })),
  /** The signals of a device's file that match `search`, or an OPC UA server's nodes below `under`. */
  listSignals: command<Choices>()(
    z.strictObject({ device: deviceSchema, search: z.string(), under: z.string() }),
  ),
  /** What OPC UA servers need from the user, each with its device's settings. */
  listNeeds: command<{ device: OpcUaSettings; need: Need }[]>()(z.strictObject({ bench: benchSchema })),
  trustServer: command()(z.strictObject({ device: opcUaSchema, fingerprint: z.string() })),
  /** It is kept in memory until Tiptoe ends. */
  givePassword: command()(z.strictObject({ device: opcUaSchema, password: z.string() })),

  /** A rehearsal runs on a simulator, whatever the campaign's bench. */
  startRun: command<{ id: string }>()(
    z.strictObject({ campaign: campaignSchema, rehearsal: z.boolean(), ...arming }),
  ),
  /** The settings in a campaign's folder as they are now, with these changes. Saves nothing. */
  settingsToArm: command<Campaign>()(z.strictObject({ id, ...amendments })),
  /** The changes are saved with the campaign. */
  resumeRun: command()(z.strictObject({ id, ...arming, ...amendments, shown })),
  /** Where a profile would be at risk. Moves nothing. */
  checkProfile: command<ProfilePreview>()(
    profileSourceSchema.extend({ id, samples: cycleSamplesSchema.optional() }),
  ),
  /** With a `path`, it drives that profile. */
  verifyRun: command()(
    profileSourceSchema.partial().extend({ id, ...arming, shown, samples: cycleSamplesSchema.optional() }),
  ),
  /** Whether a model fits the settings of another unit, and what would run. Moves nothing. */
  checkUnit: command<UnitPreview>()(unitRequestSchema),
  /** Gives the new campaign that keeps the result. */
  verifyOnUnit: command<{ id: string }>()(unitRequestSchema.extend(arming)),
  stopAtTarget: command()(z.strictObject({ wanted: z.boolean() })),
  /** Manual mode: a run in which nothing is planned. */
  startManual: command<{ id: string }>()(
    z.strictObject({ campaign: campaignSchema, confirmed: z.boolean() }),
  ),
  /** Where the inputs are to go, by input. Null leaves one as it is. */
  steer: command()(z.strictObject({ to: z.array(z.number().nullable()) })),
  /** The visited range begins anew at the present point. */
  forgetVisited: command()(nothing),
  live: command<LiveView | null>()(nothing),
  pause: command()(nothing),
  continue: command()(nothing),
  stop: command()(nothing),
  emergencyStop: command()(nothing),
  /** For the bench of a campaign or of some settings, or else the latest and any that may be on. Null if there is none. */
  makeSafe: command<SafeOutcome | null>()(
    z.strictObject({ id: id.optional(), campaign: campaignSchema.optional() }),
  ),
  setSpeed: command()(z.strictObject({ speed })),
};

export type CommandName = keyof typeof commands;
export type InputOf<Name extends CommandName> = z.output<(typeof commands)[Name]['input']>;
export type ResultOf<Name extends CommandName> = (typeof commands)[Name]['result'];

/** What the service and the host tell the screens unasked. */
export type Telemetry =
  | { type: 'live'; view: LiveView }
  | { type: 'job'; progress?: Progress; outcome?: Outcome<unknown> }
  | { type: 'reading'; progress?: Progress }
  | { type: 'navigate'; screen: string };

/** How a command's outcome crosses to the screens, as JSON text. */
export type Outcome<Result> = { result: Result } | { error: string };

export interface PathRequest {
  kind: 'open' | 'save' | 'folder';
  title: string;
  /** For `save`. */
  name?: string;
  extensions?: string[];
}

/** What a host gives the renderer. Messages are JSON text, which no thread but the last has to take apart. */
export interface Bridge {
  call(name: string, input: string): Promise<string>;
  listen(listener: (telemetry: string) => void): void;
  /** The system's own dialog, where there is one. Null if it was cancelled. */
  pickPath?(request: PathRequest): Promise<string | null>;
}

/** Works on every screen and above any dialog. */
export const EMERGENCY_KEY = 'F9';
