import { quote } from '@hedgeset/errors';
import type { Input } from '@hedgeset/kinds';

const LARGE_SHARE = 0.1;
const EXAMPLES = 3;

/** Counts an LLM's answers that named no class. */
export class UnmatchedAnswers {
  private count = 0;
  private unmatched = 0;
  private readonly examples = new Set<string>();

  add({ scores: { answers } }: Input): void {
    if (answers === undefined) return;
    this.count += answers.count;
    this.unmatched += answers.unmatched;
    if (answers.example !== undefined && this.examples.size < EXAMPLES)
      this.examples.add(answers.example);
  }

  /** Empty where the rows hold scores. */
  get figure(): { unmatchedShare?: number } {
    return this.count > 0 ? { unmatchedShare: this.unmatched / this.count } : {};
  }

  warnings(): string[] {
    const { unmatchedShare = 0 } = this.figure;
    if (unmatchedShare < LARGE_SHARE) return [];
    const examples = [...this.examples].map((text) => quote(text)).join(', ');
    return [
      `${(100 * unmatchedShare).toFixed(1)}% of the answers matched no class, such as ${examples}. Name the classes in the prompt, or add synonyms to their names, after commas.`,
    ];
  }
}
