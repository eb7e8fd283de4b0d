import { sep } from 'node:path';
import type { Source } from '../../language/source.js';
import { groupBy } from '../../results/grouping.js';
import { hasExtension } from '../../suite/files/paths.js';
import type { Task } from '../../suite/model.js';
import { PipelineEditor, type SchemaKey } from './edit-pipeline.js';
import { EncodedFile } from './encoded-file.js';
import { SchemaInferrer, type InferenceSettings } from './infer-schema.js';
import { keepValid } from './keep-valid.js';
import { inferShapes, KnownShapes } from './known-shapes.js';
import {
  applyInsertions,
  toTaskKey,
  type Candidate,
  type FileEdit,
  type ObservedRun,
  type SkippedTask,
} from './model.js';
import { SchemaFiles, type SchemaFile } from './schema-files.js';
import { getChecks, selectTasks } from './select-tasks.js';
import { isEditSound } from './verify-suite.js';

export interface LearnedTask extends Candidate, SchemaKey {
  file: SchemaFile;
  unprovenCount: number;
}

export interface ManualTask extends LearnedTask, SkippedTask {
  /** What to add to the task. */
  advice: string;
}

export interface LearningPlan {
  learned: LearnedTask[];
  /** These get a schema file, and the user has to name it. */
  manual: ManualTask[];
  skipped: SkippedTask[];
  /** The schema files come first. */
  edits: FileEdit[];
}

interface EditableFile {
  source: Source;
  editor: PipelineEditor;
  encoded: EncodedFile;
}

const UNSAFE_EDIT = 'an edit could change more than this task, as through an anchor';
const UNSOUND_EDIT = 'with a schema, the suite would fail or get a new warning';

/** Decides on every file, and writes none. */
export async function planLearning(run: ObservedRun, isLenient: boolean): Promise<LearningPlan> {
  const loaded = await run.load();
  const { candidates, skipped } = selectTasks(run, loaded);
  const settings = { known: collectShapes(run), secrets: run.secrets, isLenient };
  const planner = new Planner(settings, skipped);
  for (const [source, group] of groupBy(candidates, ({ task }) => task.span.source)) {
    await planner.addFile(source, group);
  }

  const learned = await keepValid(planner.editable, async (tasks) => {
    const texts = await planner.renderFiles(tasks);
    return texts !== undefined && isEditSound(loaded, await run.load(texts), tasks);
  });
  for (const one of planner.editable) {
    if (!learned.includes(one)) skipped.push({ task: one.task, reason: UNSOUND_EDIT });
  }
  return { learned, manual: planner.manual, skipped, edits: await planner.listEdits(learned) };
}

function collectShapes({ calls }: ObservedRun): KnownShapes {
  const known = new KnownShapes();
  const withJson = calls.filter(({ exchange }) => exchange.response.body.json !== undefined);
  for (const group of groupBy(withJson, ({ task }) => toTaskKey(task)).values()) {
    for (const shape of inferShapes(group.map(({ exchange }) => exchange.response)))
      known.add(shape);
  }
  return known;
}

class Planner {
  readonly editable: LearnedTask[] = [];
  readonly manual: ManualTask[] = [];
  private readonly files: EditableFile[] = [];
  private readonly schemaFiles = new SchemaFiles();

  constructor(
    private readonly settings: InferenceSettings,
    private readonly skipped: SkippedTask[],
  ) {}

  async addFile(source: Source, candidates: readonly Candidate[]): Promise<void> {
    const skip = ({ task }: Candidate, reason: string): void =>
      void this.skipped.push({ task, reason });
    if (source.path.split(sep).includes('node_modules')) {
      for (const one of candidates) skip(one, 'the file belongs to a package');
      return;
    }
    if (hasExtension(source.path, 'j2')) {
      // The tasks that a loop makes of one line share the line that is added to it.
      for (const group of groupBy(candidates, ({ task }) => task.span.start).values()) {
        const exchanges = group.flatMap((one) => one.exchanges);
        this.addManual({ ...group[0], exchanges }, 'the file is a template');
      }
      return;
    }
    const editor = await PipelineEditor.parse(source.text);
    const encoded = await EncodedFile.read(source);
    // Whether an edit is safe does not depend on the schema's name.
    const keys = candidates.map((one) => toSchemaKey(one, 'schema.json'));
    const wanted = keys.filter(({ taskId }) => !editor.hasEmptyExpect(taskId));
    const safeIds = new Set((await editor.keepSafe(wanted)).map(({ taskId }) => taskId));
    const inFileOrder = candidates.toSorted((a, b) => a.task.span.start - b.task.span.start);
    for (const one of inFileOrder) {
      const { id } = one.task;
      if (editor.hasEmptyExpect(id)) skip(one, '"expect: {}" asks for no checks');
      else if (typeof encoded === 'string') this.addManual(one, encoded);
      else if (!safeIds.has(id)) this.addManual(one, UNSAFE_EDIT);
      else this.editable.push(this.learn(one, false));
    }
    if (typeof encoded !== 'string') this.files.push({ source, editor, encoded });
  }

  /** Path → text. Undefined if one of these edits is safe only together with another. */
  async renderFiles(tasks: readonly LearnedTask[]): Promise<Map<string, string> | undefined> {
    const texts = new Map<string, string>();
    for (const { file } of tasks) if (file.text !== undefined) texts.set(file.path, file.text);
    for (const [{ source, editor }, keys] of this.groupByFile(tasks)) {
      if (!(await editor.isSafe(keys))) return undefined;
      texts.set(source.path, applyInsertions(source.text, editor.listInsertions(keys)));
    }
    return texts;
  }

  async listEdits(tasks: readonly LearnedTask[]): Promise<FileEdit[]> {
    const edits = [...tasks, ...this.manual].flatMap(({ file: { path, text } }): FileEdit[] => {
      if (text === undefined) return [];
      return [{ path, insertions: [{ offset: 0, text: Buffer.from(text).toString('latin1') }] }];
    });
    for (const [{ editor, encoded }, keys] of this.groupByFile(tasks)) {
      edits.push(await encoded.toEdit(editor.listInsertions(keys)));
    }
    return edits;
  }

  private groupByFile(tasks: readonly LearnedTask[]): [EditableFile, LearnedTask[]][] {
    const bySource = groupBy(tasks, ({ task }) => task.span.source);
    return this.files.flatMap((file): [EditableFile, LearnedTask[]][] => {
      const keys = bySource.get(file.source);
      return keys ? [[file, keys]] : [];
    });
  }

  private learn(candidate: Candidate, isByHand: boolean): LearnedTask {
    const inferrer = new SchemaInferrer(candidate.exchanges, this.settings);
    const file = this.schemaFiles.add(candidate.task, inferrer.infer(), isByHand);
    const { unprovenCount } = inferrer;
    return { ...candidate, ...toSchemaKey(candidate, file.reference), file, unprovenCount };
  }

  private addManual(candidate: Candidate, reason: string): void {
    const learned = this.learn(candidate, true);
    const inherit = learned.inherits && !hasOwnExpect(candidate.task) ? '"inherit: true" and ' : '';
    const advice = `add ${inherit}"schema: ${learned.path}" under its "expect"`;
    this.manual.push({ ...learned, reason, advice });
  }
}

function toSchemaKey({ task, mayHaveDefaults }: Candidate, path: string): SchemaKey {
  return { taskId: task.id, path, inherits: mayHaveDefaults };
}

/** `defaults` come before the tasks, or from another file. */
function hasOwnExpect(task: Task): boolean {
  const { source, start } = task.span;
  return getChecks(task).some(
    ({ node }) => node?.span.source === source && node.span.start > start,
  );
}
