import type { Data } from './inputs';
import type { Refusal } from './service';

/** Each control's label. The names are those of the options, and the files' end in "File". */
export const LABELS = {
  epsilon: 'Allowed miss rate, ε',
  maxNodes: 'Most nodes in a set, m',
  rule: 'Rule',
  delta: 'Guarantee',
  fit: 'Fit the scores',
  conditional: 'Hold on hard rows too',
  maxSize: 'Largest set',
  minKept: 'Least share kept',
  outsideLabels: 'Labels outside the space',
  scoresFile: 'Scores',
  labelsFile: 'Labels',
  spaceFile: 'Hierarchy',
  classesFile: 'Class list',
  space: 'Space, without a hierarchy',
  scoreType: 'Score type',
  multiLabel: 'Several true labels',
  labelKind: 'Label kind',
  header: 'Header',
  columnOrder: 'Column order',
  encoding: 'Encoding',
  sheet: 'Sheet',
  array: 'Array',
  dateOrder: 'Date order',
  decimalMark: 'Decimal mark',
  idField: 'Id field',
  parentField: 'Parent field',
  childrenField: 'Children field',
  edgeDirection: 'Edge direction',
  name: 'Name',
};
export type Control = keyof typeof LABELS;

/** A message in the page's words, and the control that can mend it. */
export interface Fault {
  readonly text: string;
  readonly control?: Control;
}

/** Quotations come first, so that what users wrote is never reworded. A long one ends in "…". */
const TERMS =
  /"(?:\\.|[^"\\]){0,78}"|"[^…]*…|--header or --no-header|(?<![\w-])([Gg]ive )?--([a-z]+(?:-[a-z]+)*)(?: ([a-z\d]+(?:-[a-z\d]+)*))?|\b(?:epsilon|delta|maxSize|minKept|maxNodes)\b/g;
/** The service calls each file by its part in the form. */
const FILE_FIRST = /^(?:scores|labels|space|classes)\b/;
const SYMBOLS: Record<string, string> = { epsilon: 'ε', delta: 'δ' };
/** These are the next word of a sentence, and not a flag's value. */
const PROSE = /^(?:or|and|is|as|if|in|to|only|like|needs|changes|cannot)$/;

function controlNamed(option: string, { files }: Data): Control | undefined {
  if (option === 'space') return files.space ? 'spaceFile' : 'space';
  return [option, `${option}File`].find((name) => Object.hasOwn(LABELS, name)) as Control;
}

/** The library's messages name the command's flags. The first that has a control is the one to go to. */
export function reworded(message: string, data: Data): Fault {
  const named: Control[] = [];
  const label = (control: Control): string => (named.push(control), `“${LABELS[control]}”`);
  const text = message.replace(TERMS, (term, give?: string, flag?: string, next?: string) => {
    if (term.startsWith('"')) return term;
    if (term.startsWith('--header or')) return label('header');
    if (flag === undefined) return SYMBOLS[term] ?? label(term as Control);
    const option = flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
    const control = controlNamed(option, data);
    if (control === undefined) return term.replace('--', 'the command line’s --');
    const set = give && (give.startsWith('G') ? 'Set ' : 'set ');
    if (next === undefined || PROSE.test(next)) {
      const verb = control.endsWith('File') ? give : set;
      return `${verb ?? ''}${label(control)}${next ? ` ${next}` : ''}`;
    }
    return set ? `${set}${label(control)} to ${next}` : `${label(control)} set to ${next}`;
  });
  return { text, control: named[0] };
}

export function faultOf({ code, message }: Refusal, data: Data): Fault {
  // Such a message names its cause, and a flag in it is only an aside.
  if (code === 'too_few_rows') return { ...reworded(message, data), control: 'scoresFile' };
  const { text, control } = reworded(message, data);
  return {
    text: text.replace(FILE_FIRST, (part) =>
      part in data.files ? `“${LABELS[`${part}File` as Control]}”` : part,
    ),
    // An unknown label is far more often a slip in the file than a row that belongs to no class.
    control:
      (code === 'invalid_label' && control === 'maxSize' ? undefined : control) ??
      controlAtFault(code, message, data),
  };
}

function controlAtFault(
  code: string | undefined,
  message: string,
  data: Data,
): Control | undefined {
  const file = FILE_FIRST.exec(message)?.[0];
  if (code === 'invalid_option') return controlNamed(/^\w*/.exec(message)![0], data);
  if (!/^(?:invalid_(?:space|scores|label|file)|ambiguous_input)$/.test(code ?? '')) return;
  if (file && file in data.files) return `${file}File` as Control;
  if (code === 'invalid_space') return controlNamed('space', data);
  return code === 'invalid_label' && data.files.labels ? 'labelsFile' : 'scoresFile';
}
