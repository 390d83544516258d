import type { Items } from '@hedgeset/formats';
import type { Engine, Example } from '@hedgeset/kinds';
import type { Random } from '@hedgeset/stats';

export interface Fitted {
  readonly engine: Engine;
  /** The rows that are left for the threshold. */
  readonly examples: Items<Example>;
  /** How many those are, unless they stream through uncounted. */
  readonly rows?: number;
  /** In the order of the draw. */
  readonly setAside: readonly Example[];
  readonly random: Random;
  readonly warnings?: readonly string[];
}
