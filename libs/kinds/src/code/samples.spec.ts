import { calibrate, Model, solve } from '@hedgeset/public';
import { CodeParser, keptFractionOf } from '@hedgeset/dag';
import { recipeFor } from '@hedgeset/model';
import { COST_UNIT, holeProblem } from '@hedgeset/solver';
import { randomIndex, seededRandom, sum } from '@hedgeset/stats';
import { code, kindOf } from '..';
import { collect } from '../../../../test/support/data';
import { codeLines, randomPython } from '../../../../test/support/llm-rows';
import { range } from '../../../../test/support/random-spaces';
import { costedSamples } from './sample-costs';
import { readCode, surenessOf } from './samples';

const space = code('python');
const solveOne = async (row, threshold = 0.3) =>
  (await collect(solve({ space, rows: [row], threshold })))[0];
const fit = (rows, options = {}) => calibrate({ space, rows, threads: 1, ...options });
const reply = (texts, hasLogprobs = false) => ({
  choices: texts.map((content, index) => ({
    index,
    message: { content },
    logprobs: hasLogprobs ? { content: [{ token: content, logprob: -0.1 }] } : null,
  })),
});

/** In a hard task the samples guess one argument, and often none has it right. */
function tasks(count, seed, sampleCount = 5) {
  const random = seededRandom(seed);
  return range(count).map(() => {
    const isHard = random() < 0.3;
    const guesses = range(sampleCount).map(() => (isHard ? randomIndex(4, random) : 0));
    return {
      prefix: 'def f(a, b):\n',
      samples: guesses.map((guess) => `    c = a + b\n    return g(c, ${guess})\n`),
      passed: guesses.map((guess) => guess === 0),
    };
  });
}

describe('a partial program from samples', () => {
  it('shows the sample that agrees most, and offers what the others wrote', async () => {
    const samples = ['print(1)', 'x = = 1', 'y = a * 2', 'y = b * 2', 'y = (c + d) * 2', 'y=b*2'];
    expect(await solveOne({ samples }, 0.8)).toMatchObject({
      text: 'y = ?? * 2',
      holes: [{ original: 'b', alternatives: ['a', '(c + d)'] }],
      snippet: 'y = ${1|b,a,(c + d)|} * 2',
    });
  });

  it('escapes only commas, bars and backslashes within a choice', async () => {
    const samples = ['d = {1: "$}"}', 'd = {1: "a,|\\n"}'];
    expect((await solveOne({ samples })).snippet).toBe('d = {1: ${1|"$}","a\\,\\|\\\\n"|}\\}');
  });

  it('offers variants of layout and quotes once', async () => {
    const samples = ['y = k', 'y = k', 'y = k', 'y = f(" ",1)', "y = f(' ', 1)", 'y = f("", 1)'];
    expect((await solveOne({ samples })).holes[0].alternatives).toEqual(['f(" ",1)', 'f("", 1)']);
  });

  it('offers the rest of a block', async () => {
    const samples = ['a = 1\nb\nc', 'a = 1\ndel d\ndel e\ndel f'];
    expect((await solveOne({ samples })).holes.at(-1).alternatives).toEqual([
      'del d\ndel e\ndel f',
    ]);
  });

  it.each([false, true])('reads choices as samples (log-probabilities: %s)', async (has) => {
    const samples = ['```python\nx = a\n```', '<think>hm</think>x = b', 'x = b'];
    const set = await solveOne({ response: reply(samples, has) });
    expect(set).toEqual(await solveOne({ samples }));
    expect(set).toMatchObject({ text: 'x = ??', completion: 'x = b', offset: 17 });
  });

  it('is surer the more the samples agree', () => {
    const rows = [
      ['a', 'b', 'c'],
      ['a', 'a', 'c'],
      ['a', ' a', 'a\n'],
    ];
    expect(rows.map((samples) => surenessOf(readCode({ samples })))).toEqual([0, 1 / 3, 1]);
  });

  it('says when no sample has any text', async () => {
    expect(await solveOne({ samples: [null, ''] })).toMatchObject({ text: '??', noEvidence: true });
  });
});

describe('a model of samples', () => {
  it.each([{}, { cost: 'fitted' }, { conditional: 'difficulty' }])(
    'keeps its promise with %j',
    async (options) => {
      const stored = JSON.stringify(
        await fit(tasks(350, 1), { epsilon: 0.2, delta: 0.05, ...options }),
      );
      const model = Model.fromJSON(JSON.parse(stored));
      expect(model.guarantee.statement).toContain(
        'the holes can be filled to give code that passed',
      );
      const { coverage } = await model.evaluate(tasks(500, 2), { threads: 1 });
      expect(coverage).toBeGreaterThan(0.8);
    },
  );

  it('fits the syntax only given many rows, and where it helps', async () => {
    // All samples make the same mistake, which agreement cannot show.
    const rows = tasks(440, 1).map(({ prefix }, i) => ({
      prefix,
      samples: Array(3).fill('    c = a + b\n    return g(c, 0)\n'),
      label: `    c = a + b\n    return g(c, ${i % 2})\n`,
    }));
    expect((await (await fit(rows)).predict(rows[0])).text).toContain('g(c, ??)');
    expect((await fit(rows.slice(0, 200))).toJSON()).toMatchObject({
      fitRows: 0,
      fromSamples: true,
    });
    expect((await fit(rows, { fit: 'none' })).toJSON()).toMatchObject({
      fitRows: 0,
      fromSamples: true,
    });
  });

  it('shows nothing of a row with far fewer samples, where their number varied', async () => {
    const model = await fit([...tasks(30, 1, 9), ...tasks(30, 2, 10)], { epsilon: 0.4 });
    expect((await model.predict(tasks(1, 1, 9)[0])).keptFraction).toBeGreaterThan(0.5);
    expect((await model.predict(tasks(1, 1, 2)[0])).text).toBe('    ??\n');
  });

  it('never reads "passed" to predict', async () => {
    const model = await fit(tasks(60, 1), { epsilon: 0.2 });
    for (const { passed, ...row } of tasks(30, 2)) {
      const expected = await model.predict(row);
      for (const marks of [passed, passed.map((mark) => !mark), 'nonsense'])
        expect(await model.predict({ ...row, passed: marks })).toEqual(expected);
    }
  });

  it('counts a row with nothing right as missed, unless none of it is shown', async () => {
    const failed = tasks(40, 3).map((row) => ({ ...row, passed: row.passed.map(() => false) }));
    const bold = await fit(tasks(60, 1), { epsilon: 0.4 });
    expect((await bold.evaluate(failed)).coverage).toBe(0);
    const labelled = failed.map((row) => ({ ...row, label: row.samples }));
    expect((await bold.evaluate(labelled)).coverage).toBe(1);
    expect(await (await fit(failed)).evaluate(failed)).toMatchObject({
      coverage: 1,
      meanKeptFraction: 0,
    });
  });

  it.each([
    ['return x ', '< limit'],
    ['return f', '(limit)'],
    ['x = a', '.limit'],
  ])('shows no text after %j where too many rows have nothing right', async (prefix, sample) => {
    const rows = range(100).map((i) => ({
      prefix,
      samples: [sample, sample],
      passed: [i % 10 > 2, i % 10 > 2],
    }));
    expect((await (await fit(rows)).predict(rows[0])).text).toBe('??');
  });

  it.each([
    ['', '```python\nx = a - b\n```\nThat is wrong. Fixed:\n```python\nx = a - c\n```'],
    ['', '```python\nx = a - b\n```\nThat is wrong. Fixed:\n```\nx = a - c\n```'],
    ['y = 1\n', 'x = a - b\n```\nThat is wrong. Fixed:\n```python\nx = a - c\n```'],
    ['', 'x = a - b\nThat is wrong, so use this:\nx = a - c'],
  ])('does not take the first of several blocks for what passed: %#', async (prefix, sample) => {
    const rows = range(30).map(() => ({ prefix, samples: [sample, sample], passed: [1, 1] }));
    const set = await (await fit(rows)).predict(rows[0]);
    expect(set.completion).toBe('x = a - b');
    expect(set.text).toContain('??');
    expect(set.text).not.toContain('b');
  });

  it('takes a block for what passed where the others are not code', async () => {
    const sample = '```python\nx = a\n```\n```bash\nls\n```\n```\nAll 3 tests pass!\n```';
    const rows = range(30).map(() => ({ samples: [sample, sample], passed: [1, 1] }));
    expect((await (await fit(rows)).predict(rows[0])).text).toBe('x = a');
  });

  it('fits the syntax of lone completions that have no log-probabilities', async () => {
    const lone = (seed) =>
      tasks(200, seed, 1).map(({ samples, ...row }) => ({
        ...row,
        response: reply(samples),
        passed: undefined,
        label: '    c = a + b\n    return g(c, 0)\n',
      }));
    const model = await fit(lone(1));
    expect((await model.predict(lone(2)[0])).text).toBe('    c = a + b\n    return g(c, ??)\n');
  });

  it('abstains where the samples differ too much', async () => {
    const scattered = {
      prefix: 'def f(a, b):\n',
      samples: ['del a', 'return b', 'a = b', 'g(a)', 'assert a'].map((line) => `    ${line}\n`),
      passed: [0, 0, 0, 0, 0],
    };
    const rows = (seed) => tasks(300, seed).map((row, i) => (i % 3 ? row : scattered));
    const model = await fit(rows(1), { minKept: 0.5, epsilon: 0.25 });
    expect((await model.predict(scattered)).abstained).toBe(true);
    const { coverage, answeredShare } = await model.evaluate(rows(2), { threads: 1 });
    expect(coverage).toBeGreaterThan(0.75);
    expect(answeredShare).toBeGreaterThan(0.6);
  });

  it('refuses another form of evidence than it was calibrated on', async () => {
    const lines = codeLines(30, seededRandom(0));
    const [ofSamples, ofTokens] = [await fit(tasks(30, 1)), await fit(lines)];
    await expect(ofSamples.predict(lines[0])).rejects.toThrow(
      '1 sample, and the model was calibrated on rows with 5',
    );
    await expect(ofSamples.predict(tasks(1, 1, 20)[0])).rejects.toThrow('20 samples');
    expect((await ofSamples.predict(tasks(1, 1, 4)[0])).completion).toContain('return');
    await expect(ofTokens.predict(tasks(1, 1)[0])).rejects.toThrow('no log-probabilities');
    const texts = ['x = a', 'x = b', 'x = b'];
    expect(await ofTokens.predict({ response: reply(texts, true) })).toEqual(
      await ofTokens.predict({ response: reply(['x = a'], true) }),
    );
  });

  it.each([
    [{ passed: [true] }, 'Row 3: "passed" has length 1, and the row has 5 samples'],
    [{ passed: ['false', 1, 1, 1, 1] }, 'Row 3: "passed" holds "false"'],
    [{ passed: undefined }, 'Row 3: the label is'],
    [{ samples: [] }, 'Row 3: "samples" is'],
    [{ samples: ['a', 5] }, 'Row 3: sample 2 is 5'],
    [{ samples: Array(5000).fill('a') }, 'Row 3: it has 5000 samples; the limit'],
    [{ prefix: '#'.repeat(200_001) }, 'the limit is 1000000'],
  ])('names the row that is wrong: %#', async (change, message) => {
    const rows = tasks(20, 1).map((row, i) => (i === 2 ? { ...row, ...change } : row));
    await expect(fit(rows)).rejects.toThrow(message);
  });
});

it('offers the best holes that keep enough, as brute force does', async () => {
  const parser = await CodeParser.for('python');
  const worthOf = (size, removed) => removed - 0.02 * COST_UNIT * size;
  for (const seed of range(200)) {
    const random = seededRandom(seed);
    const text = randomPython(1 + (seed % 3), random);
    const samples = range(4).map(() =>
      text.replace(/\b[a-z0-9]\b(?![.\\"'])| [-+*] /g, (part) =>
        random() < 0.3 ? (part.length > 1 ? ' % ' : 'z') : part,
      ),
    );
    const scores = readCode({ samples });
    const { tree, tokenCost } = costedSamples(parser, '', scores.samples);
    const { cost } = holeProblem(tree, tokenCost);
    expect([text, tree.nodeCount > 1]).toEqual([text, true]);
    const minKept = [0.3, 0.5, 0.7, 0.9][seed % 4];
    const holes = range(tree.nodeCount).filter((node) => node > 0 && tree.nodes[node].canBeHole);
    const pairs = holes.flatMap((a) =>
      holes.filter((b) => b >= tree.subtreeEnd[a]).map((b) => [a, b]),
    );
    const worths = [[], ...holes.map((node) => [node]), ...pairs]
      .filter((nodes) => keptFractionOf(tree, nodes) >= minKept)
      .map((nodes) => worthOf(sum(nodes.map((n) => tree.size[n])), sum(nodes.map((n) => cost[n]))));

    const recipe = {
      ...recipeFor({ space, maxNodes: 2 }),
      fromSamples: true,
      abstention: { minKept, negligible: 0.01 },
    };
    const set = (await kindOf(space).engine(recipe, true)).offer({ scores }).answer();
    expect(set.keptFraction).toBeGreaterThanOrEqual(minKept);
    expect([seed, Math.round(worthOf(set.size, set.mass * cost[0])) + 0]).toEqual([
      seed,
      Math.round(Math.max(...worths)),
    ]);
  }
});
