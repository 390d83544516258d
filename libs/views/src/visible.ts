/** Control characters, line separators, and the marks that set the direction of all that follows. */
const STEERING = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;

const escaped = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** Users' text must not move the cursor, start a line or reverse its neighbours. JSON stays the same value. */
export function visible(text: string): string {
  return text.replace(STEERING, escaped);
}

/** As `visible`, for code and whole documents, which keep their lines and tabs. */
export function visibleLines(text: string): string {
  return text.replace(/[^\t\r\n]+|\r(?!\n)/g, visible);
}
