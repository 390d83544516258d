import type { Row } from '@hedgeset/rows';
import type { PredictionSet } from './prediction-set';

/** What a kind of answer tells the compiler. No value has this type. */
export interface KindTypes<
  OfSpace,
  Evidence extends keyof Row,
  Details extends keyof Row = never,
  OfSet extends PredictionSet = PredictionSet,
> {
  readonly space: OfSpace;
  /** The fields that the kind reads. All are optional, so that any `Row` will do. */
  readonly row: Pick<Row, 'id' | 'group' | 'text' | 'label' | Evidence | Details>;
  /** A row that has the kind's evidence may also carry another kind's, which is ignored. */
  readonly sharedRow: { [Field in Evidence]: Row & Required<Pick<Row, Field>> }[Evidence];
  readonly set: OfSet;
}
