import { InputError, quote } from '@hedgeset/errors';

/** A longer run of tildes is the rule above a title. */
const OPENING = /^\s*(`{3,}|~{3,4})[ \t]*(?:[a-z][^\r\n`~,\t]*)?(?=[\r\n])/i;
const MAY_OPEN = /^\s*(?:[`~][^\r\n]*)?$/;
const MAY_CLOSE = /[\r\n][ \t`~]*$/;
const LONGEST_FENCE = 256;

/** Drops a Markdown fence that encloses a text, a piece at a time. */
export class FenceFilter {
  private state: 'before' | 'unfenced' | 'inside' | 'after' = 'before';
  private closing = /$/;
  private held = '';

  constructor(private readonly name: string) {}

  get isFenced(): boolean {
    return this.state === 'inside' || this.state === 'after';
  }

  /** The opening fence leaves an empty line, so that messages count lines as an editor does. */
  pass(piece: string, isLast: boolean): string {
    if (this.state === 'unfenced') return piece;
    let text = this.held + piece;
    this.held = '';
    if (this.state === 'after') return this.refuseUnlessBlank(text);
    if (this.state === 'before') {
      if (!isLast && text.length < LONGEST_FENCE && MAY_OPEN.test(text)) return this.hold(text, 0);
      const opening = OPENING.exec(text);
      this.state = opening ? 'inside' : 'unfenced';
      if (!opening) return text;
      this.closing = new RegExp(`[\\r\\n][ \\t]*${opening[1]}+[ \\t]*[\\r\\n]`);
      text = opening[0].replace(/[^\r\n]/g, '') + text.slice(opening[0].length);
    }
    const closing = this.closing.exec(isLast ? `${text}\n` : text);
    if (!closing) {
      const tail = text.slice(-LONGEST_FENCE);
      const waiting = isLast ? '' : (MAY_CLOSE.exec(tail)?.[0] ?? '');
      return this.hold(text, text.length - waiting.length);
    }
    this.state = 'after';
    this.refuseUnlessBlank(text.slice(closing.index + closing[0].length));
    return text.slice(0, closing.index + 1);
  }

  private hold(text: string, from: number): string {
    this.held = text.slice(from);
    return text.slice(0, from);
  }

  private refuseUnlessBlank(text: string): string {
    if (text.trim() === '') return '';
    throw new InputError(
      'invalid_file',
      `${this.name} goes on after its Markdown fence closes, with ${quote(text.trim())}. Keep only what is inside the fence.`,
    );
  }
}
