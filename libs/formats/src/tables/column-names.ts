import { looseSpelling } from '@hedgeset/dag';

const ID_NAMES =
  /^(?:(?:row|sample|example|image|item) ?)?(?:id|index|idx)$|^$|^unnamed: 0$|^ ?index level ?_?0_*$|^file ?(?:name)?$/;
const LABEL_NAMES = [
  /^(?:true|actual|gold|ground truth) ?(?:label|class)?$|^y true$|^truth$/,
  /^labels?$/,
  /^(?:target|class|y|category)$/,
];
const SCORE_WORD =
  '(?:p|pr|probs?|probas?|probability|scores?|logits?|logprobs?|pred|confidence|class)';
const AFFIXED = [
  new RegExp(`^\\.?${SCORE_WORD}\\s*[([](.+)[)\\]]$`, 'i'),
  new RegExp(`^\\.?${SCORE_WORD}(?:[\\s_.:-]|(?=\\d+$))(.+)$`, 'i'),
  new RegExp(`^(.+)[\\s_.:-]${SCORE_WORD}$`, 'i'),
  // R's names for unnamed and numbered columns.
  /^[VX](\d+)$/i,
  new RegExp(`^.+?[\\s_.:-]${SCORE_WORD}[\\s_.:-](.+)$`, 'i'),
];

/** Numbers that are often saved beside the scores. */
export function isSideName(name: string): boolean {
  return /^(?:conf(?:idence)?|max prob|loss|entropy|margin|fold|epoch|sample weight|y pred|pred(?:icted|iction)?(?: label| class)?|correct)$/.test(
    looseSpelling(name),
  );
}

/** Numbers that describe a row, where every class already has its column. */
export function isBookkeepingName(name: string): boolean {
  return /^(?:n|num|is|has) |(?:^| )(?:id|index|count|length|len|time|timestamp|latency|duration|ms|seconds|year|age|weight|width|height|size|rank|split|batch|seed|step|version|tokens)$/.test(
    looseSpelling(name),
  );
}

export function isScoreName(name: string): boolean {
  return /score|prob|logit|softmax|conf|^(?:p|preds?|predictions?|outputs?|values?)$/i.test(name);
}

/** The model's own choice of class. */
export function isPredictionName(name: string): boolean {
  return /^(?:y pred|y hat|(?:pred(?:icted|iction)?|top)(?: ?(?:label|class|category|id))?)$/.test(
    looseSpelling(name),
  );
}

export function isIdName(name: string): boolean {
  return ID_NAMES.test(looseSpelling(name));
}

/** A data frame's index often only counts its rows, so it need not agree with another file's ids. */
export function isIndexName(name: string): boolean {
  return /^$|^unnamed|^ ?(?:index|idx)\b/.test(looseSpelling(name));
}

/** The columns that may hold the label, from the most telling kind of name that is present. */
export function labelColumnsAmong(header: readonly string[], columns: readonly number[]): number[] {
  const matches = LABEL_NAMES.map((names) =>
    columns.filter((c) => names.test(looseSpelling(header[c]))),
  );
  return matches.find((found) => found.length > 0) ?? [];
}

export function isRoleName(name: string): boolean {
  return name !== '' && (isIdName(name) || labelColumnsAmong([name], [0]).length > 0);
}

/** "cat" for "prob_cat", "P(cat)" or "cat_score", with the wrapping that was taken off. */
export function withoutAffix(name: string): { core: string; affix: string } | undefined {
  for (const pattern of AFFIXED) {
    const core = pattern.exec(name)?.[1];
    if (core === undefined) continue;
    const at = pattern === AFFIXED[2] ? 0 : name.lastIndexOf(core);
    const affix = `${name.slice(0, at)}*${name.slice(at + core.length)}`.toLowerCase();
    return { core: core.trim(), affix };
  }
  return undefined;
}

/** Whether names such as "0", "V1" or "col_7" only count the columns. */
export function areCounters(names: readonly string[]): boolean {
  const parts = names.map((name) => /^(\D*)(\d+)$/.exec(name));
  const [first] = parts;
  if (!first || Number(first[2]) > 1) return false;
  return parts.every(
    (part, i) => part?.[1] === first[1] && Number(part[2]) === Number(first[2]) + i,
  );
}
