import type { Parser } from '@vscode/tree-sitter-wasm';
import { assetBytes, assetScript, keepOnceLoaded } from '@hedgeset/assets';
import { InputError } from '@hedgeset/errors';
import { fencedCode, withoutProse, type Span } from './find-code';
import { LANGUAGES, type Language, type LanguageRules } from './language';
import type { SyntaxNode } from './syntax-node';
import { DEEPEST_SYNTAX, tooDeep, toSyntax, type Syntax } from './to-syntax';

const LONGEST_CODE = 500_000;
const MOST_OTHER_BLOCKS = 20;

/** A completion, parsed together with the code before it. */
export interface ParsedCode {
  /** The code alone, without fences or prose, and where it starts in the reply. */
  readonly code: string;
  readonly offset: number;
  /** Where the code starts in the tree's offsets. */
  readonly prefixLength: number;
  readonly root: SyntaxNode;
  readonly comments: readonly Span[];
  /** False if the code has a syntax error. Errors in the prefix alone do not count. */
  readonly isValid: boolean;
}

type TreeSitter = typeof import('@vscode/tree-sitter-wasm');

const loadTreeSitter = keepOnceLoaded(async (): Promise<TreeSitter> => {
  const [treeSitter, wasmBinary] = await Promise.all([
    assetScript('tree-sitter') as Promise<TreeSitter>,
    assetBytes('tree-sitter.wasm'),
  ]);
  const options = { wasmBinary, locateFile: (name: string) => name };
  await treeSitter.Parser.init(options);
  return treeSitter;
});
const parsers = new Map<string, () => Promise<Parser>>();

function parserFor(grammar: string): Promise<Parser> {
  const load = async (): Promise<Parser> => {
    const { Language, Parser } = await loadTreeSitter();
    const language = await Language.load(await assetBytes(`tree-sitter-${grammar}.wasm`));
    return new Parser().setLanguage(language);
  };
  if (!parsers.has(grammar)) parsers.set(grammar, keepOnceLoaded(load));
  return parsers.get(grammar)!();
}

/** Parses with tree-sitter. Nothing is ever run. */
export class CodeParser {
  private constructor(
    private readonly language: LanguageRules,
    private readonly grammars: readonly Parser[],
  ) {}

  static async for(language: Language): Promise<CodeParser> {
    const grammars: Parser[] = [];
    for (const grammar of LANGUAGES[language].grammars) grammars.push(await parserFor(grammar));
    return new CodeParser(LANGUAGES[language], grammars);
  }

  /** Finds the code in a reply, and parses it after the prefix. */
  parse(prefix: string, reply: string): ParsedCode {
    return this.find(prefix, reply).parsed;
  }

  /**
   * Every program that a reply may stand for, as with a bug and then its fix. What does not parse is
   * left out, unless nothing does.
   */
  readings(prefix: string, reply: string): ParsedCode[] {
    const { parsed, others } = this.find(prefix, reply);
    // Each is parsed after the prefix, so a reply of very many is left unread.
    if (others.length > MOST_OTHER_BLOCKS) return [];
    const all = [parsed, ...others.map((span) => this.parseSpan(prefix, reply, span))];
    const valid = all.filter(({ isValid }) => isValid);
    return valid.length > 0 ? valid : [parsed];
  }

  private find(prefix: string, reply: string): { parsed: ParsedCode; others: Span[] } {
    if (prefix.length + reply.length > LONGEST_CODE) {
      throw new InputError(
        'limit_exceeded',
        `the code has ${prefix.length + reply.length} characters; the limit is ${LONGEST_CODE}. Give a shorter prefix.`,
      );
    }
    const whole = { start: 0, end: reply.length };
    const fenced = fencedCode(reply, this.language.fenceTag, prefix !== '');
    const mayBeWhole = this.language.mayHoldFences && !reply.trimStart().startsWith('```');
    const entire = fenced.length === 0 || mayBeWhole ? this.parseSpan(prefix, reply, whole) : null;
    if (entire?.isValid) return { parsed: entire, others: [] };
    const [first, ...others] = fenced.length > 0 ? fenced : withoutProse(reply);
    return { parsed: first ? this.parseSpan(prefix, reply, first) : entire!, others };
  }

  private parseSpan(prefix: string, reply: string, { start, end }: Span): ParsedCode {
    const code = reply.slice(start, end);
    const source = prefix + code;
    const closers = closersFor(source, this.language);
    // A completion may stop at a block's header, or inside brackets that the prefix opened.
    const endings = new Set([`\n${closers}`, '', `\n${this.language.emptyBlock}${closers}`]);
    let first: Syntax | undefined;
    for (const grammar of this.grammars) {
      for (const ending of endings) {
        const tree = grammar.parse(source + ending)!;
        const cursor = tree.walk();
        try {
          const syntax = toSyntax(cursor, source + ending, source.length, this.language);
          first ??= syntax;
          if (syntax.lastError > prefix.length) continue;
          return { code, offset: start, prefixLength: prefix.length, ...syntax, isValid: true };
        } finally {
          cursor.delete();
          tree.delete();
        }
      }
    }
    return { code, offset: start, prefixLength: prefix.length, ...first!, isValid: false };
  }
}

const CLOSER_OF = new Map([
  ['(', ')'],
  ['[', ']'],
  ['{', '}'],
]);

/** The brackets that are still open, closed. A guess: the parser has the last word. */
function closersFor(source: string, { pieces }: LanguageRules): string {
  const open: string[] = [];
  for (const [piece] of source.matchAll(pieces)) {
    if (piece === open.at(-1)) open.pop();
    else if (CLOSER_OF.has(piece) && open.push(CLOSER_OF.get(piece)!) > DEEPEST_SYNTAX)
      throw tooDeep();
  }
  return open.reverse().join('');
}
