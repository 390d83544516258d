import type { ErrorRates, ShiftMethod } from '@hedgeset/walk';
import { wordsFor, type AnySpace } from '@hedgeset/kinds';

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
  readonly space: AnySpace;
  readonly severalLabels?: boolean;
  readonly innerLabels?: boolean;
  readonly tested?: boolean;
  readonly abstention?: { readonly outsideLabels?: 'miss' };
  readonly multiLabel?: string;
  readonly conditional?: { readonly by: string };
  readonly shift?: { readonly method: ShiftMethod; readonly groups: unknown };
}

const STRATA: Record<string, string> = {
  cluster: 'cluster of classes',
  difficulty: 'band of difficulty',
};
const PS_W_CAVEAT =
  "Caveat: ps-w's proof has a gap, as it takes the bound on the weights as fixed although that comes from the same rows. The method region has a full proof.";

/** How a label that names no one class is counted. */
export const UNSETTLED_LABELS = {
  inner: 'A label known only to an inner node is held when the set holds any class below it.',
  outside: 'A label that is not in the space is missed whenever its row is answered.',
};

export function carriesGuarantee(method: ShiftMethod): boolean {
  return method !== 'ps-r' && method !== 'wcp';
}

export function shiftAssumption(isByGroup: boolean): string {
  return isByGroup
    ? 'the target differs from the source only in how common each group is, with the mix of classes within each group unchanged'
    : 'the target differs from the source only in how common each class is';
}

export function guaranteeFor(rates: ErrorRates, circumstances: Circumstances): Guarantee {
  const promise = promiseFor(rates, circumstances);
  const sentences = [
    promise.statement,
    circumstances.innerLabels && UNSETTLED_LABELS.inner,
    circumstances.abstention?.outsideLabels && UNSETTLED_LABELS.outside,
  ];
  return { ...promise, statement: sentences.filter(Boolean).join(' ') };
}

function promiseFor(
  rates: ErrorRates,
  { shift, space, conditional, severalLabels, tested, abstention, multiLabel }: Circumstances,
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
    : `${abstention ? 'the new rows that are answered' : 'new rows'}${conditional ? ` in each ${STRATA[conditional.by] ?? conditional.by}` : ''}, if ${abstention ? 'new rows' : 'they'} are drawn like the calibration rows`;
  const words = wordsFor(space);
  const claim = multiLabel
    ? 'the set holds every true label'
    : (tested && words.claimOfTested) || words[severalLabels ? 'claimOfSeveral' : 'claim'];
  const promise =
    multiLabel === 'recall'
      ? `the set holds at least ${coverage} of a row's true labels, as a mean over ${scope}.`
      : `${claim} for at least ${coverage} of ${scope}.`;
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

/** For a model whose rows may have been picked by their misses, and were too few to allow for that. */
export function unprovenGuarantee(epsilon: number): Guarantee {
  const statement = `No guarantee: this model aims to cover ${percent(1 - epsilon)} of new rows, but its rows were too few to allow for how they were picked.`;
  return { kind: 'none', epsilon, delta: null, statement };
}

export function percent(share: number): string {
  return `${Number((100 * share).toPrecision(14))}%`;
}
