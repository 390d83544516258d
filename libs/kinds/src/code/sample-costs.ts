import {
  cutTreeOf,
  forEachAgreed,
  textInPlaceOf,
  type CodeParser,
  type ParsedCode,
  type SyntaxNode,
} from '@hedgeset/dag';
import { argmax, sum } from '@hedgeset/stats';
import type { Sample } from './samples';
import type { CostedCode, Version } from './token-costs';

/** Samples that all agree can all be wrong. */
const LEAST_NODE_COST = 0.01;
const MOST_ALTERNATIVES = 5;

export function agreedCount(ours: ParsedCode, theirs: ParsedCode): number {
  let count = 0;
  forEachAgreed(ours, theirs, () => count++);
  return count;
}

/** Takes the sample that agrees most with the others. A node costs more the fewer agree on it from the root down. */
export function costedSamples(
  parser: CodeParser,
  prefix: string,
  samples: readonly Sample[],
): CostedCode {
  const byText = new Map<string, Version>();
  for (const { text, start } of samples) {
    if (!byText.has(text))
      byText.set(text, { parsed: parser.parse(prefix, text), start, count: 0 });
    byText.get(text)!.count++;
  }
  const versions = [...byText.values()];
  const { parsed, start } = mostAgreed(versions);
  const votes = new Map<SyntaxNode, number>();
  for (const { parsed: other, count } of versions)
    forEachAgreed(parsed, other, (node) => votes.set(node, (votes.get(node) ?? 0) + count));
  const tree = cutTreeOf(parsed);
  const tokenCost = Float64Array.from(tree.nodes, ({ syntax, isTail }) =>
    syntax === undefined || isTail
      ? 0
      : LEAST_NODE_COST + Math.log(samples.length / (votes.get(syntax) ?? 1)),
  );
  return { parsed, start, tree, tokenCost, versions };
}

/** By the share of nodes in common. Code that is empty or does not parse comes last, and ties go to the first. */
function mostAgreed(versions: readonly Version[]): Version {
  const sizes = versions.map(({ parsed }) => agreedCount(parsed, parsed));
  const agreement = versions.map(({ parsed }, i) =>
    sizes[i] === 0
      ? 0
      : sum(
          versions.map(
            (other, j) => (other.count * agreedCount(parsed, other.parsed)) / (sizes[i] + sizes[j]),
          ),
        ),
  );
  return versions[argmax(agreement)];
}

/** Without layout or the style of quotes, so that such variants are offered once. */
const bare = (text: string): string =>
  text.replace(/"([^"\n]*)"|'([^'\n]*)'|\s+/g, (_, double?: string, single?: string) =>
    (double ?? single) === undefined ? '' : `"${double ?? single}"`,
  );

/** What the samples wrote in a hole's place, commonest first, other than the shown text. */
export function alternativesAt(
  { parsed, tree, versions = [] }: CostedCode,
  hole: number,
): string[] {
  const own = bare(textInPlaceOf(parsed, tree, hole, parsed) ?? '');
  const found = new Map<string, { text: string; count: number }>();
  for (const { parsed: other, count } of versions) {
    const text = textInPlaceOf(parsed, tree, hole, other);
    if (!text || bare(text) === own) continue;
    if (!found.has(bare(text))) found.set(bare(text), { text, count: 0 });
    found.get(bare(text))!.count += count;
  }
  return [...found.values()]
    .sort((a, b) => b.count - a.count)
    .slice(0, MOST_ALTERNATIVES)
    .map(({ text }) => text);
}
