import { InputError, quote, requireChoice, requireInteger, requireRate } from '@hedgeset/errors';
import {
  categorical,
  dirichlet,
  normalise,
  randomIndex,
  shuffled,
  type Random,
} from '@hedgeset/stats';

/** The standard ways to simulate a shift. */
export type ShiftProtocol =
  /** One class, by column position, takes `share`; the others split the rest evenly. */
  | { readonly kind: 'tweak-one'; readonly column: number; readonly share: number }
  /** A random mix; a smaller `alpha` makes it more lopsided. */
  | { readonly kind: 'dirichlet'; readonly alpha: number }
  /** Shares fall geometrically, in random order; the first is `ratio` times the last. */
  | { readonly kind: 'long-tail'; readonly ratio: number };

export function priorFor(protocol: ShiftProtocol, count: number, random: Random): Float64Array {
  requireChoice('The protocol', protocol?.kind, ['tweak-one', 'dirichlet', 'long-tail']);
  switch (protocol.kind) {
    case 'tweak-one': {
      const share = requireRate('The share', protocol.share);
      const column = requireInteger('The column', protocol.column, 0, count - 1);
      return new Float64Array(count)
        .fill((1 - share) / (count - 1))
        .fill(share, column, column + 1);
    }
    case 'dirichlet':
      return dirichlet(count, requirePositive('alpha', protocol.alpha), random);
    case 'long-tail': {
      const ratio = requirePositive('ratio', protocol.ratio);
      const shares = Array.from(
        { length: count },
        (_, rank) => ratio ** (-rank / Math.max(1, count - 1)),
      );
      return normalise(Float64Array.from(shuffled(shares, random)));
    }
  }
}

export function requirePositive(name: string, value: unknown): number {
  if (typeof value === 'number' && value > 0 && value < Infinity) return value;
  throw new InputError('invalid_option', `${name} is ${quote(value)}; use a positive number.`);
}

/** Positions of rows drawn with replacement, so that their labels follow `prior`. */
export function drawRows(
  labels: ArrayLike<number>,
  prior: Float64Array,
  count: number,
  random: Random,
): number[] {
  const byClass = Array.from(prior, (): number[] => []);
  for (let row = 0; row < labels.length; row++) byClass[labels[row]].push(row);
  const drawClass = categorical(prior, random);
  return Array.from({ length: count }, () => {
    const rows = byClass[drawClass()];
    return rows[randomIndex(rows.length, random)];
  });
}
