import { BUILT_IN_SPECS } from '../../design/parse-spec.ts';
import { BenchError, messageOf } from '../../rf/errors.ts';
import type { Bench } from '../api/bench.ts';
import { Feed } from '../api/feed.ts';
import type { Prototype } from '../store.ts';
import { namingFile, readingOf } from './capture-file.ts';
import { compareNaturally } from './file-names.ts';
import { type Arrival, type Folders, FolderWatch } from './folder-watch.ts';
import { importSeries, type SeriesImport } from './import-series.ts';
import { excessOf, type LoadedFile } from './loaded-file.ts';
import { Series, type Setup } from './series.ts';
import { frameOf, type ReplayFrame, type ReplayState, rowOf } from './views.ts';

const POLL_MS = 250;
/** The advisor can finish a capture a millisecond, and the list of a long series takes longer than that to send. */
const PUBLISH_MS = 100;

interface Watching {
  watch: FolderWatch;
  feedsTuning: boolean;
  problem: string | null;
  timer?: ReturnType<typeof setTimeout>;
}

/** The series that is open in the window, and where its files come from. */
export class ReplaySession {
  readonly state: Feed<ReplayState>;
  readonly #bench: Bench;
  readonly #folders: Folders;
  readonly #series: Series;
  readonly #onlyCopies = new Set<LoadedFile>();
  #staged: LoadedFile[] = [];
  #watching: Watching | null = null;
  /** Until the user chooses one, each series takes the spec of the prototype on the bench. */
  #specChosen = false;
  #opening = 0;
  #revision = 0;
  #publishTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(bench: Bench, folders: Folders) {
    this.#bench = bench;
    this.#folders = folders;
    this.#series = new Series(bench.advisor, { spec: BUILT_IN_SPECS['paper-800'], ports: null }, () => {
      this.#publishTimer ??= setTimeout(() => this.#publish(), PUBLISH_MS);
    });
    this.state = new Feed(this.#snapshot());
  }

  /** Files are staged one by one, and the open series stays as it is until they are all there. */
  stage(file: LoadedFile, first: boolean): void {
    if (first) this.#staged = [];
    this.#staged.push(file);
    const excess = excessOf(this.#staged);
    if (excess === null) return;
    this.#staged = [];
    throw new BenchError(excess);
  }

  /** Files of which none can be read do not push a series out. */
  openStaged(append: boolean): void {
    const files = this.#staged.sort((a, b) => compareNaturally(a.name, b.name));
    this.#staged = [];
    if (files.length === 0) return;
    if (this.#series.captures.length > 0 && !files.some(({ network }) => network !== null))
      throw new BenchError(`${files[0].name}: ${files[0].problem}`);
    if (append) this.#series.append(files);
    else this.#open(files);
    this.#publish();
  }

  close(): void {
    this.#open([]);
    this.#publish();
  }

  configure(changes: Partial<Setup>): void {
    this.#series.configure({ ...this.#series.setup, ...changes });
    this.#specChosen ||= 'spec' in changes;
    this.#revision++;
    this.#publish();
  }

  frame(id: number, baselineId: number | null): ReplayFrame | null {
    return frameOf(this.#series.captures, id, baselineId);
  }

  showOnTuning(id: number): void {
    const capture = this.#series.captures.find((candidate) => candidate.id === id);
    if (!capture) throw new BenchError('That capture is no longer open.');
    this.#show(capture.file);
  }

  import(request: SeriesImport): Prototype {
    const { setup, captures } = this.#series;
    const prototype = importSeries(this.#bench.store, setup.spec, captures, request, this.#bench.operator());
    this.#onlyCopies.clear();
    this.#bench.logChanged(prototype.id);
    this.#publish();
    return prototype;
  }

  /** Opens the folder's files as a new series, which grows with each sweep that is saved there. */
  async watchFolder(typedPath: string, feedsTuning: boolean): Promise<void> {
    const { path } = await this.#folders.browse(typedPath);
    this.#open([]);
    this.#watching = { watch: new FolderWatch(this.#folders, path), feedsTuning, problem: null };
    this.#publish();
    void this.#poll(this.#watching);
  }

  stopWatching(): void {
    clearTimeout(this.#watching?.timer);
    this.#watching = null;
    this.#publish();
  }

  #open(files: LoadedFile[]): void {
    this.stopWatching();
    const { spec } = this.#specChosen ? this.#series.setup : (this.#bench.prototype() ?? this.#series.setup);
    this.#series.open(files, { spec, ports: null });
    this.#onlyCopies.clear();
    this.#opening++;
    this.#revision++;
  }

  #show({ network, problem, ...facts }: LoadedFile): void {
    const { spec, ports } = this.#series.setup;
    const choice = { z0Ohm: (this.#bench.prototype()?.spec ?? spec).z0, ports: ports ?? undefined };
    const reading = namingFile(facts.name, () => {
      if (network === null) throw new BenchError(problem);
      return readingOf(network, facts, choice);
    });
    this.#bench.showFile(reading);
  }

  #feedTuning(file: LoadedFile): void {
    try {
      this.#show(file);
    } catch (error) {
      this.#series.fault = `Not shown on the tuning screen: ${messageOf(error)}`;
    }
  }

  async #poll(watching: Watching): Promise<void> {
    const statusOf = (): string => JSON.stringify([watching.problem, watching.watch.pending]);
    const statusBefore = statusOf();
    try {
      let newest: LoadedFile | null = null;
      for await (const arrival of watching.watch.poll(Date.now())) {
        if (this.#watching !== watching) return;
        newest = this.#take(arrival) ?? newest;
      }
      if (newest && watching.feedsTuning && this.#watching === watching) this.#feedTuning(newest);
      watching.problem = null;
    } catch (error) {
      watching.problem = messageOf(error);
    }
    if (this.#watching !== watching) return;
    if (statusOf() !== statusBefore) this.#publish();
    watching.timer = setTimeout(() => this.#poll(watching), POLL_MS);
  }

  /** Gives the file if it is now the newest capture and can be read. */
  #take({ file, earlier }: Arrival): LoadedFile | null {
    const series = this.#series;
    try {
      if (earlier?.relation === 'overwrites') this.#onlyCopies.add(earlier.file);
      if (earlier?.relation === 'completes') {
        series.replace(earlier.file, file);
        this.#revision++;
      } else series.append([file]);
    } catch (error) {
      series.fault = `${messageOf(error)} Watching has stopped.`;
      this.stopWatching();
    }
    const last = series.captures.at(-1);
    return last?.file === file && last.reading ? file : null;
  }

  #snapshot(): ReplayState {
    const { setup, captures, fault } = this.#series;
    const watching = this.#watching;
    return {
      ...setup,
      opening: this.#opening,
      revision: this.#revision,
      rows: captures.map(rowOf),
      mostPorts: captures.reduce((most, { file }) => Math.max(most, file.network?.ports ?? 0), 0),
      onlyCopies: this.#onlyCopies.size,
      fault,
      watch: watching && {
        folder: watching.watch.folder,
        pending: watching.watch.pending,
        problem: watching.problem,
        feedsTuning: watching.feedsTuning,
      },
    };
  }

  #publish(): void {
    clearTimeout(this.#publishTimer);
    this.#publishTimer = undefined;
    this.state.set(this.#snapshot());
  }
}
