import { calibrate, solve } from '@hedgeset/public';
import { CodeParser, coversProgram, cutTreeOf } from '@hedgeset/dag';
import { Model } from '@hedgeset/public';
import { COST_UNIT, holeProblem, holesByHighs, HoleSolver, loadHighs } from '@hedgeset/solver';
import { randomIndex, seededRandom } from '@hedgeset/stats';
import { code } from '..';
import { collect } from '../../../../test/support/data';
import {
  codeLines,
  completionRow,
  randomCosts,
  randomPython,
} from '../../../../test/support/llm-rows';
import { range } from '../../../../test/support/random-spaces';
import { readCode } from './samples';
import { costedCode } from './token-costs';

const solveOne = async (row, language = 'python', options = {}) =>
  (await collect(solve({ space: code(language), rows: [row], threshold: 0.5, ...options })))[0];

describe('containment', () => {
  /** Holes are written «like this» over the completion's own text. */
  async function covers(language, marked, truth) {
    const parser = await CodeParser.for(language);
    const parsed = parser.parse('', marked.replace(/[«»]/g, ''));
    const tree = cutTreeOf(parsed);
    const holes = [...marked.matchAll(/«(.*?)»/gs)].map(({ index, 1: text }, i) =>
      tree.nodes.findIndex(
        ({ start, end, canBeHole }, node) =>
          node > 0 && canBeHole && start === index - 2 * i && end === start + text.length,
      ),
    );
    expect(holes).not.toContain(-1);
    return coversProgram(parsed.root, tree, holes, parser.parse('', truth).root);
  }

  it.each([
    ['a - «b»', 'a - f(c)', true],
    ['a - «b»', 'b - a', false],
    ['a - «b»', 'a + b', false],
    ['a - «b»', 'a - (b - c)', true],
    ['a - «b»', 'a - b - c', false],
    ['f(a, b)', 'f(b, a)', false],
    ['f(a, a)', 'f(a)', false],
    ['f(a, «b», a)', 'f(a)', false],
    ['f(a, «b», a)', 'f(a, a)', true],
    ['f(a, «b»)', 'f(a, b, c, key=1)', true],
    ['f(«a», b)', 'f(a, b, c)', false],
    ['f(«a», b, «c»)', 'f(x, y, b)', true],
    ['f(a)', 'f(a, b)', false],
    ['f(a, «b, c»)', 'f(a)', true],
    ['x = 1\ny = 2', 'y = 2\nx = 1', false],
    ['x = 1\ny = 2', 'x = 1', false],
    ['x = 1', 'x = 1\ny = 2', false],
    ['x = 1\nx = 1', 'x = 1', false],
    ['x = 1\n«y = 2»\nz = 3', 'x = 1\nif a:\n  b\nc()\nz = 3', true],
    ['x = 1\n«y = 2»\nz = 3', 'x = 1\nz = 3', true],
    ['x = «1»', 'x = 1\ny = 2', false],
    ['if a:\n  b\n  c', 'if a:\n  b\nc', false],
    ['if a:\n  b', 'if a:  # why\n\n\t# so\r\n\tb', true],
    ['x = "it\'s"', "x = 'it\\'s'", true],
    ['x = "a"', 'x = "b"', false],
    ['x = "a b"', 'x = "a  b"', false],
    ['x = "{a}"', 'x = f"{a}"', false],
    ['x = "\\n"', 'x = r"\\n"', false],
    ['x = f(a,b,)', 'x = (f(\n  a,\n  b\n));', true],
    ['return a, b', 'return (a, b)', true],
    ['x = (a,)', 'x = (a)', false],
    ['x = a[1,]', 'x = a[1]', false],
  ])('in Python, %j over %j is %s', async (marked, truth, expected) => {
    expect(await covers('python', marked, truth)).toBe(expected);
  });

  it.each([
    ['const a = "x";', "const a = 'x' /* same */", true],
    ['const a = `x`', 'const a = "x"', true],
    ['const a = `${x}`', 'const a = "${x}"', false],
    ['const a = 1', 'let a = 1', false],
    ['let a: «number» = 1', 'let a: string[] = 1', true],
    ['x = [a, b]', 'x = [a, , b]', false],
    ['for (;; i++) {}', 'for (; i++;) {}', false],
    ['if (a) { «b();» }', 'if (a) {\n  c();\n  d();\n}', true],
    ['f({ a, «b» })', 'f({ a, c: 1, d })', true],
  ])('in TypeScript, %j over %j is %s', async (marked, truth, expected) => {
    expect(await covers('typescript', marked, truth)).toBe(expected);
  });
});

describe('a partial program', () => {
  it.each([
    ['python', 'def f(x):\n    ', 'return  y + 1 # why', ['y', 'why'], 'return  ?? + 1 # why'],
    ['python', 'def f(x):\n    ', 'for i in range(n):', ['n'], 'for i in range(??):'],
    ['python', 'if a:\n    b\n', 'elif n > 0:', ['n'], 'elif ?? > 0:'],
    ['python', 'x = f(a, ', 'n,', ['n'], '??,'],
    ['python', '    broken (]\n\n\ndef f():\n    ', 'return n', ['n'], 'return ??'],
    [
      'python',
      '',
      'Sure:\n```bash\nls\n```\nThen:\n```python\nx = n\n```\nDone.',
      ['n', 'Sure'],
      'x = ??',
    ],
    ['python', '', '```\nx = n', ['n'], 'x = ??'],
    ['python', 'x = 1\n', 'y = n\n```\nThat is all.', ['n'], 'y = ??'],
    ['python', '', 'Here is the code:\n\nx = n\n\nIt sets x.', ['n'], 'x = ??'],
    ['python', '', 'x = """\n```\n""" + n', ['n'], 'x = """\n```\n""" + ??'],
    ['python', 's = "😀"\n', 'größe = "é😀" + n', ['n'], 'größe = "é😀" + ??'],
    ['python', '', 'x = = 1\n', [], '??\n'],
    ['python', '', '', [], '??'],
    ['typescript', 'function f(n: number) {\n  ', 'if (n > limit) {', ['limit'], 'if (n > ??) {'],
    ['typescript', 'function f() {\n  ', 'while (busy)', ['busy'], 'while (??)'],
    ['typescript', 'class A {\n  m() {\n    ', 'return n; // why', ['n'], 'return ??; // why'],
    ['javascript', '', '```jsx\nconst a = <b>{n}</b>;\n```', ['n'], 'const a = <b>{??}</b>;'],
  ])('in %s after %j cuts %j', async (language, prefix, text, unsure, expected) => {
    expect((await solveOne(completionRow(text, unsure, prefix), language)).text).toBe(expected);
  });

  it('has spans in its completion, and an escaped snippet', async () => {
    expect(await solveOne(completionRow('```py\nd = {"$": "a\\\\}"}\n```', ['a']))).toMatchObject({
      completion: 'd = {"$": "a\\\\}"}',
      offset: 6,
      holes: [{ start: 10, end: 16, original: '"a\\\\}"' }],
      snippet: 'd = {"\\$": ${1:"a\\\\\\\\\\}"}\\}',
      keptFraction: 6 / 7,
    });
  });

  it('gives back its completion when its holes are filled, and covers it', async () => {
    const template = (
      await calibrate({ space: code('python'), rows: codeLines(20, seededRandom(0)) })
    ).toJSON();
    let holeCount = 0;
    for (const seed of range(150)) {
      const random = seededRandom(seed);
      const text = randomPython(1 + randomIndex(4, random), random);
      const row = { ...randomCosts(text, random), label: text };
      const model = Model.fromJSON({
        ...template,
        rule: ['price', 'mass'][seed % 2],
        threshold: (seed % 2 ? 8 : 1) * random(),
      });
      const set = await model.predict(row);
      holeCount += set.holes.length;
      expect(
        set.text
          .split('??')
          .map((part, i) => part + text.slice(set.holes[i]?.start ?? 0, set.holes[i]?.end ?? 0))
          .join(''),
      ).toBe(text);
      expect(set.snippet.replace(/\\(.)|\$\{\d+:|\}/gs, '$1')).toBe(text);
      expect((await model.evaluate([row])).coverage).toBe(1);
    }
    expect(holeCount).toBeGreaterThan(300);
  });

  it('is refused past the limits of size and nesting', async () => {
    const row = (text) => ({ id: 'big', tokens: [text], logprobs: [0] });
    await expect(solveOne(row('x'.repeat(500_001)))).rejects.toThrow(
      '"big": the code has 500001 characters',
    );
    await expect(solveOne(row('('.repeat(100_000)))).rejects.toThrow('more than 400 levels');
    await expect(solveOne(row(`${'-'.repeat(5000)}1`))).rejects.toThrow('more than 400 levels');
  });
});

describe.each(['price', 'mass'])('hole choice by the %s rule', (rule) => {
  async function* problems(count, statements) {
    const parser = await CodeParser.for('python');
    for (const seed of range(count)) {
      const random = seededRandom(seed);
      const { tree, tokenCost } = costedCode(
        parser,
        readCode(randomCosts(randomPython(statements, random), random)),
      );
      const options = { rule, maxNodes: 1 + randomIndex(4, random) };
      const problem = holeProblem(tree, tokenCost);
      yield { seed, random, problem, options, solver: new HoleSolver(problem, options) };
    }
  }

  it('equals HiGHS', async () => {
    const highs = await loadHighs();
    for await (const { seed, random, problem, options, solver } of problems(40, 3)) {
      const step = 1 + Math.floor(random() * (rule === 'price' ? COST_UNIT : problem.cost[0]));
      const merit = ({ size, mass }) => (rule === 'price' ? mass - step * size : size);
      expect([seed, merit(solver.solve(step))]).toEqual([
        seed,
        merit(holesByHighs(highs, problem, options, step)),
      ]);
    }
  });

  it('follows the path that calibration sees', async () => {
    for await (const { seed, solver } of problems(60, 3)) {
      const path = solver.path();
      for (const step of path
        .flatMap((point) => [point.step - 1, point.step, point.step + 1])
        .filter((s) => s >= 0)) {
        expect([seed, step, solver.solve(step)]).toEqual([
          seed,
          step,
          path.findLast((point) => point.step <= step).selection,
        ]);
      }
    }
  });

  it.each(['tokens', 'fitted'])(
    'keeps a PAC promise with %s costs, and keeps some code',
    async (cost) => {
      const model = await calibrate({
        space: code('python'),
        rule,
        cost,
        rows: codeLines(400, seededRandom(1)),
        epsilon: 0.2,
        delta: 0.05,
        threads: 1,
      });
      const result = await Model.fromJSON(JSON.parse(JSON.stringify(model))).evaluate(
        codeLines(600, seededRandom(2)),
        { threads: 1 },
      );
      expect(result.coverage).toBeGreaterThan(0.8);
      expect(result.coverage).toBeLessThan(0.95);
      expect(result.meanKeptFraction).toBeGreaterThan(0.6);
    },
  );
});

describe("a model's own output", () => {
  const sure = (tokens) => solveOne({ tokens, logprobs: tokens.map(() => 0) });

  it.each([
    [['x', ' =', ' "é"', '\n', '<|endoftext|>']],
    [['x', 'Ġ=', 'Ġ"', 'Ã', '©', '"', 'Ċ', '<|im_end|>']],
    [['x', '▁=', '▁"', '<0xC3>', '<0xA9>', '"', '<0x0A>', '</s>']],
    [['<think>', '```python\nx = 1\n```', '</think>', '\n\n', 'x = "é"\n']],
    [['Try x = 1.\n', '</think>\n', 'x = "é"\n']],
  ])('is read as its code: %j', async (tokens) => {
    expect((await sure(tokens)).text).toBe('x = "é"\n');
  });

  it('keeps marks that are part of the code, and says where the code starts', async () => {
    expect((await sure(['x', ' = "', 'Ġ', '</think>', '"'])).text).toBe('x = "Ġ</think>"');
    expect((await sure(['<think>no</think>', 'x'])).offset).toBe(17);
  });

  it('counts nothing as kept where one hole is all that shows', async () => {
    const row = { prefix: 'def f():\n    ', tokens: ['x', ' =', ' y'], logprobs: [-9, -9, -9] };
    expect(await solveOne(row)).toMatchObject({ text: '??', keptFraction: 0 });
  });
});
