import { CodeParser, LANGUAGES, listedClasses, type Language } from '@hedgeset/dag';
import { fieldsOf, locate, quote, requireChoice } from '@hedgeset/errors';
import { choiceOption, settingsOf, type OptionTable } from '@hedgeset/options';
import { COST_UNIT } from '@hedgeset/solver';
import { argmax } from '@hedgeset/stats';
import type { Example } from '../example';
import type { Fit, FitChoice, Fitter, KindDefinition } from '../kind';
import { checkCostModel, fitCostModel, type CodeFitted, type CostModel } from './cost-model';
import { checkForm, costedAs, watchSampleCounts } from './evidence-form';
import type { PartialProgram } from './partial-program';
import { ProgramEngine } from './program-engine';
import { agreedCount } from './sample-costs';
import {
  isTested,
  readCode,
  referencesIn,
  samplesOf,
  surenessOf,
  type CodeEvidence,
} from './samples';

export interface CodeSpace {
  readonly kind: 'code';
  readonly language: Language;
}

/** Programs. Each completion's syntax tree is its own space, and a node is a hole cut in it. */
export function code(language: Language): CodeSpace {
  return Object.freeze({
    kind: 'code',
    language: requireChoice('The language', language, Object.keys(LANGUAGES) as Language[]),
  });
}

export interface CodeOptions {
  /** For code: "tokens" uses log-probabilities alone; "fitted" also uses the syntax, and is the default given 100 rows of one completion each. */
  readonly cost?: 'fitted' | 'tokens';
}

export const CODE_OPTIONS = {
  cost: choiceOption(
    ['fitted', 'tokens'] as const,
    'for code: what holes are chosen by; fitted, given enough rows',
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
  describe: (set) => (set as Partial<PartialProgram>).text,
  open: ({ language }) => ({
    summary: `code:${language}`,
    classes: listedClasses([], String),
    reader: () => readCode,
    engine: (recipe, isCalibrated) => ProgramEngine.create(recipe, language, isCalibrated),
    sureness: surenessOf,
    options: ['cost', 'minKept'],
    reading: { labels: { references: referencesIn, isTested } },
    solving: {
      thresholdUnit: COST_UNIT,
      blankSet: { completion: '', offset: 0, text: '', holes: [], snippet: '', keptFraction: 0 },
    },
    fitting: {
      formOf: (first: CodeEvidence, options) =>
        first.kind === 'completions' && settingsOf(CODE_OPTIONS, options).cost !== 'tokens'
          ? { fromSamples: true }
          : {},
      fitter: (first: CodeEvidence, options) =>
        costFitter(language, first, { ...options, ...settingsOf(CODE_OPTIONS, options) }),
      watchRows: watchSampleCounts,
      check: (json) => ({
        ...checkForm(json),
        ...(json.costModel !== undefined && {
          costModel: checkCostModel(fieldsOf(json.costModel)),
        }),
      }),
      describe: ({ costModel }: CodeFitted) =>
        costModel && 'which parts of a completion tend to be wrong',
      optionsShownBy: ({ costModel, fromSamples }: CodeFitted): CodeOptions & FitChoice =>
        costModel ? { fit: 'auto' } : { fit: 'none', cost: fromSamples ? undefined : 'tokens' },
    },
    display: {
      words: {
        node: 'hole',
        claim: 'the right code differs only inside the holes',
        claimOfSeveral: 'one of the right completions differs only inside the holes',
        claimOfTested: 'the holes can be filled to give code that passed',
        noEvidence: 'have no code. Check what the server sent.',
        allAnything:
          'Every completion is one hole: too many differ from their labels throughout, or do not parse. Raise epsilon, and check the language and the tokens.',
      },
    },
  }),
};

function costFitter(
  language: Language,
  first: CodeEvidence,
  { cost, fit }: CodeOptions & FitChoice,
): Fitter | undefined {
  if (cost === 'tokens') return undefined;
  const fromSamples = first.kind === 'completions';
  return (total) => {
    const costs: Fit = {
      rows: Math.round(total * FITTING_SHARE),
      run: async (examples) => ({ costModel: await costModelFor(language, examples, fromSamples) }),
    };
    if (cost === 'fitted') return costs;
    if (samplesOf(first).length === 1) return total < ROWS_TO_FIT_COSTS ? undefined : costs;
    // Agreement says much with nothing fitted, and a fit on few rows can spoil it.
    return fit === 'none' ? undefined : { ...costs, leastRows: ROWS_TO_FIT_COSTS, isTried: true };
  };
}

async function costModelFor(
  language: Language,
  examples: readonly Example[],
  fromSamples: boolean,
): Promise<CostModel> {
  const parser = await CodeParser.for(language);
  return fitCostModel(
    examples.flatMap(({ id, scores, references = [] }) => {
      const evidence = scores as CodeEvidence;
      try {
        const code = costedAs(parser, evidence, fromSamples);
        const truths = references.map((text) => parser.parse(evidence.prefix, text));
        if (truths.length === 0) return [];
        const nearest = argmax(truths.map((truth) => agreedCount(code.parsed, truth)));
        return { code, truth: truths[nearest].root };
      } catch (error) {
        throw locate(error, `The row with id ${quote(id)}`);
      }
    }),
  );
}
