import { CodeParser, LANGUAGES, listedClasses, type Language } from '@hedgeset/dag';
import { fieldsOf, locate, quote, requireChoice } from '@hedgeset/errors';
import { choiceOption, settingsOf, type OptionTable } from '@hedgeset/options';
import { COST_UNIT } from '@hedgeset/solver';
import { sum } from '@hedgeset/stats';
import type { Example } from '../example';
import type { Fitter, KindDefinition } from '../kind';
import { readCompletion, referencesIn, type Completion } from './completion';
import { checkCostModel, fitCostModel, type CostModel } from './cost-model';
import { ProgramEngine } from './program-engine';
import { costedCode } from './token-costs';

export interface CodeSpace {
  readonly kind: 'code';
  readonly language: Language;
}

/** Programs. Each completion's syntax tree is its own space, and a node is a hole cut in it. */
export function code(language: Language): CodeSpace {
  return Object.freeze({
    kind: 'code',
    language: requireChoice('The language', language, LANGUAGES),
  });
}

export interface CodeOptions {
  /** For code: "tokens" uses log-probabilities alone; "fitted", the default given 100 rows, also uses the syntax. */
  readonly cost?: 'fitted' | 'tokens';
}

export const CODE_OPTIONS = {
  cost: choiceOption(
    ['fitted', 'tokens'] as const,
    'for code: what holes are chosen by; fitted, given 100 rows',
  ),
} satisfies OptionTable<CodeOptions>;

const FITTING_SHARE = 0.25;
const ROWS_TO_FIT_COSTS = 100;

export const CODE: KindDefinition<CodeSpace> = {
  name: 'code',
  fromJSON: (json) => code(json.language as Language),
  text: {
    example: 'code:python',
    read: (argument) => (argument === undefined ? undefined : code(argument as Language)),
  },
  describe: (set) => set.text,
  open: ({ language }) => ({
    summary: `code:${language}`,
    classes: listedClasses([], String),
    reader: () => readCompletion,
    engine: (recipe, isCalibrated) => ProgramEngine.create(recipe, language, isCalibrated),
    sureness: ({ values }: Completion) => Math.exp(sum(values.map(({ logprob }) => logprob))),
    blankSet: { completion: '', offset: 0, text: '', holes: [], snippet: '', keptFraction: 0 },
    labels: { references: referencesIn },
    thresholdUnit: COST_UNIT,
    fitter: (_first, options) => costFitter(language, settingsOf(CODE_OPTIONS, options)),
    checkFitted: ({ costModel }) =>
      costModel === undefined ? {} : { costModel: checkCostModel(fieldsOf(costModel)) },
    words: {
      node: 'hole',
      claim: 'the right code differs only inside the holes',
      claimOfSeveral: 'one of the right completions differs only inside the holes',
      allAnything:
        'Every completion is one hole: too many differ from their labels throughout, or do not parse. Raise epsilon, and check the language and the tokens.',
    },
  }),
};

function costFitter(language: Language, { cost }: CodeOptions): Fitter | undefined {
  if (cost === 'tokens') return undefined;
  return (total) =>
    cost === undefined && total < ROWS_TO_FIT_COSTS
      ? undefined
      : {
          rows: Math.round(total * FITTING_SHARE),
          run: async (examples) => ({ costModel: await costModelFor(language, examples) }),
        };
}

async function costModelFor(language: Language, examples: readonly Example[]): Promise<CostModel> {
  const parser = await CodeParser.for(language);
  return fitCostModel(
    examples.map(({ id, scores, references }) => {
      const completion = scores as Completion;
      try {
        return {
          code: costedCode(parser, completion),
          truth: parser.parse(completion.prefix, references![0]).root,
        };
      } catch (error) {
        throw locate(error, `The row with id ${quote(id)}`);
      }
    }),
  );
}
