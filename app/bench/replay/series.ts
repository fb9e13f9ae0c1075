import { noFit } from '../../advisor/fit/summary.ts';
import { bareAdvice } from '../../advisor/plan/advise.ts';
import type { Advice } from '../../advisor/types.ts';
import { limitsOf } from '../../design/limits.ts';
import { judge, type Verdict } from '../../design/mask.ts';
import type { Spec } from '../../design/spec.ts';
import { BenchError, messageOf } from '../../rf/errors.ts';
import type { PortPair } from '../../rf/touchstone/to-sweep.ts';
import type { AdvisorPort } from '../advisor-port.ts';
import type { Reading } from '../reading.ts';
import { readingOf } from './capture-file.ts';
import { excessOf, type LoadedFile } from './loaded-file.ts';

/** What a series is judged by. */
export interface Setup {
  spec: Spec;
  ports: PortPair | null;
}

export interface SeriesCapture {
  id: number;
  file: LoadedFile;
  /** Null where there is a `problem`. */
  reading: Reading | null;
  verdict: Verdict | null;
  problem: string | null;
  /** Null until the advisor has come this far. */
  advice: Advice | null;
}

function judged(id: number, file: LoadedFile, { spec, ports }: Setup): SeriesCapture {
  const capture = { id, file, reading: null, verdict: null, problem: file.problem, advice: null };
  if (file.network === null) return capture;
  try {
    const reading = readingOf(file.network, file, { z0Ohm: spec.z0, ports: ports ?? undefined });
    return { ...capture, reading, verdict: judge(reading.sweep, limitsOf(spec), spec, reading.calibration) };
  } catch (error) {
    return { ...capture, problem: messageOf(error) };
  }
}

/**
 * Captures in order, each with the advice that the tuning screen would have given. The advisor follows them once, from
 * the first, so that branches keep their identity and what a capture shows does not depend on how one got to it.
 */
export class Series {
  captures: SeriesCapture[] = [];
  /** Why the advisor stopped short. */
  fault: string | null = null;
  #setup: Setup;
  readonly #advisor: AdvisorPort;
  readonly #onChange: () => void;
  #lastId = 0;
  /** How many captures the advisor's tracker has seen; null where it must start again. */
  #followed: number | null = null;
  #following = false;

  constructor(advisor: AdvisorPort, setup: Setup, onChange: () => void) {
    this.#advisor = advisor;
    this.#setup = setup;
    this.#onChange = onChange;
  }

  get setup(): Setup {
    return this.#setup;
  }

  open(files: LoadedFile[], setup: Setup): void {
    this.#restart(
      files.map((file) => judged(++this.#lastId, file, setup)),
      setup,
    );
  }

  configure(setup: Setup): void {
    this.#restart(
      this.captures.map(({ id, file }) => judged(id, file, setup)),
      setup,
    );
  }

  append(files: LoadedFile[]): void {
    const excess = excessOf([...this.captures.map(({ file }) => file), ...files]);
    if (excess) throw new BenchError(excess);
    this.captures.push(...files.map((file) => judged(++this.#lastId, file, this.#setup)));
    this.#follow();
  }

  /** For a file that was taken before it was whole. */
  replace(earlier: LoadedFile, file: LoadedFile): void {
    const index = this.captures.findIndex((capture) => capture.file === earlier);
    this.captures[index] = judged(this.captures[index].id, file, this.#setup);
    if (this.#followed !== null && index < this.#followed) this.#followed = null;
    this.#follow();
  }

  #restart(captures: SeriesCapture[], setup: Setup): void {
    this.captures = captures;
    this.#setup = setup;
    this.#followed = null;
    this.#follow();
  }

  #follow(): void {
    this.fault = null;
    if (!this.#following) void this.#followAll();
    this.#onChange();
  }

  /** The series may change during any wait, so each turn looks at it afresh. */
  async #followAll(): Promise<void> {
    this.#following = true;
    try {
      while ((this.#followed ?? 0) < this.captures.length) {
        if (this.#followed === null) {
          this.#followed = 0;
          await this.#advisor.watch(this.#setup.spec, null);
          continue;
        }
        const capture = this.captures[this.#followed++];
        const { reading, verdict } = capture;
        if (reading === null || verdict === null) continue;
        // An uncorrected sweep shows the cables as much as the filter, and would mislead the tracker too.
        capture.advice =
          reading.calibration === 'uncorrected'
            ? bareAdvice(verdict, noFit('the file says that its data is uncorrected'), [])
            : await this.#advisor.follow(reading.sweep, true);
        this.#onChange();
      }
    } catch (error) {
      this.fault = messageOf(error);
      this.#followed = null;
      this.#onChange();
    } finally {
      this.#following = false;
    }
  }
}
