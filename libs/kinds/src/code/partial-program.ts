export interface Hole {
  /** Offsets in `completion`, in UTF-16 code units as JavaScript and editors count them. */
  readonly start: number;
  readonly end: number;
  readonly original: string;
}

export interface PartialProgram {
  /** The model's code, without the prefix, fences or prose, and where it starts in the reply's text. */
  readonly completion: string;
  readonly offset: number;
  /** The completion with `??` for each hole. */
  readonly text: string;
  readonly holes: Hole[];
  /** The completion as an LSP snippet, with a placeholder for each hole. */
  readonly snippet: string;
  /** The share of the completion's syntax nodes that lie outside the holes. */
  readonly keptFraction: number;
}

/** `spans` are in order and apart. */
export function renderHoles(
  completion: string,
  spans: readonly { start: number; end: number }[],
): Pick<PartialProgram, 'text' | 'holes' | 'snippet'> {
  const holes = spans.map(({ start, end }) => ({
    start,
    end,
    original: completion.slice(start, end),
  }));
  const fill = (
    kept: (text: string) => string,
    hole: (original: string, number: number) => string,
  ): string =>
    holes
      .map(
        ({ start, original }, i) =>
          kept(completion.slice(holes[i - 1]?.end ?? 0, start)) + hole(original, i + 1),
      )
      .join('') + kept(completion.slice(holes.at(-1)?.end ?? 0));
  const escaped = (text: string): string => text.replace(/[\\$}]/g, '\\$&');
  return {
    text: fill(
      (text) => text,
      () => '??',
    ),
    holes,
    snippet: fill(escaped, (original, number) => `\${${number}:${escaped(original)}}`),
  };
}
