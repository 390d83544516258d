import type { Row } from '@hedgeset/rows';
import { CODE_OPTIONS, type CodeOptions } from './code';
import type { CodeFitted } from './code/cost-model';
import type { CodeTypes } from './code/types';
import type { DigitsTypes } from './digits/types';
import type { PredictionSet } from './prediction-set';
import type { LabelsFitted } from './labels/fitting';
import type { FlatTypes, HierarchyTypes } from './labels/types';
import { NOTATION_OPTIONS, type NotationOptions } from './ranges/notation';
import type { RangesFitted } from './ranges/range-kind';
import type { DatesTypes, NumbersTypes, YearsTypes } from './ranges/types';

/** Each kind's types, under the `kind` of its space. */
interface Kinds {
  flat: FlatTypes;
  hierarchy: HierarchyTypes;
  digits: DigitsTypes;
  years: YearsTypes;
  dates: DatesTypes;
  numbers: NumbersTypes;
  code: CodeTypes;
}

/** The labels that a model scores, and the nodes that may stand for groups of them. Plain JSON. */
export type Space = Kinds[keyof Kinds]['space'];

/** The space of one kind, such as `SpaceOf<'years'>`. */
export type SpaceOf<Name extends keyof Kinds> = Kinds[Name]['space'];

/** Spaces of several kinds share only `kind`. Asking `Space extends S` would make `Model` invariant. */
type RowPart<S extends Space, Part extends 'row' | 'sharedRow'> = [keyof S] extends ['kind']
  ? Row
  : Kinds[S['kind']][Part];

type Many<Item> = Iterable<Item> | AsyncIterable<Item>;

/** A row for a space. For `Space` itself, it is `Row`. */
export type RowOf<S extends Space> = RowPart<S, 'row'> | RowPart<S, 'sharedRow'>;

export type RowsOf<S extends Space> = Many<RowPart<S, 'row'>> | Many<RowPart<S, 'sharedRow'>>;

/**
 * A space's answer. For `Space` itself, it is `PredictionSet`. Going by way of `infer` lets a
 * variable that began with a model of one kind be given a plain `Model`.
 */
export type SetOf<S extends Space> = [S] extends [{ kind: infer Name extends keyof Kinds }]
  ? keyof Kinds extends Name
    ? PredictionSet
    : Kinds[Name]['set']
  : PredictionSet;

/** What the kinds add to a model file. */
export interface FittedFields extends LabelsFitted, RangesFitted, CodeFitted {}

/** The options that only some kinds read. */
export type KindOptions = NotationOptions & CodeOptions;
export const KIND_OPTIONS = { ...CODE_OPTIONS, ...NOTATION_OPTIONS };
