import { Injectable } from '@nestjs/common';
import { destination, pino, type Logger } from 'pino';
import { Settings } from '../settings';

const WINDOW_MILLISECONDS = 60_000;
/** How many different errors are written in a window, under one message. */
const MOST_ERRORS = 20;
const MOST_UNWRITTEN_BYTES = 2 ** 24;

interface Window {
  readonly written: Set<string>;
  omitted: number;
}

/** JSON lines on standard error. Bodies, headers and the messages of input errors are never logged. */
@Injectable()
export class Log {
  readonly lines: Logger;
  private readonly windows = new Map<string, Window>();

  constructor({ logLevel }: Settings) {
    const stream = destination({ dest: 2, sync: true, maxLength: MOST_UNWRITTEN_BYTES });
    // A log on a full disk must not fail requests. Its lines wait, and go out with the next that can.
    stream.on('error', () => undefined);
    this.lines = pino({ level: logLevel }, stream);
  }

  /**
   * Only the stack: a database error's other fields can hold stored values.
   * An error is written once a minute, and its repeats are counted.
   */
  failure(what: string, error: unknown): void {
    const window = this.windows.get(what) ?? this.openWindow(what);
    const stack = (error instanceof Error && error.stack) || String(error);
    if (window.written.has(stack) || window.written.size >= MOST_ERRORS) window.omitted++;
    else {
      window.written.add(stack);
      this.lines.error({ error: stack }, what);
    }
  }

  private openWindow(what: string): Window {
    const window = { written: new Set<string>(), omitted: 0 };
    this.windows.set(what, window);
    setTimeout(() => {
      this.windows.delete(what);
      if (window.omitted > 0) this.lines.error({ omitted: window.omitted }, what);
    }, WINDOW_MILLISECONDS).unref();
    return window;
  }
}
