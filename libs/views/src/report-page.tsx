import { readFileSync } from 'node:fs';
import type { ComponentChildren, JSX } from 'preact';
import { render } from 'preact-render-to-string';
import { packageFile } from '@hedgeset/formats';
import type { Fact } from './report-facts';
import { visibleLines } from './visible';

/** One file that needs no other, and runs no script. */
export function page(title: string, facts: readonly Fact[], body: ComponentChildren): string {
  const style = readFileSync(packageFile('data', 'style.css'), 'utf8');
  const html = (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta
          http-equiv="Content-Security-Policy"
          content="default-src 'none'; style-src 'unsafe-inline'"
        />
        <title>{`hedgeset: ${title}`}</title>
        <style dangerouslySetInnerHTML={{ __html: style }} />
      </head>
      <body>
        <main>
          <h1>{title}</h1>
          <dl class="card about">
            {facts.map(([name, value]) => [<dt>{name}</dt>, <dd>{value}</dd>])}
          </dl>
          {body}
        </main>
      </body>
    </html>
  );
  return `<!doctype html>\n${visibleLines(render(html))}\n`;
}

export function Section({
  title,
  note,
  children,
}: {
  title: string;
  note?: string;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <section class="card">
      <h2>{title}</h2>
      {note && <p class="muted">{note}</p>}
      {children}
    </section>
  );
}
