import { watchEach } from '@hedgeset/formats';
import type { AnySpace } from '@hedgeset/kinds';
import { resolve, spaceOf, type ModelFile, type SpecOptions } from '@hedgeset/model';
import { fit, setAside } from './fit/fit';
import { Pace, sizeOf } from './pace/pace';
import { stepsAfter } from './plans/plan';
import type { ExampleSource } from './read/examples';
import { read } from './read/read';
import type { TargetSource } from './read/target';
import { adviceFor } from './save/advice';
import { forecastOf, ForecastSample } from './save/forecast';
import { modelFileOf } from './save/model-file';
import type { RunOptions } from './trace/map-rows';
import { trace } from './trace/trace';

export interface PipelineOptions extends SpecOptions, ExampleSource, TargetSource, RunOptions {
  readonly space?: AnySpace;
}

/** From options and rows to a model file. Each stage returns a value to the next. */
export async function runPipeline(options: PipelineOptions): Promise<ModelFile> {
  const { threads, signal, onProgress } = options;
  const space = spaceOf(options);
  const target = options.trafficCounts ? 'counts' : options.target ? 'rows' : undefined;
  const { spec, warnings } = resolve({ ...options, target }, space);
  const size = sizeOf(options.rows);
  const pace = new Pace(options.onSlow).begin('reading', size);
  const source = await pace.during(read(spec, space, options));
  const { job, notes } = source;
  const drawn = await setAside(job, source.examples, signal, pace);
  try {
    const fitted = await fit(job, drawn, pace);
    const { engine, rows } = fitted;
    const sample = new ForecastSample(engine.recipe);
    const examples = watchEach(fitted.examples, (example) => {
      notes.add(example);
      sample.add(example);
    });
    pace.begin('tracing', rows ? { rows } : size);
    const traced = await trace(
      job.plan,
      { ...fitted, examples },
      {
        ...{ threads, signal, pace },
        onProgress: (done) => (rows ? onProgress?.(done, rows) : onProgress?.(done)),
      },
    );
    const walked = await job.plan.walk(traced);

    const run = {
      threads,
      signal,
      pace: pace.begin('forecasting', { rows: sample.examples.length }),
    };
    const forecast = await forecastOf(
      engine,
      sample.examples,
      stepsAfter(engine.recipe, walked),
      run,
    );
    const seen = { ...fitted, examples: sample.examples, rows: notes.rows };
    const advice = await adviceFor(job, seen, forecast, run);
    return modelFileOf(source, traced, walked, { ...forecast, advice }, [
      ...warnings,
      ...(fitted.warnings ?? []),
    ]);
  } finally {
    await drawn.draw.close();
  }
}
