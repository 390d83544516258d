export interface Hole {
  /** Offsets in `completion`, in UTF-16 code units as JavaScript and editors count them. */
  readonly start: number;
  readonly end: number;
  readonly original: string;
  /** From samples: what the others wrote here, commonest first. Absent if there is nothing else. */
  readonly alternatives?: string[];
}

export interface PartialProgram {
  /** The model's code, without the prefix, fences or prose, and where it starts in the reply's text. */
  readonly completion: string;
  readonly offset: number;
  /** The completion with `??` for each hole. */
  readonly text: string;
  readonly holes: Hole[];
  /** The completion as an LSP snippet, with a placeholder or a choice for each hole. */
  readonly snippet: string;
  /** The share of the completion's syntax nodes that lie outside the holes. */
  readonly keptFraction: number;
}

/** `spans` are in order and apart. */
export function renderHoles(
  completion: string,
  spans: readonly { start: number; end: number; alternatives?: string[] }[],
): Pick<PartialProgram, 'text' | 'holes' | 'snippet'> {
  const holes = spans.map(({ start, end, alternatives }): Hole => ({
    start,
    end,
    original: completion.slice(start, end),
    ...(alternatives?.length && { alternatives }),
  }));
  const fill = (
    kept: (text: string) => string,
    blank: (hole: Hole, number: number) => string,
  ): string =>
    holes
      .map(
        (hole, i) =>
          kept(completion.slice(holes[i - 1]?.end ?? 0, hole.start)) + blank(hole, i + 1),
      )
      .join('') + kept(completion.slice(holes.at(-1)?.end ?? 0));
  const escaped = (text: string): string => text.replace(/[\\$}]/g, '\\$&');
  const tabStop = ({ original, alternatives }: Hole, number: number): string => {
    if (alternatives === undefined) return `\${${number}:${escaped(original)}}`;
    // Within a choice only these three are escaped, and no option may be empty.
    const options = [original, ...alternatives]
      .filter((text) => text !== '')
      .map((text) => text.replace(/[\\,|]/g, '\\$&'));
    return `\${${number}|${options.join(',')}|}`;
  };
  return {
    text: fill(
      (text) => text,
      () => '??',
    ),
    holes,
    snippet: fill(escaped, tabStop),
  };
}
