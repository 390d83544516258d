export function percent(share: number, digits = 1): string {
  return `${(100 * share).toFixed(digits)}%`;
}

/** For a setting or a tick, which rounding would make into another: 99.5% is not 100%. */
export function exactPercent(share: number): string {
  return `${exact(100 * share)}%`;
}

/** With every digit but those of rounding error. */
export function exact(number: number): string {
  return String(Number(number.toPrecision(12))).replace(/^\d+/, (whole) => count(Number(whole)));
}

export function count(number: number): string {
  return String(number).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** Three digits that matter, without an exponent. */
export function amount(number: number): string {
  return number >= 100 ? count(Math.round(number)) : String(Number(number.toPrecision(3)));
}

export function interval([low, high]: readonly number[]): string {
  return `${percent(low)} to ${percent(high)}`;
}

/** A figure over answered rows is null where there are none. */
export function orDash(figure: number | null, format: (figure: number) => string): string {
  return figure === null ? '–' : format(figure);
}

/** An ISO time, to the minute. */
export function minuteOf(time: string): string {
  return time.slice(0, 16).replace('T', ' ');
}
