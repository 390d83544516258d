import {
  cutTreeOf,
  deepestHolder,
  type CodeParser,
  type CutTree,
  type ParsedCode,
} from '@hedgeset/dag';
import type { Completion } from './completion';

/** Logs are full of exact zeros, and no token is certain. */
const LEAST_TOKEN_COST = 0.01;

/** A distinct text among a row's samples. */
export interface Version {
  readonly parsed: ParsedCode;
  readonly start: number;
  count: number;
}

export interface CostedCode {
  readonly parsed: ParsedCode;
  readonly tree: CutTree;
  /** Where the text that was parsed starts in its reply. */
  readonly start: number;
  /** By node, in nats: from its tokens, or from how few samples agree on it. */
  readonly tokenCost: Float64Array;
  /** Where it was chosen among samples: all of them. */
  readonly versions?: readonly Version[];
}

/** Charges each token's negative log-probability to the deepest node that holds it. Comments and prose are free. */
export function costedCode(parser: CodeParser, completion: Completion): CostedCode {
  const { prefix, text, values } = completion;
  const parsed = parser.parse(prefix, text);
  const { code, offset } = parsed;
  const tree = cutTreeOf(parsed);
  const inComment = new Uint8Array(code.length);
  for (const { start, end } of parsed.comments)
    inComment.fill(
      1,
      Math.max(0, start - parsed.prefixLength),
      Math.max(0, end - parsed.prefixLength),
    );

  const tokenCost = new Float64Array(tree.nodeCount);
  let holder = 0;
  for (const token of values) {
    const from = Math.max(0, token.start - offset);
    const piece = code.slice(from, Math.max(0, token.end - offset));
    // A token such as "(arr" is about its word; the bracket would move it up to the call.
    const core = /[\p{L}\p{N}_]+/u.exec(piece) ?? /\S+/.exec(piece) ?? /\s+/.exec(piece);
    if (core === null || inComment[from + core.index]) continue;
    holder = deepestHolder(tree, from + core.index, from + core.index + core[0].length, holder);
    tokenCost[holder] += Math.max(-token.logprob, LEAST_TOKEN_COST);
  }
  return { parsed, start: completion.start, tree, tokenCost };
}
