import type { ErrorRates, ShiftMethod } from '@hedgeset/calibration';
import { requireRate } from '@hedgeset/errors';

export interface Guarantee {
  /**
   * "marginal" holds on average over calibrations; "pac" for all but a share `delta` of them.
   * "none" marks the shift methods that only aim at `epsilon`.
   */
  readonly kind: 'marginal' | 'pac' | 'none';
  readonly epsilon: number;
  readonly delta: number | null;
  /** The promise and what it assumes, in words. */
  readonly statement: string;
}

/** What else a promise depends on. */
export interface Circumstances {
  readonly space: { readonly kind: string };
  readonly severalLabels?: boolean;
  readonly conditional?: { readonly by: string };
  readonly shift?: { readonly method: ShiftMethod; readonly groups: unknown };
}

const DEFAULT_EPSILON = 0.1;
const PS_W_CAVEAT =
  "Caveat: ps-w's proof has a gap, as it takes the bound on the weights as fixed although that comes from the same rows. The method region has a full proof.";

export function errorRatesFor(options: { epsilon?: unknown; delta?: unknown }): ErrorRates {
  const { epsilon = DEFAULT_EPSILON, delta } = options;
  return {
    epsilon: requireRate('epsilon', epsilon),
    delta: delta === undefined || delta === null ? undefined : requireRate('delta', delta),
  };
}

export function carriesGuarantee(method: ShiftMethod): boolean {
  return method !== 'ps-r' && method !== 'wcp';
}

export function shiftAssumption(isByGroup: boolean): string {
  return isByGroup
    ? 'the target differs from the source only in how common each group is, with the mix of classes within each group unchanged'
    : 'the target differs from the source only in how common each class is';
}

export function guaranteeFor(
  rates: ErrorRates,
  { shift, space, conditional, severalLabels }: Circumstances,
): Guarantee {
  const { epsilon } = rates;
  const coverage = percent(1 - epsilon);
  if (shift && !carriesGuarantee(shift.method)) {
    const statement = `No guarantee: ${shift.method} aims to cover ${coverage} of the target's rows, but takes its estimated weights as exact.`;
    return { kind: 'none', epsilon, delta: null, statement };
  }
  const delta = shift?.method === 'robust-wcp' ? undefined : rates.delta;
  const scope = shift
    ? `new rows from the target, if ${shiftAssumption(shift.groups !== null)}`
    : `new rows${conditional ? ` in each ${conditional.by === 'cluster' ? 'cluster of classes' : conditional.by}` : ''}, if they are drawn like the calibration rows`;
  const claim =
    space.kind === 'code'
      ? `${severalLabels ? 'one of the right completions' : 'the right code'} differs only inside the holes`
      : `the set holds ${severalLabels ? "at least one of a row's labels" : 'the true label'}`;
  const promise = `${claim} for at least ${coverage} of ${scope}.`;
  if (delta === undefined) {
    return {
      kind: 'marginal',
      epsilon,
      delta: null,
      statement: `On average over calibrations, ${promise}`,
    };
  }
  const statement = `With probability at least ${percent(1 - delta)} over the calibration${shift ? ' and target' : ''} rows, ${promise}${shift?.method === 'ps-w' ? ` ${PS_W_CAVEAT}` : ''}`;
  return { kind: 'pac', epsilon, delta, statement };
}

export function percent(share: number): string {
  return `${Number((100 * share).toPrecision(14))}%`;
}
