import { render, type JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { ExplorePage } from './explore-page';
import { KeyForm } from './key-form';
import { ModelPage } from './model-page';
import { ModelsPage } from './models-page';
import { hasKey, KEY_NEEDED } from './service';
import { drawTextVisibly } from './visible-text';

function App(): JSX.Element {
  const [hash, setHash] = useState(location.hash);
  const [keyForm, setKeyForm] = useState<'needed' | 'wanted'>();
  const [keysGiven, setKeysGiven] = useState(0);
  const main = useRef<HTMLElement>(null);
  // Before the first paint: a page's first request may be refused sooner than that.
  useLayoutEffect(() => {
    window.addEventListener(KEY_NEEDED, () => setKeyForm('needed'));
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
        {hasKey() && !keyForm && <button onClick={() => setKeyForm('wanted')}>Change key</button>}
      </nav>
      <main ref={main} tabIndex={-1}>
        {keyForm && (
          <KeyForm
            onDone={() => (setKeyForm(undefined), setKeysGiven(keysGiven + 1))}
            onCancel={keyForm === 'wanted' ? () => setKeyForm(undefined) : undefined}
          />
        )}
        {/* Hidden and not removed, so that the chosen files outlast a look at the models or a new key. */}
        <div hidden={isModels || keyForm !== undefined}>
          <ExplorePage keysGiven={keysGiven} />
        </div>
        {isModels && !keyForm && (name ? <ModelPage key={name} name={name} /> : <ModelsPage />)}
      </main>
    </>
  );
}

drawTextVisibly();
render(<App />, document.getElementById('app')!);
