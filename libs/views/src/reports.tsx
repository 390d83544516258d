import type { JSX } from 'preact';
import type { Comparison, ModelFile, Slice } from '@hedgeset/public';
import type { ExampleView, FullEvaluation, Move } from '@hedgeset/evaluation';
import { comparisonTable, settingName } from './comparison-table';
import { amount, count, interval, orDash, percent } from './format';
import { LineChart, type Series } from './line-chart';
import { movedTable } from './moved-table';
import {
  comparisonFacts,
  evaluationFacts,
  nameOf,
  type ComparisonSources,
  type EvaluationSources,
} from './report-facts';
import { page, Section } from './report-page';
import { SetPicture } from './set-picture';
import { Bar, LabelTable, ReadabilityStats, RecallStats, SliceTable, Stat, Table } from './tables';

const WORST_SHOWN = 15;
const WORST_FIRST = 'Those most surely under the target come first.';

/** A long list is folded after its worst. */
function WorstSlices({
  by,
  slices,
  target,
}: {
  by: string;
  slices: readonly Slice[];
  target: number;
}): JSX.Element {
  const sorted = slices.toSorted((a, b) => a.coverageInterval[1] - b.coverageInterval[1]);
  return (
    <>
      <SliceTable by={by} slices={sorted.slice(0, WORST_SHOWN)} target={target} />
      {sorted.length > WORST_SHOWN && (
        <details>
          <summary>The other {count(sorted.length - WORST_SHOWN)}</summary>
          <SliceTable by={by} slices={sorted.slice(WORST_SHOWN)} target={target} />
        </details>
      )}
    </>
  );
}

function MovedMost({ by, moves }: { by: string; moves: readonly Move[] }): JSX.Element | null {
  if (moves.length === 0) return null;
  const [, ...rows] = movedTable(by, moves);
  return <Table label={`${by} shares`} head={[by, 'Source', 'Target', 'Weight']} rows={rows} />;
}

export function evaluationReport(
  evaluation: FullEvaluation,
  model: ModelFile,
  examples: readonly ExampleView[],
  sources: EvaluationSources,
): string {
  const { guarantee } = model;
  const {
    rows,
    answeredShare,
    coverage,
    coverageInterval,
    meanSize,
    meanKeptFraction,
    verdict,
    bySize,
    bySubtree,
    byGroup,
    byClass,
  } = evaluation;
  const answered = Math.round(rows * answeredShare);
  const abstains = answered < rows;
  const target = 1 - guarantee.epsilon;
  const commonest = Math.max(...bySize.map((bin) => bin.rows));
  return page(`Evaluation of ${nameOf(sources.model)}`, evaluationFacts(model, rows, sources), [
    <section class="card">
      <dl class="stats">
        <Stat
          name="Coverage"
          value={orDash(coverage, percent)}
          note={
            answered > 0
              ? `${interval(coverageInterval)}, on ${count(answered)} ${abstains ? 'answered ' : ''}rows`
              : undefined
          }
        />
        <Stat
          name="Answered"
          value={percent(answeredShare)}
          note={
            abstains ? `“not sure” on ${count(rows - answered)} of ${count(rows)} rows` : undefined
          }
        />
        {answered === 0 ? null : meanKeptFraction === undefined ? (
          <Stat name="Mean size" value={amount(meanSize)} note="classes a set" />
        ) : (
          <Stat name="Code kept" value={percent(meanKeptFraction)} />
        )}
        <ReadabilityStats {...evaluation} />
        <RecallStats {...evaluation} />
        {answered > 0 && <Stat name="“Anything”" value={percent(evaluation.anythingShare)} />}
        {evaluation.unmatchedShare !== undefined && (
          <Stat name="Unmatched answers" value={percent(evaluation.unmatchedShare)} />
        )}
      </dl>
      {evaluation.warnings?.map((warning) => (
        <p class="notice">{warning}</p>
      ))}
      <p
        class={`notice ${verdict.isShort ? 'is-bad' : guarantee.kind === 'none' || answered === 0 ? '' : 'is-good'}`}
      >
        {verdict.statement}
      </p>
    </section>,
    evaluation.moved && (
      <Section
        title="What moved most"
        note="Shares of the source and of the target that this model was calibrated for. They are estimates, with no guarantee."
      >
        <MovedMost by={model.shift!.groups ? 'Group' : 'Class'} moves={evaluation.moved.classes} />
        <MovedMost by="Subtree" moves={evaluation.moved.subtrees} />
      </Section>
    ),
    evaluation.byLabel && (
      <Section title="Recall and precision by label">
        <LabelTable labels={evaluation.byLabel} />
      </Section>
    ),
    <Section
      title="Coverage by difficulty"
      note="Fifths of the rows by how sure the model is of its best guess, hardest first. Ties can make fewer."
    >
      <SliceTable by="Sureness" slices={evaluation.byDifficulty} target={target} />
    </Section>,
    answered > 0 && (
      <Section title="Set sizes">
        <Table
          label="Set sizes"
          head={['Size', 'Rows', 'Share', '']}
          rows={bySize.map((bin) => [
            bin.name,
            count(bin.rows),
            percent(bin.rows / answered),
            <Bar share={bin.rows / commonest} />,
          ])}
        />
      </Section>
    ),
    answered > 0 && (
      <Section
        title="Coverage by set size"
        note="The promise is not about each size. Hard rows get larger sets, and may be covered less often than easy ones."
      >
        <SliceTable by="Size" slices={bySize} target={target} />
      </Section>
    ),
    byGroup.length > 0 && (
      <Section title="Coverage by group">
        <SliceTable by="Group" slices={byGroup} target={target} />
      </Section>
    ),
    bySubtree.length > 0 && (
      <Section title="Coverage by subtree" note={WORST_FIRST}>
        <WorstSlices by="Subtree" slices={bySubtree} target={target} />
      </Section>
    ),
    byClass.length > 0 && (
      <Section
        title="Coverage by class"
        note={`${WORST_FIRST} With many classes, some intervals fall short by chance.`}
      >
        <WorstSlices by="Class" slices={byClass} target={target} />
      </Section>
    ),
    <Section
      title="Example sets"
      note={`The first rows that were covered, and the first that were missed.${abstains ? ' A row that got “not sure” is neither.' : ''}`}
    >
      <div class="columns">
        {examples.map((view) => (
          <SetPicture view={view} />
        ))}
      </div>
    </Section>,
  ]);
}

export function comparisonReport(comparison: Comparison, sources: ComparisonSources): string {
  const { results, advice } = comparison;
  const distinct = <Value,>(values: Value[]): Value[] => [...new Set(values)];
  const [rules, caps] = [
    distinct(results.map(({ rule }) => rule)),
    distinct(results.map(({ maxNodes }) => maxNodes)),
  ];
  const isCode = results[0].meanKeptFraction !== undefined;
  const charts = distinct(results.map(({ delta }) => delta)).map((delta) => {
    const shown = results
      .filter((result) => result.delta === delta)
      .sort((a, b) => a.epsilon - b.epsilon);
    const lines = (value: (result: (typeof shown)[number]) => number): Series[] =>
      distinct(shown.map(settingName)).map((name) => {
        const own = shown.filter((result) => settingName(result) === name);
        return {
          name,
          colour: rules.indexOf(own[0].rule),
          dash: caps.indexOf(own[0].maxNodes),
          points: own.map((result) => [result.epsilon, value(result)]),
        };
      });
    const promise: Series = {
      name: 'promise',
      isGuide: true,
      points: distinct(shown.map(({ epsilon }) => epsilon)).map((epsilon) => [
        epsilon,
        1 - epsilon,
      ]),
    };
    return (
      <Section title={delta === null ? 'Marginal guarantee' : `PAC guarantee, δ = ${delta}`}>
        <div class="columns">
          <LineChart
            title="Coverage"
            series={[...lines(({ coverage }) => coverage), promise]}
            isShare
          />
          <LineChart
            title={isCode ? 'Code kept' : 'Mean size'}
            series={lines((r) => r.meanKeptFraction ?? r.meanSize)}
            isShare={isCode}
            isLog={!isCode}
          />
        </div>
      </Section>
    );
  });
  const [head, ...body] = comparisonTable(comparison);
  return page(`Comparison on ${nameOf(sources.scores)}`, comparisonFacts(comparison, sources), [
    <p class="notice">{advice}</p>,
    ...charts,
    <Section title="Every setting">
      <Table label="Every setting" head={head} rows={body} />
      {results.map(
        ({ byLabel, ...result }) =>
          byLabel && (
            <details>
              <summary>
                By label: {settingName(result)}, ε {result.epsilon}, δ {result.delta ?? 'none'}
              </summary>
              <LabelTable labels={byLabel} />
            </details>
          ),
      )}
    </Section>,
  ]);
}
