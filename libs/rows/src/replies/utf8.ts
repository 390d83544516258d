export const utf8Bytes = (text: string): number[] => [...new TextEncoder().encode(text)];

export const utf8Text = (bytes: readonly number[]): string =>
  new TextDecoder('utf-8', { ignoreBOM: true }).decode(Uint8Array.from(bytes));
