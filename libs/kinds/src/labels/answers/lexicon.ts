import type { LabelGraph } from '@hedgeset/dag';
import { leavesUnder } from '../hierarchy-groups';

export interface Word {
  readonly key: string;
  readonly start: number;
  readonly end: number;
}

/** Scripts that are written without spaces are read a character at a time. */
const SINGLE = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{Extended_Pictographic}]`;
const LETTER = String.raw`(?:(?!${SINGLE})[\p{L}\p{M}\p{N}])`;
/** "-1.5", "I'd" and "C++" are one word each. */
const WORD = new RegExp(
  String.raw`${SINGLE}|(?<!${LETTER})-?\d{1,30}(?:\.\d{1,30})?(?!${LETTER})|${LETTER}{1,200}(?:['’]${LETTER}{1,20})?[+#]{0,2}`,
  'gu',
);
/** A token that begins more spellings than this says too little. */
const MOST_COMPLETIONS = 64;

export function wordsOf(text: string): Word[] {
  return Array.from(text.matchAll(WORD), ({ 0: word, index }) => ({
    key: word.normalize('NFKC').toLowerCase().replace('’', "'"),
    start: index,
    end: index + word.length,
  }));
}

export const keyOf = (text: string): string =>
  wordsOf(text)
    .map(({ key }) => key)
    .join(' ');

/** Every way to name a node of a space, with the classes that it stands for. */
export class Lexicon {
  private readonly verbatim = new Map<string, number[]>();
  private readonly nodes = new Map<string, number[]>();
  private readonly classes = new Map<readonly number[], readonly number[]>();
  private readonly sorted: string[];

  constructor(private readonly graph: LabelGraph) {
    const synonyms = new Map<string, number[]>();
    const add = (to: Map<string, number[]>, key: string, node: number): void => {
      if (key !== '' && !to.get(key)?.push(node)) to.set(key, [node]);
    };
    graph.children.forEach((_, node) => {
      if (node === graph.root) return;
      const { id, name } = graph.identify(node);
      for (const text of new Set([id, name])) {
        add(this.verbatim, text, node);
        add(this.nodes, keyOf(text), node);
      }
      const parts = name.split(/,(?!\d)/);
      if (parts.length > 1) for (const part of parts) add(synonyms, keyOf(part), node);
    });
    for (const [key, nodes] of synonyms) {
      // An id is meant for one node, while a name may be another's synonym too.
      const named = this.nodes.get(key) ?? [];
      if (!named.some((node) => keyOf(graph.identify(node).id) === key))
        this.nodes.set(key, [...named, ...nodes]);
    }
    this.sorted = [...this.nodes.keys()].sort();
  }

  /** Tells apart classes that differ only in case or punctuation, as "A" and "A-" do. */
  spelledExactly(text: string): readonly number[] | undefined {
    return this.classesOf(this.verbatim.get(text));
  }

  /** A plural or a possessive counts, unless it is a name of its own. */
  named(key: string): readonly number[] | undefined {
    const { nodes } = this;
    return this.classesOf(
      nodes.get(key) ??
        nodes.get(key.replace(/(?<=\p{L}{3})'?s$/u, '')) ??
        nodes.get(key.replace(/(?<=[sxz]|[cs]h)es$/, '')),
    );
  }

  isStart(text: string): boolean {
    return this.sorted[this.firstFrom(text)]?.startsWith(text) ?? false;
  }

  /** The classes of every spelling that starts so. */
  completing(text: string): readonly number[] {
    const from = this.firstFrom(text);
    if (this.sorted[from + MOST_COMPLETIONS]?.startsWith(text)) return [];
    const keys = this.sorted.slice(from, from + MOST_COMPLETIONS);
    return [...new Set(keys.flatMap((key) => (key.startsWith(text) ? this.named(key)! : [])))];
  }

  private firstFrom(text: string): number {
    let [low, high] = [0, this.sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.sorted[middle] < text) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private classesOf(nodes: readonly number[] | undefined): readonly number[] | undefined {
    if (nodes && !this.classes.has(nodes))
      this.classes.set(nodes, [...new Set(nodes.flatMap((node) => leavesUnder(this.graph, node)))]);
    return nodes && this.classes.get(nodes);
  }
}
