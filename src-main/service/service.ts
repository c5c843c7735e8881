// The application behind every host: it checks each command's input, carries it out, and publishes telemetry.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { parse, resolve } from 'node:path';
import { version } from '../../package.json';
import {
  commands,
  type CommandName,
  type InputOf,
  type ResultOf,
  type Telemetry,
} from '../../shared/api/commands.ts';
import { simulatorNames } from '../../shared/settings/bench/schema.ts';
import { InputError, messageOf } from '../../shared/basics/errors.ts';
import { checked } from '../../shared/settings/problems.ts';
import { gridStudy, PAPER_SEEDS, studySchema } from '../../shared/settings/study.ts';
import { listPorts } from '../bench/ports.ts';
import { readSettings, readUnfinished, settingsText } from '../journal/folder.ts';
import { remove, writeWhole } from '../files/disk.ts';
import { TOO_DEEP, tooDeepAt } from '../files/nesting.ts';
import { defaultHome, packageFile } from '../paths.ts';
import { Analyst } from './analysis/client.ts';
import type { Json } from './analysis/worker.ts';
import { listFolder } from './browsing.ts';
import { givePassword, listNeeds, listSignals, trustServer } from './devices.ts';
import { requireHarmless } from './exporting.ts';
import { Job } from './job.ts';
import { Previews } from './previews.ts';
import { Library } from './library.ts';
import { ModelShelf } from './model-shelf.ts';
import { Runs, type Activity } from './runs.ts';
import { paperStudy, Studies } from './studies.ts';

type Answer<Result> = (Result extends null ? void : Result) | Json<Result extends null ? undefined : Result>;
type Handlers = {
  [Name in CommandName]: (input: InputOf<Name>) => Answer<ResultOf<Name>> | Promise<Answer<ResultOf<Name>>>;
};

function save(path: string, content: string | Uint8Array): Promise<void> {
  requireHarmless(path, []);
  return writeWhole(path, content);
}

export class Service {
  /** Whether Set-up holds changes that are in no file. */
  unsaved = false;
  private readonly listeners = new Set<(telemetry: string) => void>();
  private readonly library: Library;
  private readonly studies: Studies;
  private readonly runs = new Runs(
    (view) => {
      // A real bench needs the cores more; the study can be resumed.
      if (view.clock === 'real' && view.state !== 'ended') void this.studies.cancel();
      this.publish({ type: 'live', view });
    },
    () => this.library.ids(),
  );
  /** Two threads, so that lists and traces never queue behind a map. */
  private readonly reader = new Analyst();
  private readonly analyst = new Analyst(() => this.running && this.runs.live?.realTime === true);
  private readonly job = new Job((progress, outcome) => this.publish({ type: 'job', progress, outcome }));
  private readonly previews = new Previews((progress) => this.publish({ type: 'reading', progress }));
  private readonly handlers: Handlers;

  constructor(home = defaultHome()) {
    this.library = new Library(resolve(home));
    this.studies = new Studies(this.library.home);
    this.handlers = this.createHandlers();
  }

  get running(): boolean {
    return this.runs.active;
  }

  get activity(): Activity {
    return this.runs.activity;
  }

  /** Takes and gives JSON text; the answer is an `Outcome`. Never rejects. A command starts within this call. */
  async call(name: unknown, input: unknown): Promise<string> {
    try {
      if (typeof name !== 'string' || !Object.hasOwn(commands, name))
        throw new InputError('There is no such command.');
      if (tooDeepAt(String(input)) >= 0) throw new InputError(`In this command, ${TOO_DEEP}.`);
      const value = checked<unknown>(commands[name as CommandName].input, JSON.parse(String(input)));
      const result = await (this.handlers[name as CommandName] as (input: unknown) => unknown)(value);
      return `{"result":${typeof result === 'string' ? result : JSON.stringify(result ?? null)}}`;
    } catch (error) {
      return JSON.stringify({ error: messageOf(error) });
    }
  }

  /** Returns the function that stops listening. */
  listen(listener: (telemetry: string) => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  publish(telemetry: Telemetry): void {
    const text = JSON.stringify(telemetry);
    for (const listener of this.listeners) listener(text);
  }

  emergencyStop(reason?: string): void {
    void this.runs.emergencyStop(reason);
  }

  /** For a host that loses its chance by returning. Holds up its thread until a real bench's run has ended, or for `mostMs`. */
  blockUntilEnded(mostMs: number): void {
    this.runs.blockUntilEnded(mostMs);
  }

  /** Tries the safe state of the latest bench again. Resolves to whether it did not fail. */
  async retrySafe(): Promise<boolean> {
    await this.runs.makeSafe({});
    return this.runs.ended();
  }

  /** Takes the planned way home, with no final model. Resolves, once the run has ended, to whether the bench confirmed its safe state. */
  stop(): Promise<boolean> {
    this.runs.leave();
    return this.runs.ended();
  }

  /** A run that is still going gets an emergency stop. Resolves as `stop` does. */
  async close(): Promise<boolean> {
    await this.runs.close();
    await Promise.all([
      this.reader.end(),
      this.analyst.end(),
      this.job.cancel(),
      this.previews.cancel(),
      this.studies.cancel(),
    ]);
    return this.runs.ended();
  }

  private createHandlers(): Handlers {
    const { library, runs, reader, analyst, job, previews, studies } = this;
    const shelf = new ModelShelf(library.home);
    const source = (id: string) => (shelf.files().includes(id) ? id : library.known(id));
    const known = <Input extends { id: string }>(input: Input) => ({ ...input, id: library.known(input.id) });
    return {
      about: () => ({
        version,
        home: library.home,
        examples: simulatorNames.map((name) => readSettings(packageFile(`examples/${name}.json`))),
      }),
      listFolder: ({ folder }) => listFolder(folder ?? (existsSync(library.home) ? library.home : homedir())),
      savePicture: ({ path, png }) => save(path, Buffer.from(png, 'base64')),

      listCampaigns: () => reader.call('cards', { ids: library.ids(), linked: library.links() }),
      addCampaign: async ({ path }) => ({ id: await library.add(path) }),
      deleteCampaign: ({ id }) => runs.remove(library.known(id), () => library.remove(id)),
      forgetCampaign: ({ id }) => runs.remove(library.known(id), () => library.forget(id)),
      // On the thread of the lists, so that a list that is answered later holds these notes.
      saveNotes: (input) => reader.call('saveNotes', known(input)),
      storedSettings: ({ id }) => reader.call('storedSettings', library.known(id)),
      correctCampaign: async (input) =>
        runs.corrected(input.id, await reader.call('correctCampaign', known(input))),
      exportFile: ({ id, format, path, ...options }) =>
        analyst.call('exportFile', [source(id), format, path, options]),

      timeline: (input) => reader.call('timeline', known(input)),
      traces: (input) => reader.call('traces', known(input)),
      measurements: (input) => reader.call('measurements', known(input)),
      safetyMap: (input) => analyst.call('safetyMap', known(input)),
      coverage: (input) => analyst.call('coverage', known(input)),
      estimate: (input) => analyst.call('estimate', known(input)),

      listModels: () => reader.call('modelCards', { files: shelf.files(), campaigns: library.ids() }),
      addModel: ({ path }) =>
        shelf.inTurn(async () => {
          const id = shelf.placeFor(parse(path).name);
          await analyst.call('copyModel', { from: path, to: id });
          return { id };
        }),
      renameModel: ({ id, name }) =>
        shelf.inTurn(() => reader.call('renameModel', { id: shelf.known(id), name })),
      deleteModel: ({ id }) => shelf.inTurn(() => (shelf.files().includes(id) ? remove(id) : undefined)),
      model: ({ id }) => analyst.call('model', source(id)),
      whatIf: (input) => analyst.call('whatIf', { ...input, id: source(input.id) }),
      describe: (input) => analyst.call('describe', { ...input, id: source(input.id) }),
      steadyMap: (input) => analyst.call('steadyMap', { ...input, id: source(input.id) }),
      optimise: (input) => analyst.call('optimise', { ...input, id: source(input.id) }),
      sweep: (input) =>
        job.run(
          (thread, report) => thread.call('sweep', { ...input, id: source(input.id) }, report),
          'Sweeping',
        ),
      saveSweep: (input) => analyst.call('saveSweep', { ...input, id: source(input.id) }),
      saveWayTo: (input) => analyst.call('saveWayTo', { ...input, id: source(input.id) }),
      linearise: (input) => analyst.call('linearise', { ...input, id: source(input.id) }),
      saveLinear: (input) => analyst.call('saveLinear', { ...input, id: source(input.id) }),
      previewRecording: (input) => previews.run((thread, report) => thread.call('preview', input, report)),
      plotChannel: (input) => previews.run((thread, report) => thread.call('plot', input, report)),
      closeRecording: () => previews.cancel(),
      fitModel: (input) =>
        job.run(async (thread, report) => {
          const out = shelf.placeFor(input.name);
          await thread.call('fit', { ...input, out }, report);
          return { id: out };
        }),
      validateModel: (input) =>
        job.run(async (thread, report) => {
          await thread.call('validate', { ...input, id: source(input.id) }, report);
          return shelf.inTurn(() => thread.call('keepValidation', undefined));
        }),
      job: () => job.progress,
      cancelJob: () => job.cancel(),

      listStudies: () => reader.call('studies', studies.ids()),
      createStudy: async ({ grid }) => ({
        id: await studies.create(checked(studySchema, grid ? gridStudy(grid) : paperStudy(PAPER_SEEDS))),
      }),
      async runStudy({ id }) {
        if (runs.active && runs.live?.realTime)
          throw new InputError('A study would take the cores from the running bench. Stop that first.');
        await studies.run(id);
        await analyst.call('studyResults', id);
      },
      cancelStudy: () => studies.cancel(),
      saveStudyTable: ({ id, path }) => reader.call('saveStudyTable', { id: studies.known(id), path }),
      deleteStudy: ({ id }) => studies.remove(id),

      loadSettings: ({ path }) => readSettings(path),
      loadUnfinished: ({ path }) => readUnfinished(path),
      saveSettings: ({ path, campaign }) => save(path, settingsText(campaign)),
      noteUnsaved: ({ unsaved }) => void (this.unsaved = unsaved),
      listPorts,
      readBench: ({ campaign }) => runs.read(campaign),
      readDevice: ({ device }) => runs.look(device),
      listSignals: ({ device, search, under }) => listSignals(device, search, under),
      listNeeds: ({ bench }) => listNeeds(bench),
      trustServer: ({ device, fingerprint }) => trustServer(device, fingerprint),
      givePassword: ({ device, password }) => givePassword(device, password),

      startRun: async (input) => ({ id: await runs.start(input, (name) => library.placeFor(name)) }),
      settingsToArm: (input) => runs.settingsToArm(input.id, reader.call('settingsToArm', known(input))),
      resumeRun: (input) => runs.resume(known(input)),
      checkProfile: (input) => analyst.call('checkProfile', known(input)),
      verifyRun: (input) => runs.verify(known(input), () => analyst.call('cycle', input)),
      checkUnit: (input) => analyst.call('checkUnit', { ...input, id: source(input.id) }),
      async verifyOnUnit(input) {
        const planning = () => analyst.call('cycleOnUnit', { ...input, id: source(input.id) });
        return { id: await runs.verifyOnUnit(input, (name) => library.placeFor(name), planning) };
      },
      stopAtTarget: ({ wanted }) => (runs.live?.stopAtTarget(wanted, analyst), runs.changed()),
      startManual: async (input) => ({ id: await runs.startManual(input, (name) => library.placeFor(name)) }),
      steer: ({ to }) => runs.order({ name: 'steer', to }),
      forgetVisited: () => (runs.live?.forgetVisited(), runs.changed()),
      live: () => runs.live?.view(),
      pause: () => runs.order({ name: 'pause' }),
      continue: () => runs.order({ name: 'continue' }),
      stop: () => runs.order({ name: 'stop' }),
      emergencyStop: async () => void (await runs.emergencyStop()),
      makeSafe: (input) => runs.makeSafe({ ...input, id: input.id && library.known(input.id) }),
      setSpeed: ({ speed }) => runs.live?.setSpeed(speed),
    };
  }
}
