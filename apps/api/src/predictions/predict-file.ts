import type { Model, Row } from '@hedgeset/public';
import { watchEach } from '@hedgeset/formats';
import type { Observer, Traffic } from '@hedgeset/monitor';
import { overSetting } from '../http/problem';
import type { Limits } from '../settings';
import { trafficOf, type Asked, type Prediction } from './predict-rows';

/** One pass that keeps the sets, and lets go of each row once the monitor has seen it. */
export async function predictFile(
  { model, observer }: { model: Model; observer: Observer },
  rows: AsyncIterable<Row>,
  { keepGoing = false, detail }: Asked,
  mostScores: number,
  limits: Limits,
): Promise<{ prediction: Prediction; traffic: Traffic }> {
  const unanswered: Row[] = [];
  let count = 0;
  const noted = watchEach(rows, (row) => {
    if (++count > limits.requestRows)
      throw overSetting('The number of rows', limits, 'requestRows');
    unanswered.push(row);
  });
  const sets: Prediction['sets'] = [];
  const warnings: string[] = [];
  const onWarning = (warning: string): void => void warnings.push(warning);
  const traffic: Required<Traffic> = { rows: 0, abstained: 0, predicted: [], samples: [] };
  let scoresWanted = mostScores;
  for await (const set of model.predictAll(noted, { threads: 1, keepGoing, detail, onWarning })) {
    sets.push(set);
    const seen = trafficOf(observer, [unanswered.shift()!], { sets: [set] }, scoresWanted);
    traffic.rows += seen.rows;
    traffic.abstained += seen.abstained ?? 0;
    traffic.predicted.push(...seen.predicted);
    traffic.samples.push(...seen.samples);
    scoresWanted -= seen.samples.length * observer.classCount;
  }
  return { prediction: { sets, ...(warnings.length > 0 && { warnings }) }, traffic };
}
