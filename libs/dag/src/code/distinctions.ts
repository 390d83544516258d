import type { SyntaxNode } from './syntax-node';

// Programs can differ though their trees, once tidied, do not. The tree's shape decides where holes
// go, which stored models rely on, so each such difference is kept as a note beside it.

export const noted = (node: SyntaxNode, note: string): SyntaxNode =>
  note === '' ? node : { ...node, notes: `${node.notes ?? ''}${note};` };

const isComma = (part: SyntaxNode | undefined): boolean =>
  part?.isToken === true && part.kind === ',';

/** What dropping punctuation would hide. Parts from `codeEnd` on were added to make the code parse. */
export function punctuationNote(
  type: string,
  parts: readonly SyntaxNode[],
  codeEnd: number,
): string {
  const unwritten = parts.filter(
    ({ isToken, start, end }) => isToken && (start >= codeEnd || start === end),
  );
  if (unwritten.length > 0) {
    const comma = isComma(parts[parts.indexOf(unwritten[0]) - 1]) ? ' after a comma' : '';
    return `lacks ${unwritten.map(({ kind }) => kind).join('')}${comma}`;
  }
  // `(x) = f()` unpacks nothing, and `(x,) = f()` does.
  return /^tuple(?:_pattern)?$/.test(type) && parts.length === 3 ? 'no comma' : '';
}

/** The grammar lets a Python statement be indented further than the one before it. Python does not. */
export function withStrayIndents(statements: readonly SyntaxNode[], source: string): SyntaxNode[] {
  let usual = Infinity;
  return statements.map((statement) => {
    let lineStart = statement.start;
    while (source[lineStart - 1] === ' ' || source[lineStart - 1] === '\t') lineStart--;
    if (lineStart > 0 && source[lineStart - 1] !== '\n') return statement;
    if (statement.start - lineStart > usual) return noted(statement, 'stray indent');
    usual = statement.start - lineStart;
    return statement;
  });
}

/** The same text for 'it\'s', "it's" and """it's""". `parent` is the kind of node that holds the literal. */
export function unquoted(literal: string, parent: string, quotes: string): string {
  const [, letters = '', mark = ''] = /^([a-zA-Z]*)("""|'''|["'`])/.exec(literal) ?? [];
  const body = literal
    .slice(letters.length + mark.length, literal.length - mark.length)
    .replaceAll('\r\n', '\n');
  const prefix =
    [...letters.toLowerCase().replace('u', '')].sort().join('') +
    (mark === '`' && body.includes('${') ? '$' : '');
  // A tag sees a template's backslashes, and JSX has no escapes.
  const isRaw = prefix.includes('r') || parent === 'call_expression' || parent === 'jsx_attribute';
  // From the first interpolation on, a quote may be code.
  const codeStart = /[ft$]/.test(prefix) && body.includes('{') ? body.indexOf('{') : body.length;
  const textEnd = isRaw ? 0 : codeStart;
  const text = body
    .slice(0, textEnd)
    .replace(/\\(.)/gs, (escape, next: string) => (quotes.includes(next) ? next : escape));
  return `${prefix}:${text}${body.slice(textEnd)}`;
}
