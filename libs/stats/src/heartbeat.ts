let listener: (() => void) | undefined;

/** Calls `onBeat` at each round of any fit that `work` runs before it returns or first waits. */
export function withHeartbeat<Result>(onBeat: () => void, work: () => Result): Result {
  const outer = listener;
  listener = onBeat;
  try {
    return work();
  } finally {
    listener = outer;
  }
}

/** For a loop that may hold its thread for long. */
export function beat(): void {
  listener?.();
}
