import type { Classes, LabelGraph } from '@hedgeset/dag';
import { invalid, readReply, readSamples, type Choice, type Row } from '@hedgeset/rows';
import type { RowScores } from '@hedgeset/solver';
import { sum } from '@hedgeset/stats';
import { noEvidence } from '../../classes/score-reader';
import type { Evidence } from '../../example';
import { tokenVotes, type Vote } from './alternatives';
import { Lexicon } from './lexicon';
import { answerIn } from './mentions';

const LONGEST_EXAMPLE = 60;
/** Servers round a sure token's probability to 1, and still no class is impossible. */
const LEAST_LEFT = 1e-9;

/** Turns an LLM's `samples` or `response` into scores. */
export class AnswerReader {
  private lexicon: Lexicon | undefined;

  constructor(
    private readonly classes: Classes,
    private readonly graphOf: () => LabelGraph,
  ) {}

  read(row: Row): RowScores & Evidence {
    const lexicon = (this.lexicon ??= new Lexicon(this.graphOf()));
    const choices = choicesOf(row);
    const { count } = this.classes;
    const masses = new Map<number, number>();
    const unmatched: string[] = [];
    const named: (readonly number[])[] = [];
    let isSampled = false;
    let everywhere = 0;
    for (const choice of choices) {
      const mentions = answerIn(choice.text, lexicon);
      if (mentions.length === 0) {
        unmatched.push(choice.text);
        continue;
      }
      for (const { columns } of mentions) named.push(columns);
      const weighed = mentions.length === 1 ? tokenVotes(choice, mentions[0], lexicon) : undefined;
      const votes = weighed ?? mentions.map(({ columns }) => ({ columns, mass: 1 }));
      const floor = weighed ? floorOf(weighed, count) : 0;
      const total = sum(votes.map(({ mass }) => mass)) + floor * count;
      for (const { columns, mass } of votes) {
        for (const column of columns)
          masses.set(column, (masses.get(column) ?? 0) + mass / total / columns.length);
      }
      everywhere += floor / total;
      isSampled ||= !weighed;
    }
    const answers = {
      count: choices.length,
      unmatched: unmatched.length,
      example: unmatched[0]?.trim().slice(0, LONGEST_EXAMPLE),
      coarse: commonestIfCoarse(named),
    };
    if (masses.size === 0) return { ...noEvidence(this.classes), answers };

    // The next sample might have named any class, and an unmatched one may have meant any.
    const unseen = Number(isSampled);
    const total = choices.length + unseen;
    const rest = (everywhere + (unmatched.length + unseen) / count) / total;
    return {
      kind: 'sparse',
      columns: [...masses.keys()],
      values: Array.from(masses.values(), (mass) => mass / total + rest),
      rest: masses.size < count ? rest : 0,
      answers,
    };
  }
}

/** Of answers that tie, the narrowest is taken. */
function commonestIfCoarse(named: readonly (readonly number[])[]): readonly number[] | undefined {
  if (named.every((columns) => columns.length === 1)) return undefined;
  // Each spelling of a node has a list of its own.
  const keyOf = (columns: readonly number[]): string => `${columns[0]} ${columns.length}`;
  const times = new Map<string, number>();
  for (const key of named.map(keyOf)) times.set(key, (times.get(key) ?? 0) + 1);
  const [commonest] = named.toSorted(
    (a, b) => times.get(keyOf(b))! - times.get(keyOf(a))! || a.length - b.length,
  );
  return commonest.length > 1 ? commonest : undefined;
}

/** What every class gets of the mass that the votes leave. An unlisted token is no likelier than a listed one. */
function floorOf(votes: readonly Vote[], count: number): number {
  if (new Set(votes.flatMap(({ columns }) => columns)).size === count) return 0;
  const masses = votes.map(({ mass }) => mass);
  const left = Math.max(LEAST_LEFT, 1 - sum(masses));
  return masses.reduce((least, mass) => Math.min(least, mass), left / count);
}

function choicesOf({ samples, response }: Row): Choice[] {
  if (samples !== undefined && samples !== null)
    return readSamples(samples).map((sample) => ({ text: String(sample ?? ''), option: '' }));
  const choices = readReply(response);
  readSamples(choices.map(({ text }) => text));
  if (choices.some(({ isEcho }) => isEcho))
    throw invalid('the reply repeats its prompt, which may name any class. Ask without "echo".');
  return choices;
}
