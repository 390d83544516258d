import { calibrate, compare, flat, hierarchy, Model, readRows } from '@hedgeset/public';
import { collect } from '../collect';
import { openExamples } from './examples';

const PETS = hierarchy({
  leaves: ['cat', 'pug', 'collie'],
  edges: [
    ['dog', 'pug'],
    ['dog', 'collie'],
  ],
});
const times = (count, items) => Array(count).fill(items).flat();
const peak = (column) => [0, 1, 2].map((other) => (other === column ? 0.9 : 0.05));
const OUTSIDE = { maxSize: 1, outsideLabels: 'miss' } as const;

/** The rows' best scores go round the classes. */
async function truthsOf(space, labels, abstention?, usual?) {
  const rows = labels.map((label, row) => ({ scores: peak(row % 3), label }));
  const reading = { space, scoreType: 'probabilities', abstention } as const;
  const { examples } = await openExamples({ rows }, reading, usual);
  return (await collect(examples)).map(({ truth }) => truth.toSorted().join(''));
}

describe('a label that is an inner node', () => {
  const rows = times(40, [
    { scores: peak(0), label: 'cat' },
    { scores: peak(2), label: 'dog' },
  ]);

  it('is held by any class below it, and every statement says so', async () => {
    const model = Model.fromJSON((await calibrate({ space: PETS, rows, threads: 1 })).toJSON());
    const result = await model.evaluate(rows, { threads: 1 });
    const { warnings } = await compare({ space: PETS, rows, epsilons: [0.2], threads: 1 });
    expect(result).toMatchObject({ coverage: 1, meanSize: 1, byClass: [{ id: 'cat' }] });
    for (const words of [model.guarantee.statement, result.verdict.statement, warnings.join()])
      expect(words).toContain('known only to an inner node');
  });

  it('teaches a fit nothing about its first class', async () => {
    const options = { space: PETS, scaling: 'bcts', fitShare: 0.5, threads: 1 } as const;
    const { bias } = (await calibrate({ ...options, rows })).toJSON().rescaling;
    expect(bias[1]).toBeCloseTo(bias[2], 6);
  });

  it('is refused where the class must be known', async () => {
    for (const options of [{ conditional: 'class' } as const, { target: rows }])
      await expect(calibrate({ space: PETS, rows, threads: 1, ...options })).rejects.toThrow(
        /an inner node/,
      );
  });

  it('is told from a position by the other labels', async () => {
    const codes = hierarchy({
      leaves: ['11', '12', '21'],
      edges: [
        ['1', '11'],
        ['1', '12'],
      ],
    });
    expect(await truthsOf(codes, [1, 12, 21])).toEqual(['01', '1', '2']);
    expect(await truthsOf(codes, [0, 1, 2])).toEqual(['0', '1', '2']);
    expect(await truthsOf(codes, [1], undefined, {})).toEqual(['1']);
    expect(await truthsOf(codes, [1], undefined, { labelKind: 'id' })).toEqual(['01']);
    expect(await truthsOf(PETS, [0, 'dog'])).toEqual(['0', '12']);
  });
});

describe('a label outside the space', () => {
  it.each([
    [PETS, 'oos', ['cat', 'pug', 'collie']],
    [PETS, 0, ['cat', 'pug', 'collie']],
    [PETS, -1, [0, 1, 2]],
    [PETS, 3, [0, 1, 2]],
    [
      PETS,
      [0, 0, 0],
      [
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, 1],
      ],
    ],
    [flat(['10', '20', '30']), 0, [10, 20, 30]],
  ])('does not change how the others are read (%#)', async (space, outside, inside) => {
    const labels = [...times(1200, [outside]), ...times(5, inside)];
    expect(await truthsOf(space, labels, OUTSIDE)).toEqual([
      ...times(1200, ['']),
      ...times(5, ['0', '1', '2']),
    ]);
  });

  it('hides neither labels that count from 1 nor names among ids', async () => {
    await expect(truthsOf(PETS, times(20, [1, 2, 3]), OUTSIDE)).rejects.toThrow(/count from 1/);
    const named = { ...PETS, names: { pug: 'Carlin' } };
    expect(await truthsOf(named, ['cat', 'Carlin'], OUTSIDE)).toEqual(['0', '1']);
  });

  it('is missed when answered, by a model that remembers how labels are written', async () => {
    const space = flat(['10', '20', '30']);
    const rows = times(60, [
      ...[10, 20, 30].map((label, column) => ({ scores: peak(column), label })),
      { scores: [0.5, 0.3, 0.2], label: 0 },
    ]);
    const model = Model.fromJSON(
      (await calibrate({ space, rows, ...OUTSIDE, threads: 1 })).toJSON(),
    );
    expect(model.guarantee.statement).toContain('not in the space is missed');
    expect(await model.evaluate(rows, { threads: 1 })).toMatchObject({
      answeredShare: 0.75,
      coverage: 1,
    });
    expect((await model.evaluate([{ scores: peak(0), label: 0 }], { threads: 1 })).coverage).toBe(
      0,
    );
  });

  it('is named when most labels are outside, and needs the option and a limit', async () => {
    const options = {
      space: PETS,
      rows: times(100, [{ scores: peak(0), label: 'lion' }]),
      threads: 1,
    };
    expect((await calibrate({ ...options, ...OUTSIDE })).warnings.join()).toMatch(
      /100 of 100 labels .*"lion"/,
    );
    await expect(calibrate(options)).rejects.toThrow(/--outside-labels miss/);
    await expect(calibrate({ ...options, outsideLabels: 'miss' })).rejects.toThrow(
      /needs --max-size/,
    );
  });
});

describe('a column that the model does not know', () => {
  let model;
  beforeAll(async () => {
    const rows = times(30, [{ scores: [2, 0, -1], label: 'cat' }]);
    model = await calibrate({ space: PETS, rows, scoreType: 'logits', threads: 1 });
  });

  it.each([
    ['label,cat,pug,collie,fox\ncat,2.5,0.1,-1,9', true],
    ['label,logit_cat,logit_pug,logit_collie,logit_fox\ncat,2.5,0.1,-1,9.5', true],
    ['[{"label":"cat","cat":2.5,"pug":0.1,"collie":-1,"fox":9.5}]', true],
    ['id,text,group,fold,latency_ms,label,cat,pug,collie\n7,hi,2,1,3.5,cat,2.5,0.1,-1', false],
    ['label,logit_cat,logit_pug,logit_collie,price\ncat,2.5,0.1,-1,9.5', false],
  ])('is named only if it holds scores: %s', async (text, isNamed) => {
    const rows = () => readRows({ name: 'rows', content: Buffer.from(text) });
    const heard = [];
    await collect(model.predictAll(rows(), { threads: 1, onWarning: (w) => heard.push(w) }));
    const { warnings = [] } = await model.evaluate(rows(), { threads: 1 });
    expect(heard).toEqual(isNamed ? [expect.stringMatching(/column "\w*fox"/)] : []);
    expect(warnings).toEqual(heard);
  });
});
