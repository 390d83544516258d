import { InputError, quote } from '@hedgeset/errors';
import { numberIn, type FileRow } from '@hedgeset/rows';
import { columnOfClass } from '../../known-classes';
import { isPredictionName, isScoreName } from '../column-names';
import type { Columns } from './columns';

/** A predicted class and one score, which is that class's unless it is a binary model's positive class. */
export function predictedClassRows(columns: Columns): AsyncIterable<FileRow> | undefined {
  const { header, fractional, context } = columns;
  const { count } = context.classes;
  const name = columns.all.find((c) => isPredictionName(header[c]) && !fractional.includes(c));
  const scored = fractional.filter((c) => !/^(?:loss|entropy|margin)$/i.test(header[c]));
  const [score] = scored;
  if (name === undefined || scored.length !== 1 || !isScoreName(header[score])) return undefined;
  const values = columns.filled(score).map(numberIn);
  if (values.some((value) => value < 0 || (value > 1 && !/^conf/i.test(header[score]))))
    return undefined;
  const seen = new Set(columns.filled(name)).size;
  if (count > 2 || (count === 0 && seen > 2)) return rows(columns, name, score, false);
  // The better of two classes never scores below a half.
  if (values.some((value) => value < 0.5)) return undefined;
  if (count === 0) return seen === 2 ? rows(columns, name, score, false) : undefined;
  return rows(columns, name, score, true);
}

function rows(
  columns: Columns,
  name: number,
  score: number,
  isBinary: boolean,
): AsyncGenerator<FileRow> {
  const { header, context } = columns;
  columns.note('the predicted class and its score', [name, score]);
  // Of two classes, the readings agree until a row predicts the first or scores below a half.
  let belongsTo: 'predicted' | 'second' | undefined;
  return columns.rows([name, score], (line) => {
    const label = line.cells[name];
    const value = columns.score(line, score);
    if (isBinary) {
      const isSecond =
        (columnOfClass(context.classes, label) ?? Number(label.replace('LABEL_', ''))) === 1;
      if (value < 0.5 && belongsTo === 'predicted')
        throw new InputError(
          'ambiguous_input',
          `${line.place()}: ${quote(header[score])} is ${value}, too low for the class in ${quote(header[name])}, to which it belonged in earlier rows. Name the column after the class that it scores.`,
        );
      belongsTo ??= value < 0.5 ? 'second' : isSecond || value === 0.5 ? undefined : 'predicted';
    }
    const isByName = !isBinary || belongsTo === 'predicted';
    return { scores: isByName ? { [label]: value } : Float64Array.of(value) };
  });
}
