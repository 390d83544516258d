import { flat, hierarchy, readSpace } from '@hedgeset/public';
import { Grouping } from '@hedgeset/kinds';
import { dataFile, dataRows } from './data';
import { range } from './random-spaces';
import { poolOf } from './shift-trials';
import { scoreReader } from './solvers';

const CIFAR10_TREE = hierarchy({
  leaves: 'airplane automobile bird cat deer dog frog horse ship truck'.split(' '),
  edges: Object.entries({
    vehicle: ['craft', 'road vehicle'],
    craft: ['airplane', 'ship'],
    'road vehicle': ['automobile', 'truck'],
    animal: ['mammal', 'bird', 'frog'],
    mammal: ['pet', 'hoofed'],
    pet: ['cat', 'dog'],
    hoofed: ['deer', 'horse'],
  }).flatMap(([parent, children]) => children.map((child) => [parent, child])),
});

/** Dogs, birds, other animals, devices, containers, other tools, coverings and structures; the rest is a ninth group. */
export const IMAGENET_CUT = [
  'n02084071',
  'n01503061',
  'n00015388',
  'n03183080',
  'n03094503',
  'n03575240',
  'n03122748',
  'n04341686',
];

const bothSplits = async (read) => [...(await read('calibration')), ...(await read('test'))];
const matrices = (prefix) =>
  bothSplits((split) => dataRows(`${prefix}${split}.scores.npy`, `${prefix}${split}.labels.npy`));
const spaceOf = (name) => readSpace(dataFile(`${name}/hierarchy.json`));

/** Every labelled row of a data set, with labels as column positions. */
export const DATA_SETS = {
  cifar10: async () => ({
    space: flat(range(10)),
    rows: await dataRows('cifar10/scores.npy', 'cifar10/labels.npy'),
  }),
  cifar10Tree: async () => ({ ...(await DATA_SETS.cifar10()), space: CIFAR10_TREE }),
  cifar100: async () => ({
    space: await spaceOf('cifar100'),
    rows: await matrices('cifar100/logits.'),
    scoreType: 'logits',
  }),
  goemotions: async () => ({
    space: await spaceOf('goemotions'),
    rows: await matrices('goemotions/'),
  }),
  naics: async () => ({
    space: await readSpace(dataFile('naics/hierarchy.csv'), {
      classes: dataFile('naics/classes.txt'),
    }),
    rows: await matrices('naics/margins.'),
    scoreType: 'raw',
  }),
  async imagenet() {
    const space = await spaceOf('imagenet');
    const columns = new Map(space.leaves.map((id, column) => [id, column]));
    const rows = await bothSplits((split) => dataRows(`imagenet/resnet50-top5.${split}.jsonl.gz`));
    return {
      space,
      rows: rows.map(({ scores, label }) => ({ scores, label: columns.get(label) })),
    };
  },
};

export async function realPool(name, options, cut) {
  const { space, rows, scoreType = 'probabilities' } = await DATA_SETS[name]();
  const reader = scoreReader(space, scoreType);
  const examples = rows.map(({ scores, label }) => ({
    scores: reader.read(scores),
    truth: [label],
  }));
  return poolOf(space, options, examples, new Grouping(space, cut));
}

export const FLAT_SETS = { rule: 'price', maxNodes: Infinity, allowEmpty: true };
