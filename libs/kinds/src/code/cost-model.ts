import { firstDifferences, type SyntaxNode } from '@hedgeset/dag';
import { requireNumbers } from '@hedgeset/errors';
import { dot, minimise } from '@hedgeset/stats';
import type { EvidenceForm } from './evidence-form';
import type { CostedCode } from './token-costs';

/**
 * A logistic model of the chance that a node is wrong in itself, given that its ancestors are right.
 * A node then costs -log(1 - chance), so the kept cost is -log of the chance that all that is kept is right.
 */
export interface CostModel {
  /** For a constant, the node's own token cost, its subtree's, its depth, its size, and the nodes before it. */
  readonly weights: readonly number[];
  readonly kinds: readonly (readonly [kind: string, weight: number])[];
}

export interface CodeFitted extends EvidenceForm {
  readonly costModel?: CostModel;
}

const FEATURE_COUNT = 6;
const RIDGE = 1;

function featuresOf({ tree, tokenCost }: CostedCode): number[][] {
  const below = tokenCost.slice();
  for (let node = tree.nodeCount - 1; node > 0; node--) below[tree.parent[node]] += below[node];
  return tree.nodes.map(({ depth }, node) => [
    1,
    ...[tokenCost[node], below[node], depth, tree.size[node], node].map(Math.log1p),
  ]);
}

const softplus = (x: number): number => Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));

/** Each node's own cost, in nats. */
export function modelledCosts(code: CostedCode, { weights, kinds }: CostModel): number[] {
  const byKind = new Map(kinds);
  return featuresOf(code).map((features, node) => {
    const { syntax, isTail } = code.tree.nodes[node];
    return syntax === undefined || isTail
      ? 0
      : softplus(dot(features, weights) + (byKind.get(syntax.kind) ?? 0));
  });
}

export function fitCostModel(rows: readonly { code: CostedCode; truth: SyntaxNode }[]): CostModel {
  const kinds = new Map<string, number>();
  const cases = rows.flatMap(({ code, truth }) => {
    const isWrong = firstDifferences(code.parsed.root, truth);
    return featuresOf(code).flatMap((features, node) => {
      const { syntax, isTail } = code.tree.nodes[node];
      if (syntax === undefined || isTail || !isWrong.has(syntax)) return [];
      if (!kinds.has(syntax.kind)) kinds.set(syntax.kind, FEATURE_COUNT + kinds.size);
      return { features, kind: kinds.get(syntax.kind)!, wrong: Number(isWrong.get(syntax)) };
    });
  });
  const fitted = minimise(
    (point, gradient) => {
      point.forEach((weight, i) => (gradient[i] = RIDGE * weight));
      let loss = (RIDGE * dot(point, point)) / 2;
      for (const { features, kind, wrong } of cases) {
        const logit = dot(features, point) + point[kind];
        const error = 1 / (1 + Math.exp(-logit)) - wrong;
        loss += softplus(logit) - wrong * logit;
        features.forEach((feature, i) => (gradient[i] += error * feature));
        gradient[kind] += error;
      }
      return loss;
    },
    new Float64Array(FEATURE_COUNT + kinds.size),
    1e-6,
  );
  return {
    weights: Array.from(fitted.subarray(0, FEATURE_COUNT)),
    kinds: [...kinds].map(([kind, at]) => [kind, fitted[at]]),
  };
}

export function checkCostModel(json: Record<string, unknown>): CostModel {
  const pairs: unknown[][] = Array.isArray(json.kinds) ? json.kinds.filter(Array.isArray) : [[]];
  const weights = requireNumbers(
    'kinds',
    pairs.map(([, weight]) => weight),
  );
  return {
    weights: requireNumbers('weights', json.weights, FEATURE_COUNT),
    kinds: pairs.map(([kind], i) => [String(kind), weights[i]]),
  };
}
