import type { JSX } from 'preact';
import { isCode, type Choices, type Data } from './inputs';

/** What is promised, and of which rows. No proof covers a limit together with bands of difficulty. */
export function PromiseFields({
  data,
  choices,
  choose,
}: {
  data: Data | undefined;
  choices: Choices;
  choose: (change: Partial<Choices>) => void;
}): JSX.Element {
  const forCode = data !== undefined && isCode(data);
  const limitName = forCode ? 'minKept' : 'maxSize';
  const hasLimit = choices[limitName] !== '';
  return (
    <>
      <label class="field">
        Rule
        <select
          value={hasLimit ? 'price' : choices.rule}
          disabled={hasLimit}
          onChange={(event) => choose({ rule: event.currentTarget.value })}
        >
          <option value="price">price: smallest sets</option>
          <option value="mass">mass: fairer to hard rows</option>
        </select>
      </label>
      <label class="field">
        Guarantee
        <select
          value={choices.delta}
          onChange={(event) => choose({ delta: event.currentTarget.value })}
        >
          <option value="">{hasLimit ? 'PAC, δ = 0.05' : 'marginal: on average'}</option>
          {['0.1', '0.01', '0.001'].map((value) => (
            <option value={value}>PAC, δ = {value}</option>
          ))}
        </select>
      </label>
      <label class="field">
        Fit the scores
        <select
          value={choices.fit}
          onChange={(event) => choose({ fit: event.currentTarget.value })}
        >
          <option value="auto">auto: where it helps</option>
          <option value="none">none: as they are given</option>
        </select>
      </label>
      <label class={`field ${hasLimit ? 'muted' : ''}`}>
        <input
          type="checkbox"
          checked={!hasLimit && choices.conditional !== ''}
          disabled={hasLimit}
          onChange={(event) =>
            choose({ conditional: event.currentTarget.checked ? 'difficulty' : '' })
          }
        />
        Hold on hard rows too
        {hasLimit && <small> (not with a limit)</small>}
      </label>
      <label class="field">
        {forCode ? 'Least share kept' : 'Largest set'}, or else “not sure”
        <input
          type="number"
          {...(forCode ? { min: 0, max: 1, step: 0.05 } : { min: 1, step: 1 })}
          placeholder="no limit"
          value={choices[limitName]}
          onInput={(event) => choose({ [limitName]: event.currentTarget.value })}
        />
      </label>
    </>
  );
}
