import { InputError, isRecord, quote } from '@hedgeset/errors';
import { numberIn, type FileRow } from '@hedgeset/rows';
import { isScoreName } from '../column-names';
import type { Columns } from './columns';

const TOKEN = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[[\](){}:]|[^\s,[\](){}:]+/g;

/** A list or map as JSON, Python, NumPy or PostgreSQL prints it. Nothing if the cell is not one. */
function listIn(cell: string): unknown {
  const text = cell
    .replace(/^(?:array|tensor)\((.*\])(?:,\s*\w+=[^\]]*)?\)$/s, '$1')
    .replace(/np\.\w+\(([^()]*)\)/g, '$1')
    .replace(/^\{([^:]*)\}$/, '[$1]');
  if (!/^[[({].*[\])}]$/s.test(text)) return undefined;
  let json = '';
  let isAfterValue = false;
  for (const token of text.match(TOKEN) ?? []) {
    if (isAfterValue && !/^[\])}:]$/.test(token)) json += ',';
    isAfterValue = !/^[[({:]$/.test(token);
    if (token === ':') json = json.endsWith('"') ? `${json}:` : json.replace(/\d{1,16}$/, '"$&":');
    else if (/^[[\](){}]$/.test(token)) json += token.replace('(', '[').replace(')', ']');
    else if (token.startsWith('"')) json += token;
    else if (token.startsWith("'"))
      json += JSON.stringify(token.slice(1, -1).replace(/\\(.)/g, '$1'));
    else if (Number.isNaN(numberIn(token))) return undefined;
    else json += String(numberIn(token)).replace('Infinity', '1e999');
  }
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}

/** A row's scores in one cell, and perhaps their classes in another. */
export function listCellRows(columns: Columns): AsyncIterable<FileRow> | undefined {
  const { header, table } = columns;
  const lists = columns.all.filter((c) => {
    const [first = ''] = columns.filled(c);
    return (
      /^(?:array|tensor)?[[({]/.test(first) &&
      (first.includes('...') || listIn(first) !== undefined)
    );
  });
  const numeric = lists.filter((c) => columns.filled(c).some((cell) => /\d\.\d|\de-\d/.test(cell)));
  const named = numeric.filter((c) => isScoreName(header[c]));
  const found = named.length > 0 || columns.fractional.length > 0 ? named : numeric;
  const scores = found.length === 1 ? found[0] : found.find((c) => header[c] === 'scores');
  if (scores !== undefined)
    return rows(
      columns,
      scores,
      lists.filter((c) => !numeric.includes(c)),
    );
  if (found.length === 0) return undefined;
  throw new InputError(
    'ambiguous_input',
    `${table.name} has lists in both ${quote(header[found[0]])} and ${quote(header[found[1]])}. Call the one to use "scores".`,
  );
}

function rows(columns: Columns, scores: number, others: number[]): AsyncGenerator<FileRow> {
  const { header } = columns;
  columns.note('a list of scores in each cell', [scores]);
  return columns.rows([scores, ...others], (line) => {
    const cell = line.cells[scores];
    const list = listIn(cell);
    if (!Array.isArray(list) && !isRecord(list)) {
      const fault = cell.includes('...')
        ? 'a list that was cut short when it was printed'
        : `${quote(cell)}, which is not a list`;
      throw new InputError(
        'invalid_scores',
        `${line.place()}: column ${quote(header[scores])} holds ${fault}. Write each row's scores with tolist().`,
      );
    }
    const beside = Object.fromEntries(others.map((c) => [header[c], listIn(line.cells[c])]));
    return { ...beside, scores: list as number[] };
  });
}
