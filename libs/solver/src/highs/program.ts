import type { Highs, ModelData } from 'highs';
import { assetBytes, assetScript, keepOnceLoaded } from '@hedgeset/assets';

export type { Highs, Model as HighsModel } from 'highs';

declare const WebAssembly: {
  instantiate(bytes: Uint8Array, imports: object): Promise<{ instance: object }>;
};
type StartHighs = (hooks: {
  instantiateWasm(imports: object, done: (instance: object) => void): void;
}) => Promise<Highs>;

/** HiGHS is several megabytes of WebAssembly, so it is loaded on first use. */
export const loadHighs = keepOnceLoaded(async (): Promise<Highs> => {
  const [start, bytes] = await Promise.all([assetScript('highs'), assetBytes('highs.wasm')]);
  return new Promise((resolve, reject) => {
    (start as StartHighs)({
      instantiateWasm(imports, done) {
        WebAssembly.instantiate(bytes, imports)
          .then(({ instance }) => done(instance))
          .catch(reject);
      },
    }).then(resolve, reject);
  });
});

/** A sum of `coefficient * variable`. */
export type Terms = readonly (readonly [variable: number, coefficient: number])[];

export function sumOf(variables: readonly number[]): Terms {
  return variables.map((variable) => [variable, 1]);
}

export interface SolveLimits {
  /** For benchmarks only: an answer that depends on the clock cannot be calibrated. */
  readonly seconds?: number;
}

export type Outcome =
  | { readonly status: 'optimal'; readonly values: Float64Array }
  | { readonly status: 'infeasible' | 'timeout' };

/** Builds a linear or integer program, a variable and a constraint at a time. */
export class Program {
  private readonly columns: { lower: number; upper: number; integer: boolean }[] = [];
  private readonly rows: { terms: Terms; lower: number; upper: number }[] = [];

  binary(): number {
    return this.columns.push({ lower: 0, upper: 1, integer: true }) - 1;
  }

  continuous(lower: number, upper: number): number {
    return this.columns.push({ lower, upper, integer: false }) - 1;
  }

  atMost(terms: Terms, upper: number): void {
    this.rows.push({ terms, lower: -Infinity, upper });
  }

  atLeast(terms: Terms, lower: number): void {
    this.rows.push({ terms, lower, upper: Infinity });
  }

  /** If the first binary is 1, so is at least one of the others. */
  implies(condition: number, ...anyOf: number[]): void {
    this.atLeast([...sumOf(anyOf), [condition, -1]], 0);
  }

  /** The program as HiGHS takes it, minimising `objective`. */
  toModelData(objective: Terms): ModelData {
    const { columns, rows } = this;
    const colCost = new Float64Array(columns.length);
    for (const [variable, cost] of objective) colCost[variable] += cost;
    const starts = [0];
    for (const { terms } of rows) starts.push(starts[starts.length - 1] + terms.length);
    const entries = rows.flatMap(({ terms }) => terms);
    const shape = { numRows: rows.length, numCols: columns.length };
    return {
      ...shape,
      colCost,
      colLower: columns.map(({ lower }) => lower),
      colUpper: columns.map(({ upper }) => upper),
      rowLower: rows.map(({ lower }) => lower),
      rowUpper: rows.map(({ upper }) => upper),
      matrix: {
        ...shape,
        format: 'csr',
        starts,
        indices: entries.map(([variable]) => variable),
        values: entries.map(([, coefficient]) => coefficient),
      },
      ...(columns.some(({ integer }) => integer) && {
        integrality: Int32Array.from(columns, ({ integer }) => Number(integer)),
      }),
    };
  }

  minimise(highs: Highs, objective: Terms, limits: SolveLimits = {}): Outcome {
    const { optimal, infeasible, timeLimit } = highs.constants.modelStatus;
    return highs.withModel(this.toModelData(objective), (model): Outcome => {
      model.options.set({ output_flag: false, mip_rel_gap: 0 });
      if (limits.seconds !== undefined) model.options.set('time_limit', limits.seconds);
      const { modelStatus } = model.run();
      if (modelStatus === optimal)
        return { status: 'optimal', values: model.getSolution().colValue };
      if (modelStatus === infeasible) return { status: 'infeasible' };
      if (modelStatus === timeLimit) return { status: 'timeout' };
      throw new Error(`HiGHS ended with status ${modelStatus}.`);
    });
  }
}
