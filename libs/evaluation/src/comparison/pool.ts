import { watchEach } from '@hedgeset/formats';
import { detached, type AnySpace, type Example } from '@hedgeset/kinds';
import type { Spec } from '@hedgeset/model';
import {
  fit,
  read,
  setAside,
  sizeOf,
  type ExampleSource,
  type Fitted,
  type Pace,
  type Plan,
  type RunOptions,
} from '@hedgeset/pipeline';
import { randomIndex } from '@hedgeset/stats';
import type { ExploreProgress } from './refinement';

/** Labelled rows in memory, with whatever they need fitted already done on others. */
export interface Pool extends Fitted {
  /** All the rows that were not set aside, or a uniform sample of them. */
  readonly examples: readonly Example[];
  readonly rows: number;
  readonly warnings: readonly string[];
}

interface PoolReading {
  /** What the many walks over the pool need of the rows that are set aside, where one walk needs less. */
  readonly needs: Partial<Pick<Plan, 'fitter' | 'spareRows'>>;
  /** How many rows like this one may be kept. */
  readonly mostRowsLike?: (example: Example) => number;
  readonly pace?: Pace;
  readonly onProgress?: (progress: ExploreProgress) => void;
}

/** Runs the pipeline as far as the fit, and keeps the rows that are left. */
export async function readPool(
  spec: Spec,
  space: AnySpace,
  source: ExampleSource & Pick<RunOptions, 'signal'>,
  { needs, mostRowsLike, onProgress, pace }: PoolReading,
): Promise<Pool> {
  const reading = read(spec, space, source);
  const { job: one, warnings, ...opened } = await (pace?.during(reading) ?? reading);
  // The splits are drawn by the rows too, so that no order of a file biases them.
  const job = { ...one, plan: { ...one.plan, ...needs, draws: true } };
  let [count, mostRows] = [0, Infinity];
  const counted = watchEach(opened.examples, (example) => {
    onProgress?.({ stage: 'reading', rows: ++count });
    if (mostRows === Infinity && example.scores.values.length > 0)
      mostRows = mostRowsLike?.(example) ?? Infinity;
  });
  const drawn = await setAside(job, counted, source.signal, pace);
  try {
    if (drawn.fits.length > 0) onProgress?.({ stage: 'fitting', rows: count });
    const fitted = await fit(job, drawn, pace);
    const examples: Example[] = [];
    let rows = 0;
    pace?.begin('reading', fitted.rows ? { rows: fitted.rows } : sizeOf(source.rows));
    for await (const example of fitted.examples) {
      pace?.advance(1);
      const place = rows++ < mostRows ? examples.length : randomIndex(rows, fitted.random);
      if (place < mostRows) examples[place] = detached(example);
    }
    return { ...fitted, examples, rows, warnings: [...warnings, ...opened.unsettled.statements()] };
  } finally {
    await drawn.draw.close();
  }
}
