import ts from 'typescript';
import { CodeParser, coversProgram, cutTreeOf } from '..';

/** `hole` is the text of the one node to cut, if any. */
async function covers(language, completion, truth, { prefix = '', hole } = {}) {
  const parser = await CodeParser.for(language);
  const parsed = parser.parse(prefix, completion);
  const tree = cutTreeOf(parsed);
  const at = tree.nodes.findLastIndex(({ start, end }) => completion.slice(start, end) === hole);
  return coversProgram(parsed.root, tree, hole ? [at] : [], parser.parse(prefix, truth).root);
}

it.each([
  ['python', 'y = foo()', 'y = foo('],
  ['python', 'y = [a, b', 'y = [a, b,'],
  ['python', 'y = a', 'y = (a'],
  ['python', 'y = f(g(a)', 'y = f(g(a'],
  ['python', '(x) = f()', 'x, = f()'],
  ['python', 'for (x) in y: pass', 'for (x,) in y: pass'],
  ['python', 'match x:\n case (a): pass', 'match x:\n case (a,): pass'],
  ['python', 'y = a ^ b & c', 'y = (a ^ b) & c'],
  ['python', 'y = await a ** b', 'y = await (a ** b)'],
  ['python', 'f(x := a if b else c)', 'f((x := a) if b else c)'],
  ['python', 'y = "\\`"', 'y = "`"'],
  ['python', 'x = 1\ny = 2', 'x = 1\n  y = 2'],
  ['typescript', 'while (a) {}', 'while (a) {'],
  ['typescript', 'while (a) {', 'while (a)'],
  ['typescript', 'for (a;;) {}', 'for (;a;) {}'],
  ['typescript', 'x = a?.b.c', 'x = (a?.b).c'],
  ['typescript', 'f(() => {a: 1})', 'f(() => ({a: 1}))'],
  ['typescript', '"use strict"', '("use strict")'],
  ['typescript', 'String.raw`\\"`', 'String.raw`"`'],
  ['typescript', "x = `${f('a\\',\\'b')}`", "x = `${f('a','b')}`"],
  ['typescript', 'x = <a b="\\\'" />', 'x = <a b="\'" />'],
])('in %s, tells %j from %j', async (language, one, other) => {
  expect(await covers(language, one, other)).toBe(false);
  expect(await covers(language, other, one)).toBe(false);
  expect(await covers(language, one, `${one}\n`)).toBe(true);
  expect(await covers(language, other, `${other}\n`)).toBe(true);
});

it.each([
  ['(x,) = f()', 'x, = f()', {}, true],
  ['y = a + (b * c) - (d ^ e)', 'y = (a + b * c) - (d ^ e)', {}, true],
  ['y = foo(a)', 'y = foo(', { hole: 'foo(a)' }, true],
  ['y = foo(a)', 'y = foo(b', { hole: 'a' }, false],
  ['y = foo(a', 'y = foo(b', { hole: 'a' }, true],
  ['y = (a', 'y = b', { hole: 'a' }, false],
  ['y = (a', 'y = (b', { hole: 'a' }, true],
  ['f(x, (a', 'f(x, b', { hole: 'a' }, false],
  ['b', 'b)', { prefix: 'f(a, ' }, false],
])('%j over %j with %j is %s', async (completion, truth, options, expected) => {
  expect(await covers('python', completion, truth, options)).toBe(expected);
});

it('ignores brackets only where the TypeScript compiler does', async () => {
  const operators = '+ * ** << & ^ | < == in && || ?? , ='.split(' ');
  const forms = [
    ...operators.flatMap((operator) => [`@ ${operator} q`, `q ${operator} @`]),
    ...'-@;await @;++@;@++;@.p;@?.p;@[p];@(p);@?.(p);new @;@!;@ as T;<T>@;@<T>;@<T>(p)'.split(';'),
    ...'@ ? p : q;p ? q : @;() => @;yield @;{p: @}'.split(';'),
  ];
  const shapeOf = (node) => {
    if (ts.isParenthesizedExpression(node)) return shapeOf(node.expression);
    const shape = [node.kind, ts.isOptionalChain(node) && !ts.isNonNullExpression(node)];
    ts.forEachChild(node, (child) => void shape.push(shapeOf(child)));
    return shape;
  };
  const merged = [];
  let ignored = 0;
  for (const outer of forms) {
    for (const inner of forms.map((form) => form.replace('@', 'a'))) {
      const pair = [`(${inner})`, inner].map(
        (text) => `async function* g() { f(${outer.replace('@', text)}) }`,
      );
      const files = pair.map((text) => ts.createSourceFile('a.ts', text, ts.ScriptTarget.Latest));
      if (files.some((file) => file.parseDiagnostics.length > 0)) continue;
      if (!(await covers('typescript', ...pair))) continue;
      if (String(shapeOf(files[0])) === String(shapeOf(files[1]))) ignored++;
      else merged.push(pair[0]);
    }
  }
  expect(merged).toEqual([]);
  expect(ignored).toBeGreaterThan(800);
});
