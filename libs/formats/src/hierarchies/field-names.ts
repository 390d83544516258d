import { looseSpelling } from '@hedgeset/dag';
import { InputError, quote, quoteSome } from '@hedgeset/errors';
import type { HierarchyOptions } from './hierarchy-options';

// Content finds the structure. A field's name only chooses among readings that the content allows.
const says =
  (pattern: RegExp) =>
  (field: string): boolean =>
    pattern.test(looseSpelling(field.replace(/([a-z])([A-Z])/g, '$1 $2')));

export const saysParent = says(
  /\bparent(?:s|id|name|code)?\b|broader|hypernym|^super ?(?:cat|class|type|group)|^is ?a$|^sub ?class ?of$|^pid$|^coarse(?: label| class)?$/,
);
export const saysChildren = says(
  /\bchild(?:ren|s|ids?)?(?: |$)|narrower|hyponym|^kids$|^sub(?!.*of$) ?(?:cat|class|type|group|node|topic|s$)|^fine(?: label| class)?$/,
);
export const saysId = says(/(?:^| )(?:id|code|key|mid|uri|wnid|notation)$/);
export const saysMeasure = says(
  /(?:^| )(?:level|lvl|depth|tier|rank|count|order|sort|size|index|position|num|number|n)(?: |$)/,
);
const NAME_WORDS = [
  /^(?:name|label)$/,
  /(?:^| )(?:name|label|title)$/,
  /(?:^| )(?:description|text|term)$/,
].map(says);

/** The field that is called most like a name. */
export function likeliestName(fields: readonly string[]): string | undefined {
  const own = fields.filter((field) => !saysParent(field) && !saysChildren(field));
  return NAME_WORDS.map((saysName) => own.find(saysName)).find(Boolean);
}

export function namedFields(options: HierarchyOptions): string[] {
  const { idField, parentField, childrenField, nameField } = options;
  return [idField, parentField, childrenField, nameField].filter((field) => field !== undefined);
}

export function requireFields(fields: readonly string[], options: HierarchyOptions): void {
  const missing = namedFields(options).find((field) => !fields.includes(field));
  if (missing === undefined) return;
  throw new InputError(
    'invalid_option',
    `There is no field ${quote(missing)}, only ${quoteSome(fields, 12)}.`,
  );
}
