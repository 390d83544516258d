import type { ErrorRates } from '@hedgeset/calibration';
import { requireRate } from '@hedgeset/errors';

export interface Guarantee {
  /** "marginal" holds on average over calibrations; "pac" for all but a share `delta` of them. */
  readonly kind: 'marginal' | 'pac';
  readonly epsilon: number;
  readonly delta: number | null;
  /** The promise and what it assumes, in words. */
  readonly statement: string;
}

const DEFAULT_EPSILON = 0.1;

export function errorRatesFor(options: { epsilon?: unknown; delta?: unknown }): ErrorRates {
  const { epsilon = DEFAULT_EPSILON, delta } = options;
  return {
    epsilon: requireRate('epsilon', epsilon),
    delta: delta === undefined || delta === null ? undefined : requireRate('delta', delta),
  };
}

export function guaranteeFor({ epsilon, delta }: ErrorRates): Guarantee {
  const promise = `the set holds the true label for at least ${percent(1 - epsilon)} of new rows, if they are drawn like the calibration rows.`;
  return delta === undefined
    ? {
        kind: 'marginal',
        epsilon,
        delta: null,
        statement: `On average over calibrations, ${promise}`,
      }
    : {
        kind: 'pac',
        epsilon,
        delta,
        statement: `With probability at least ${percent(1 - delta)} over the calibration rows, ${promise}`,
      };
}

function percent(share: number): string {
  return `${Number((100 * share).toPrecision(14))}%`;
}
