import type { SyntaxNode } from './syntax-node';

const CHAIN_LINKS = 'member_expression subscript_expression call_expression non_null_expression';

/**
 * Loosest first, as the languages have it. The grammars differ in places: they read `a ^ b & c` as
 * `(a ^ b) & c`, and `a + b!` as `(a + b)!`.
 */
const LEVELS = [
  'named_expression',
  'conditional_expression',
  '?? ||',
  '&&',
  '|',
  '^',
  '&',
  '== != === !==',
  '< <= > >= in instanceof as_expression satisfies_expression',
  '<< >> >>>',
  '+ -',
  '* / // % @',
  '**',
  'await await_expression unary_expression type_assertion',
  'update_expression',
  `${CHAIN_LINKS} instantiation_expression`,
];
const LEVEL_OF = new Map(
  LEVELS.flatMap((operators, level) => operators.split(' ').map((name) => [name, level] as const)),
);
const IS_CHAIN_LINK = new Set(CHAIN_LINKS.split(' '));

/** Without brackets, these would start a block or a declaration. */
const STATEMENT_LIKE = new Set(['object', 'function_expression', 'generator_function', 'class']);

const isBinary = ({ kind }: SyntaxNode): boolean =>
  kind === 'binary_operator' || kind === 'binary_expression';
const operatorOf = (node: SyntaxNode): string =>
  isBinary(node) ? node.children[1]?.kind : node.kind;

function isOptionalChain({ kind, children }: SyntaxNode): boolean {
  if (!IS_CHAIN_LINK.has(kind)) return false;
  if (children.some((child) => child.kind === 'optional_chain' || child.kind === '?.')) return true;
  return children[0].outerStart === undefined && isOptionalChain(children[0]);
}

/** Whether the brackets around a child are needed. Even then, the grammar may give the same tree without them. */
export function bracketsMatter(parent: SyntaxNode, child: SyntaxNode): boolean {
  const [isFirst, isLast] = [child === parent.children[0], child === parent.children.at(-1)];
  if (parent.kind === 'arrow_function') return child.kind === 'object';
  if (parent.kind === 'expression_statement' || parent.kind === 'export_statement')
    return (
      STATEMENT_LIKE.has(child.kind) || (child.kind === 'string' && child.text === ':use strict')
    );

  const outer = LEVEL_OF.get(operatorOf(parent));
  if (outer === undefined || !(isFirst || isLast)) return false;
  if (child.kind === 'instantiation_expression') return true;
  if (IS_CHAIN_LINK.has(parent.kind)) {
    const isBareNew =
      child.kind === 'new_expression' && child.children.at(-1)?.kind !== 'arguments';
    if (isBareNew || isOptionalChain(child)) return true;
  }
  const inner = LEVEL_OF.get(operatorOf(child)) ?? Infinity;
  const isAgainstGrouping = isBinary(parent) && (operatorOf(parent) === '**' ? isFirst : isLast);
  return inner < outer || (inner === outer && isAgainstGrouping);
}
