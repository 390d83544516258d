// What one would write in an afternoon without hedgeset, each calibrated by split conformal prediction.
import { allowedMisses } from '@hedgeset/walk';
import { CodeParser, coversProgram, cutTreeOf } from '@hedgeset/dag';
import { kindOf } from '@hedgeset/kinds';
import { costedSamples } from '@hedgeset/kinds/code/sample-costs';
import { readCode, referencesIn, surenessOf } from '@hedgeset/kinds/code/samples';
import { sum } from '@hedgeset/stats';
import { mean } from './measure';

/** `judge` gives a row's `need`, the least caution that covers it, and its `sizeAt` any caution. */
function conformal(splits, epsilon, judge) {
  const judged = new Map([...splits[0].rows, ...splits[0].test].map((row) => [row, judge(row)]));
  const runs = splits.map(({ rows, test }) => {
    const needs = Float64Array.from(rows, (row) => judged.get(row).need).sort();
    const caution = needs[rows.length - 1 - allowedMisses(rows.length, { epsilon })];
    const held = test.map((row) => judged.get(row));
    return {
      coverage: mean(held.map(({ need }) => Number(need <= caution))),
      size: mean(held.map(({ sizeAt }) => sizeAt(caution))),
    };
  });
  return { coverage: mean(runs.map((r) => r.coverage)), size: mean(runs.map((r) => r.size)) };
}

const AROUND = {
  'least to greatest answer ± r': (answers) => [
    { from: answers[0].from, to: Math.max(...answers.map(({ to }) => to)) },
  ],
  'median answer ± r': (answers) => {
    let left = sum(answers.map(({ mass }) => mass)) / 2;
    return [answers.find(({ mass }) => (left -= mass) <= 1e-9)];
  },
  'every answer ± r, with no cap on intervals': (answers) => answers,
};

/**
 * The answers are read as hedgeset reads them. A row with none gets the whole space, or else takes
 * the median of all labels as its answer.
 */
export function yearBaselines(splits, space, epsilon) {
  const read = kindOf(space).reader('auto');
  const labels = [...splits[0].rows, ...splits[0].test].map(({ label }) => label);
  const usual = labels.sort((a, b) => a - b)[labels.length >> 1];
  const everyYear = Array.from({ length: space.to - space.from + 1 }, (_, i) => space.from + i);
  const stopgaps = { 'the whole space': space, 'the usual year': { from: usual, to: usual } };
  return Object.entries(AROUND).flatMap(([rule, around]) =>
    Object.entries(stopgaps).map(([words, stopgap]) => ({
      name: `${rule}; with no answer, ${words}`,
      ...conformal(splits, epsilon, (row) => {
        const answers = read(row).values.toSorted((a, b) => a.from - b.from);
        const spans = answers.length > 0 ? around(answers) : [stopgap];
        const distanceOf = (year) =>
          Math.min(...spans.map(({ from, to }) => Math.max(0, from - year, year - to)));
        const distances = everyYear.map(distanceOf);
        return {
          need: distanceOf(row.label),
          sizeAt: (r) => distances.filter((distance) => distance <= r).length,
        };
      }),
    })),
  );
}

const linesOf = (code) =>
  [...code.matchAll(/^(?![ \t]*(?:#|\/\/)).*\S.*$/gm)].map(({ 0: line, index }) => ({
    text: line.trimEnd(),
    end: index + line.length,
  }));

/**
 * Both show the sample that hedgeset does: whole if the samples agree enough, or its first lines for
 * as long as enough samples begin with them. A text that goes on from those lines counts as covered.
 */
export async function codeBaselines(splits, language, epsilon) {
  const parser = await CodeParser.for(language);
  const prepared = (row) => {
    const evidence = readCode(row);
    const { parsed, versions } = costedSamples(parser, evidence.prefix, evidence.samples);
    const truths = referencesIn(row).map((text) => parser.parse(evidence.prefix, text));
    return { evidence, parsed, versions, truths, tree: cutTreeOf(parsed) };
  };
  const wholeOrNothing = (row) => {
    const { evidence, parsed, truths, tree } = prepared(row);
    const sureness = surenessOf(evidence);
    const isRight = truths.some(({ root }) => coversProgram(parsed.root, tree, [], root));
    return { need: isRight ? -1 : sureness, sizeAt: (caution) => Number(sureness > caution) };
  };
  const leadingLines = (row) => {
    const { parsed, versions, truths, tree } = prepared(row);
    const lines = linesOf(parsed.code);
    const sharedWith = ({ code }) => {
      const theirs = linesOf(code);
      const first = lines.findIndex(({ text }, i) => text !== theirs[i]?.text);
      return first < 0 ? lines.length : first;
    };
    const shared = versions.map((version) => sharedWith(version.parsed));
    const total = sum(versions.map(({ count }) => count));
    // An earlier line wins a tie, or nothing could be shown where samples often agree on an error.
    const votes = lines.map(
      (_, line) =>
        sum(versions.map(({ count }, i) => (shared[i] > line ? count : 0))) / total - 1e-4 * line,
    );
    const starts = tree.nodes.filter((n) => n.syntax && !n.isTail).map(({ start }) => start);
    return {
      need: votes[Math.max(0, ...truths.map(sharedWith))] ?? -1,
      sizeAt: (caution) => {
        const end = lines.findLast((_, line) => votes[line] > caution)?.end ?? 0;
        return starts.filter((start) => start < end).length / (starts.length || 1);
      },
    };
  };
  return [wholeOrNothing, leadingLines].map((judge) => {
    const { coverage, size } = conformal(splits, epsilon, judge);
    return { coverage, meanKeptFraction: size };
  });
}
