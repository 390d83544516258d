import { render, type JSX } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { ExplorePage } from './explore-page';
import { ModelPage } from './model-page';
import { ModelsPage } from './models-page';
import { hasKey, KEY_NEEDED, setKey } from './service';
import { drawTextVisibly } from './visible-text';

function KeyForm({ onDone }: { onDone: () => void }): JSX.Element {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => input.current?.focus(), []);
  const submit = (event: Event): void => {
    event.preventDefault();
    setKey(input.current!.value.trim());
    onDone();
  };
  return (
    <form class="card narrow" onSubmit={submit}>
      <h1>This service needs a key</h1>
      {hasKey() && (
        <p class="notice is-bad" role="alert">
          That key was not accepted.
        </p>
      )}
      <label class="field">
        API key
        <input ref={input} type="password" autocomplete="off" required />
      </label>
      <p class="muted">It is kept in this tab until you close it.</p>
      <button class="primary">Continue</button>
    </form>
  );
}

function App(): JSX.Element {
  const [hash, setHash] = useState(location.hash);
  const [needsKey, setNeedsKey] = useState(false);
  const main = useRef<HTMLElement>(null);
  // Before the first paint: a page's first request may be refused sooner than that.
  useLayoutEffect(() => {
    window.addEventListener(KEY_NEEDED, () => setNeedsKey(true));
    window.addEventListener('hashchange', () => (setHash(location.hash), main.current?.focus()));
  }, []);
  const [, section, name] = hash.split('/');
  const isModels = section === 'models';
  return (
    <>
      <nav class="top" aria-label="Pages">
        <strong>hedgeset</strong>
        <a href="#/" aria-current={isModels ? undefined : 'page'}>
          Explore
        </a>
        <a href="#/models" aria-current={isModels ? 'page' : undefined}>
          Models
        </a>
        <a href="docs">API</a>
      </nav>
      <main ref={main} tabIndex={-1}>
        {needsKey ? (
          <KeyForm onDone={() => setNeedsKey(false)} />
        ) : (
          <>
            {/* Hidden and not removed, so that the chosen files outlast a look at the models. */}
            <div hidden={isModels}>
              <ExplorePage />
            </div>
            {isModels && (name ? <ModelPage key={name} name={name} /> : <ModelsPage />)}
          </>
        )}
      </main>
    </>
  );
}

drawTextVisibly();
render(<App />, document.getElementById('app')!);
