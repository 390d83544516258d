import { Injectable } from '@nestjs/common';
import { destination, pino, type Logger } from 'pino';
import { Settings } from '../settings';

/** JSON lines on standard error. Bodies, headers and the messages of input errors are never logged. */
@Injectable()
export class Log {
  readonly lines: Logger;

  constructor({ logLevel }: Settings) {
    this.lines = pino({ level: logLevel }, destination({ dest: 2, sync: true }));
  }

  /** Only the stack: a database error's other fields can hold stored values. */
  failure(what: string, error: unknown): void {
    this.lines.error({ error: error instanceof Error ? error.stack : String(error) }, what);
  }
}
