import { shuffled, type Random } from '@hedgeset/stats';

export interface LabelledText {
  readonly text: string;
  readonly column: number;
}

const EPOCHS = 12;
const LEARNING_RATE = 0.5;

function wordsOf(text: string): string[] {
  const words = (text.toLowerCase().match(/[a-z]+/g) ?? []).map((word) => word.replace(/s$/, ''));
  return [...new Set(['', ...words])];
}

/** Multinomial logistic regression on a bag of words, by stochastic gradient descent. */
export function trainClassifier(
  examples: readonly LabelledText[],
  classCount: number,
  random: Random,
): (text: string) => Float64Array {
  const weights = new Map(
    examples
      .flatMap(({ text }) => wordsOf(text))
      .map((word) => [word, new Float64Array(classCount)]),
  );
  const classify = (text: string): Float64Array => {
    const logits = new Float64Array(classCount);
    for (const word of wordsOf(text))
      weights.get(word)?.forEach((weight, column) => (logits[column] += weight));
    const odds = logits.map(Math.exp);
    const total = odds.reduce((sum, value) => sum + value);
    return odds.map((value) => value / total);
  };
  for (let epoch = 1; epoch <= EPOCHS; epoch++) {
    for (const { text, column } of shuffled(examples, random)) {
      const error = classify(text);
      error[column] -= 1;
      for (const word of wordsOf(text)) {
        const row = weights.get(word)!;
        error.forEach((gradient, other) => (row[other] -= (LEARNING_RATE / epoch) * gradient));
      }
    }
  }
  return classify;
}
