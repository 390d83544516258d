import type { HierarchySpace } from '@hedgeset/dag';
import { CODE_OPTIONS, type CodeOptions, type CodeSpace } from './code';
import type { CodeFitted } from './code/cost-model';
import type { DigitsSpace } from './digits';
import type { FlatSpace } from './labels/flat';
import type { YearsFitted } from './ranges';
import type { YearsSpace } from './ranges/years';

/** The labels that a model scores, and the nodes that may stand for groups of them. Plain JSON. */
export type Space = FlatSpace | HierarchySpace | DigitsSpace | YearsSpace | CodeSpace;

/** What the kinds add to a model file. */
export interface FittedFields extends YearsFitted, CodeFitted {}

/** The options that only some kinds read. */
export type KindOptions = CodeOptions;
export const KIND_OPTIONS = { ...CODE_OPTIONS };
