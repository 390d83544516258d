import { randomIndex } from '@hedgeset/stats';
import { pick, range } from './random-spaces';

/** A made-up model that is right half the time, near most of the rest, and sometimes has no answer. */
export function yearQuestions(count, random) {
  return range(count).map(() => {
    const label = 1930 + randomIndex(80, random);
    const belief = label + (random() < 0.5 ? 0 : randomIndex(13, random) - 6);
    const answer = () =>
      pick(
        [`${belief}`, `in May ${belief}`, `${belief + randomIndex(5, random) - 2}`, 'no idea'],
        random,
      );
    return { samples: range(5).map(answer), label };
  });
}

const tokenise = (text) => text.match(/ ?[\p{L}\p{N}_]+|\s+|[^]/gu) ?? [];

/** A row whose tokens are certain, but for the given ones. */
export function completionRow(text, unsure = [], prefix = '') {
  const tokens = tokenise(text);
  return {
    prefix,
    tokens,
    logprobs: tokens.map((token) => (unsure.includes(token.trim()) ? -5 : 0)),
  };
}

/** A made-up model that is less often right about a name the less sure it is of it. */
export function codeLines(count, random) {
  return range(count).map(() => {
    const pieces = ['return', ' f', '(', 'a', ',', ' b', ')', ' +', ' c'];
    const chances = pieces.map((piece) => (/^ ?[abc]$/.test(piece) ? 1 - 0.9 * random() ** 3 : 1));
    const label = pieces.map((piece, i) => (random() < chances[i] ? piece : ' other')).join('');
    return {
      prefix: 'def g(a, b, c):\n    ',
      tokens: pieces,
      logprobs: chances.map(Math.log),
      label,
    };
  });
}

/** Random Python that parses, with non-ASCII text, comments and characters that snippets escape. */
export function randomPython(statements, random) {
  const expression = (depth) =>
    pick(
      depth === 0
        ? [() => pick(['x', 'größe', '数', '1.', '"😀$}"', "'a\\\\'"], random)]
        : [
            () => expression(0),
            () => `${expression(depth - 1)} + ${expression(depth - 1)}`,
            () => `(${expression(depth - 1)}) * 2`,
            () =>
              `f(${range(randomIndex(3, random))
                .map(() => expression(depth - 1))
                .join(', ')})`,
            () => `[${expression(depth - 1)}, {1: ${expression(0)}}]`,
          ],
      random,
    )();
  const statement = () =>
    pick(
      [
        () => `x = ${expression(2)}`,
        () => `print(${expression(1)})  # naïve`,
        () => `if ${expression(1)}:\n    y = ${expression(1)}\n    z += 1`,
      ],
      random,
    )();
  return range(statements).map(statement).join('\n');
}

export function randomCosts(text, random) {
  const tokens = tokenise(text);
  return {
    tokens,
    logprobs: tokens.map(() => (random() < 0.7 ? 0 : -pick([1, 3 * random()], random))),
  };
}
