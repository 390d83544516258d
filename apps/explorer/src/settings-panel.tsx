import type { JSX } from 'preact';
import { LABELS } from './controls';
import { Field } from './field';
import { hasNodes, isCode, ruleFor, type Choices, type Data } from './inputs';
import { OFFERED } from './offered';

const MOST_NODES = 8;
const DELTAS = ['0.1', '0.01', '0.001'];
const NODE_HINT =
  'A node is one part of an answer: a class or a whole branch, such as “any dog”; a range, such as 1980–1989; or a hole in code.';
const RULE_HINT =
  'The rule picks each row’s set. Readable prefers few, specific names. Price adds a class only if it is likely enough. Mass adds classes until the set is likely enough.';

/** What is promised, and of which rows. No proof covers a limit together with bands of difficulty. */
export function SettingsPanel({
  data,
  choices,
  choose,
}: {
  data: Data | undefined;
  choices: Choices;
  choose: (change: Partial<Choices>) => void;
}): JSX.Element {
  const { epsilons } = OFFERED;
  const forCode = data !== undefined && isCode(data);
  const isCapped = data === undefined || hasNodes(data);
  const limitName = forCode ? 'minKept' : 'maxSize';
  const hasLimit = choices[limitName] !== '';
  const menu = (
    name: 'rule' | 'delta' | 'fit' | 'outsideLabels',
    options: readonly (readonly [value: string, words: string])[],
    fixed?: string,
  ): JSX.Element => (
    <Field name={name} hint={name === 'rule' ? RULE_HINT : undefined}>
      {(props) => (
        <select
          {...props}
          value={fixed ?? (name === 'rule' ? ruleFor(data, choices.rule) : choices[name])}
          disabled={fixed !== undefined}
          onChange={(event) => choose({ [name]: event.currentTarget.value })}
        >
          {options.map(([value, words]) => (
            <option value={value}>{words}</option>
          ))}
        </select>
      )}
    </Field>
  );
  const withValue = (name: 'epsilon' | 'maxNodes', value: number | string): JSX.Element => (
    <span>
      {LABELS[name]} <strong>{value}</strong>
    </span>
  );
  return (
    <section class="card">
      <h2>Settings</h2>
      <Field name="epsilon" label={withValue('epsilon', choices.epsilon)}>
        {(props) => (
          <input
            {...props}
            type="range"
            min={0}
            max={epsilons.length - 1}
            value={epsilons.indexOf(choices.epsilon)}
            aria-valuetext={String(choices.epsilon)}
            onInput={(event) => choose({ epsilon: epsilons[event.currentTarget.valueAsNumber] })}
          />
        )}
      </Field>
      <Field
        name="maxNodes"
        hint={NODE_HINT}
        label={withValue('maxNodes', isCapped ? choices.maxNodes : 'no cap')}
      >
        {(props) => (
          <input
            {...props}
            type="range"
            min={1}
            max={MOST_NODES}
            value={choices.maxNodes}
            disabled={!isCapped}
            onInput={(event) => choose({ maxNodes: event.currentTarget.valueAsNumber })}
          />
        )}
      </Field>
      {menu(
        'rule',
        [
          ...(forCode ? [] : [['readable', 'readable: short answers'] as const]),
          ['price', 'price: least mean size'],
          ['mass', 'mass: fairer to hard rows'],
        ],
        hasLimit ? 'price' : undefined,
      )}
      {menu('delta', [
        ['', hasLimit ? 'PAC, δ = 0.05' : 'marginal: on average'],
        ...DELTAS.map((delta) => [delta, `PAC, δ = ${delta}`] as const),
      ])}
      {menu('fit', [
        ['auto', 'auto: where it helps'],
        ['none', 'none: as they are given'],
      ])}
      <Field name="conditional" label={null} look={`field ${hasLimit ? 'muted' : ''}`}>
        {(props) => (
          <>
            <input
              {...props}
              type="checkbox"
              checked={!hasLimit && choices.conditional !== ''}
              disabled={hasLimit}
              onChange={(event) =>
                choose({ conditional: event.currentTarget.checked ? 'difficulty' : '' })
              }
            />
            {LABELS.conditional}
            {hasLimit && <small> (not with a limit)</small>}
          </>
        )}
      </Field>
      <Field name={limitName} label={`${LABELS[limitName]}, or else “not sure”`}>
        {(props) => (
          <input
            {...props}
            type="number"
            {...(forCode ? { min: 0, max: 1, step: 0.05 } : { min: 1, step: 1 })}
            placeholder="no limit"
            value={choices[limitName]}
            onInput={(event) => choose({ [limitName]: event.currentTarget.value })}
          />
        )}
      </Field>
      {!forCode &&
        menu(
          'outsideLabels',
          [
            ['', hasLimit ? 'refuse the file' : 'refuse the file (no limit is set)'],
            ['miss', 'miss: count against any answer'],
          ],
          hasLimit ? undefined : '',
        )}
    </section>
  );
}
