import { InputError } from '@hedgeset/errors';
import type { TreeCursor } from '@vscode/tree-sitter-wasm';
import { bracketsMatter } from './brackets';
import { noted, punctuationNote, unquoted, withStrayIndents } from './distinctions';
import type { Span } from './find-code';
import type { LanguageRules } from './language';
import type { SyntaxNode } from './syntax-node';

export const DEEPEST_SYNTAX = 400;

const words = (text: string): Set<string> => new Set(text.split(/\s+/));
const TRIVIA = words('comment html_comment line_continuation empty_statement');
const STRINGS = words('string template_string');
/** Lists that are part of their parent's shape: a hole goes inside them, not over them. */
export const BARE_LISTS = words(`module block argument_list parameters lambda_parameters
  program statement_block class_body switch_body arguments formal_parameters`);
const LITERAL_LISTS = words('list tuple set dictionary array object');
const PUNCTUATION = words('( ) [ ] { } , ;');
/** `a, b` is the same as `(a, b)`, and a backtick is a style of quote. */
const SAME_KIND = new Map([
  ['expression_list', 'tuple'],
  ['pattern_list', 'tuple'],
  ['tuple_pattern', 'tuple'],
  ['template_string', 'string'],
]);

export function tooDeep(): InputError {
  return new InputError(
    'limit_exceeded',
    `the code is nested more than ${DEEPEST_SYNTAX} levels deep. Give a flatter program.`,
  );
}

export interface Syntax {
  readonly root: SyntaxNode;
  /** Where the last syntax error ends, or -1. */
  readonly lastError: number;
  readonly comments: readonly Span[];
}

/**
 * Reads tree-sitter's tree into plain objects, dropping what does not change a program's meaning.
 * From `codeEnd` on, the source is an ending that was added to make it parse.
 */
export function toSyntax(
  cursor: TreeCursor,
  source: string,
  codeEnd: number,
  language: LanguageRules,
): Syntax {
  const { hasError } = cursor.currentNode;
  let lastError = -1;
  const comments: Span[] = [];
  const read = (depth: number, parent: string): SyntaxNode | undefined => {
    if (depth > DEEPEST_SYNTAX) throw tooDeep();
    const { nodeType, startIndex, endIndex } = cursor;
    // A missing token has no width, and counts as an error in what follows it.
    if (hasError && cursor.nodeIsMissing) lastError = Math.max(lastError, endIndex + 1);
    if (nodeType === 'ERROR') lastError = Math.max(lastError, endIndex);
    if (nodeType === 'comment') comments.push({ start: startIndex, end: endIndex });
    const isToken = !cursor.nodeIsNamed;
    const isString = !isToken && STRINGS.has(nodeType);
    const parts: SyntaxNode[] = [];
    const emptyClauses: number[] = [];
    const hasParts = (hasError || !isString) && cursor.gotoFirstChild();
    if (hasParts) {
      do {
        const part = read(depth + 1, nodeType);
        if (part) parts.push(part);
        else if (nodeType === 'for_statement' && cursor.nodeType === 'empty_statement')
          emptyClauses.push(parts.length);
      } while (cursor.gotoNextSibling());
      cursor.gotoParent();
    }
    if (TRIVIA.has(nodeType)) return undefined;

    const kind = SAME_KIND.get(nodeType) ?? nodeType;
    const isList = !isToken && (BARE_LISTS.has(kind) || LITERAL_LISTS.has(kind));
    if (isString || (!hasParts && !isList)) {
      const text = source.slice(startIndex, endIndex);
      return {
        kind,
        start: startIndex,
        end: endIndex,
        text: isString ? unquoted(text, parent, language.quotes) : text,
        children: [],
        isToken,
        isList,
      };
    }
    const children = meaningful(kind, isList, parts);
    if (kind === 'parenthesized_expression' && children.length === 3) {
      const isOpen = punctuationNote(nodeType, parts, codeEnd) !== '';
      const openBrackets = (children[1].openBrackets ?? 0) + Number(isOpen);
      return { ...children[1], outerStart: parts[0].start, outerEnd: parts[2].end, openBrackets };
    }
    // A node's own span can run on over comments that follow it.
    const solid = parts.filter((part) => part.end > part.start);
    const start = solid[0]?.outerStart ?? solid[0]?.start ?? startIndex;
    const end = solid.at(-1)?.outerEnd ?? solid.at(-1)?.end ?? start;
    const node = { kind, start, end, text: '', children, isToken, isList };
    children.forEach((child, i) => {
      if (child.outerStart !== undefined && bracketsMatter(node, child))
        children[i] = noted(child, 'bracketed');
    });
    if (kind === 'module' || kind === 'block') node.children = withStrayIndents(children, source);
    return noted(node, punctuationNote(nodeType, parts, codeEnd) + emptyClauses.join());
  };
  const root = read(0, '')!;
  return { root, lastError, comments };
}

function meaningful(kind: string, isList: boolean, parts: SyntaxNode[]): SyntaxNode[] {
  const isToken = (part: SyntaxNode | undefined, text: string): boolean =>
    part?.isToken === true && part.kind === text;
  return parts.filter((part, i) => {
    if (!part.isToken || !PUNCTUATION.has(part.kind)) return true;
    // In `[a, , b]` the second comma stands for an element.
    if (isList)
      return isToken(part, ',') && (isToken(parts[i - 1], ',') || isToken(parts[i - 1], '['));
    if (part.kind === ';') return kind === 'for_statement';
    const isTrailing =
      part.kind === ',' && (isToken(parts[i + 1], ')') || isToken(parts[i + 1], '}'));
    return !isTrailing;
  });
}
