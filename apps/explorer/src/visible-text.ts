import { visibleLines } from '@hedgeset/views';
import { options } from 'preact';

const SHOWN_PROPS = ['children', 'title', 'aria-label'];

function shown(value: unknown): unknown {
  if (typeof value === 'string') return visibleLines(value);
  return Array.isArray(value) ? value.map(shown) : value;
}

/** Escapes text as it is drawn, so that no view can forget to, and values that are sent back stay exact. */
export function drawTextVisibly(): void {
  const next = options.vnode?.bind(options);
  options.vnode = (node): void => {
    const props = node.props as Record<string, unknown>;
    for (const name of SHOWN_PROPS) if (props?.[name]) props[name] = shown(props[name]);
    next?.(node);
  };
}
