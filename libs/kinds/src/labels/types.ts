import type { HierarchySpace } from '@hedgeset/dag';
import type { KindTypes } from '../kind-types';
import type { FlatSpace } from './flat';

type Evidence = 'scores' | 'samples' | 'response';

export type FlatTypes = KindTypes<FlatSpace, Evidence, 'indices'>;
export type HierarchyTypes = KindTypes<HierarchySpace, Evidence, 'indices'>;
