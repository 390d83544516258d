import type { BadRow, Model, PredictionSet, Row } from '@hedgeset/public';
import type { Observer, Traffic } from '@hedgeset/monitor';
import { isBadRow } from '@hedgeset/rows';
import { collect } from '@hedgeset/pipeline';
import type { RowsDto } from '../http/requests.dto';

export interface Prediction {
  readonly sets: (PredictionSet | BadRow)[];
  readonly warnings?: string[];
}

/** How rows are answered, from a body's fields or from the query. */
export type Asked = Omit<RowsDto, 'rows'>;

/** A JSON body, with the detail that its query asks for. */
export function withQuery(body: RowsDto, query?: Asked): RowsDto {
  return query?.detail ? { ...body, detail: true } : body;
}

/** On the calling thread. */
export async function predictRows(
  model: Model,
  { rows, keepGoing = false, detail }: RowsDto,
): Promise<Prediction> {
  if (rows.length === 1 && !keepGoing) return { sets: [await model.predict(rows[0], { detail })] };
  const warnings: string[] = [];
  const onWarning = (warning: string): void => void warnings.push(warning);
  const sets = await collect(model.predictAll(rows, { threads: 1, keepGoing, detail, onWarning }));
  return { sets, ...(warnings.length > 0 && { warnings }) };
}

/** Bad rows are no part of the traffic. */
export function trafficOf(
  observer: Observer,
  rows: readonly Row[],
  { sets }: Prediction,
  mostScores: number,
): Traffic {
  return observer.observe(
    rows.filter((_, i) => !isBadRow(sets[i])),
    mostScores,
    sets.filter((set): set is PredictionSet => !isBadRow(set)),
  );
}
