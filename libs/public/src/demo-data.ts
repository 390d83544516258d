import type { HierarchySpace } from '@hedgeset/dag';
import { packageFile, readJson, wordnet } from '@hedgeset/formats';

export const DEMO_FILE = ['data', 'demo', 'definitions.json.gz'];

export interface DemoRow {
  /** The word that is defined. */
  readonly id: string;
  readonly text: string;
  /** Best first. */
  readonly scores: Record<string, number>;
  readonly label: string;
}

export interface DemoFile {
  readonly classes: string[];
  readonly calibration: DemoRow[];
  readonly test: DemoRow[];
}

/** A text classifier's scores for WordNet definitions; `scripts/make-demo.ts` makes them. */
export async function loadDemo(): Promise<DemoFile & { space: HierarchySpace }> {
  const file = (await readJson(packageFile(...DEMO_FILE))) as DemoFile;
  return { ...file, space: wordnet(file.classes) };
}
