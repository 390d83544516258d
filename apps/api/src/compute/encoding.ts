const encoder = new TextEncoder();

/** Bytes with memory of their own, which can move to the event loop without a copy. */
export function encode(text: string): Uint8Array {
  return encoder.encode(text);
}

export function encodeJson(value: object): Uint8Array {
  return encode(JSON.stringify(value));
}

/** The memory of a task's result, or of its fields, that `encode` made. */
export function encodedIn(result: unknown): ArrayBuffer[] {
  const parts: unknown[] = result instanceof Uint8Array ? [result] : Object.values(result ?? {});
  return parts.flatMap((part) => (part instanceof Uint8Array ? [part.buffer as ArrayBuffer] : []));
}
