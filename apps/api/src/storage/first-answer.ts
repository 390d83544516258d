import { DatabaseDown } from './database-down';

/**
 * Starts each attempt when the one before has found the database down, or has had `stagger`
 * milliseconds. The first result or other error decides. Only for queries that change nothing.
 */
export function firstAnswer<Result>(
  [attempt, ...others]: readonly (() => Promise<Result>)[],
  stagger: number,
): Promise<Result> {
  const first = attempt();
  if (others.length === 0) return first;
  return new Promise((resolve, reject) => {
    let rest: Promise<Result> | undefined;
    const askOthers = (): Promise<Result> => (rest ??= firstAnswer(others, stagger));
    const timer = setTimeout(() => {
      askOthers().then(resolve, (error: Error) => error instanceof DatabaseDown || reject(error));
    }, stagger);
    first
      .finally(() => clearTimeout(timer))
      .catch((error: unknown) => {
        if (error instanceof DatabaseDown) return askOthers();
        throw error;
      })
      .then(resolve, reject);
  });
}
