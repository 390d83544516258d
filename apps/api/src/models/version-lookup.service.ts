import { Injectable } from '@nestjs/common';
import { LRUCache } from 'lru-cache';
import { isDatabaseDown, Problem } from '../http/problem';
import { ModelsRepository, type VersionKey } from '../storage/models.repository';
import type { ModelRef } from './model-ref.decorator';

export interface Lookup {
  readonly found: VersionKey | undefined;
  /** The database did not confirm it, so it may have been replaced or deleted. */
  readonly isStale: boolean;
}

const MOST_KNOWN = 512;
/** How long a read waits for the database, if it has a version to fall back on. */
const PATIENCE_MILLISECONDS = 2000;
const PROBE_MILLISECONDS = 500;
/** The longest that a query waits for the one before it about the same model. */
const TURN_MILLISECONDS = 100;

const keyOf = ({ name, version }: ModelRef): string => `${name}/${version}`;

function settledWithin(work: Promise<unknown>, milliseconds: number): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      resolve();
    };
    const timer = setTimeout(end, milliseconds);
    work.then(end, end);
  });
}

/** Says which version a request means, and remembers it for an outage. */
@Injectable()
export class VersionLookupService {
  private readonly lastKnown = new LRUCache<string, VersionKey>({ max: MOST_KNOWN });
  private readonly gathering = new Map<string, Promise<VersionKey | undefined>>();
  private readonly turns = new Map<string, Promise<void>>();
  private answers = 0;
  /** Set while no lookup at all is answered, so that reads do not each wait in vain. */
  private probe: NodeJS.Timeout | undefined;

  constructor(private readonly repository: ModelsRepository) {}

  /**
   * Requests that arrive together share one query, which starts after they all came in. So each sees
   * every write that any replica acknowledged before it. Those that arrive during a query share the
   * next, so the queue for a connection does not grow with the traffic.
   */
  current(ref: ModelRef): Promise<VersionKey | undefined> {
    const key = keyOf(ref);
    let lookup = this.gathering.get(key);
    if (lookup === undefined) {
      lookup = (this.turns.get(key) ?? new Promise(setImmediate)).then(() => {
        this.gathering.delete(key);
        const query = this.ask(ref);
        const turn = settledWithin(query, TURN_MILLISECONDS).then(
          () => void this.turns.delete(key),
        );
        this.turns.set(key, turn);
        return query;
      });
      this.gathering.set(key, lookup);
    }
    return lookup;
  }

  /** Falls back on the version last seen, if the database is down or silent. */
  currentOrLastKnown(ref: ModelRef): Promise<Lookup> {
    const known = this.lastKnown.get(keyOf(ref));
    const stale = { found: known, isStale: true };
    if (known && this.probe) return Promise.resolve(stale);
    const lookup = this.current(ref).then((found) => ({ found, isStale: false }));
    if (known === undefined) return lookup;
    const answersBefore = this.answers;
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        if (this.answers === answersBefore) this.probeUntilAnswered(ref);
        resolve(stale);
      }, PATIENCE_MILLISECONDS);
      lookup
        .finally(() => clearTimeout(timer))
        .then(resolve, (error: Error) => (isDatabaseDown(error) ? resolve(stale) : reject(error)));
    });
  }

  /** After a write, so that an outage does not bring back what it replaced. */
  forget(name: string, { isDeleted }: { isDeleted: boolean }): void {
    this.lastKnown.delete(keyOf({ name }));
    for (const key of isDeleted ? [...this.lastKnown.keys()] : [])
      if (key.startsWith(`${name}/`)) this.lastKnown.delete(key);
  }

  private async ask(ref: ModelRef): Promise<VersionKey | undefined> {
    try {
      const found = await this.repository.find(ref.name, ref.version);
      this.note(ref, found);
      return found;
    } catch (error) {
      // A model that has lost its live version was deleted and made again.
      if (error instanceof Problem) this.note(ref, undefined);
      throw error;
    }
  }

  private note(ref: ModelRef, found: VersionKey | undefined): void {
    this.answers++;
    clearInterval(this.probe);
    this.probe = undefined;
    if (found) {
      for (const version of [ref.version, found.version])
        this.lastKnown.set(keyOf({ name: ref.name, version }), found);
    } else if (this.lastKnown.has(keyOf(ref))) this.forget(ref.name, { isDeleted: true });
  }

  private probeUntilAnswered(ref: ModelRef): void {
    this.probe ??= setInterval(
      () => void this.ask(ref).catch(() => undefined),
      PROBE_MILLISECONDS,
    ).unref();
  }
}
