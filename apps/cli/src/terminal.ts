import { visible, visibleLines } from '@hedgeset/views/visible';

/** For data, which a pipe or a file gets exactly. */
export function escapedIfShown(text: string): string {
  return process.stdout.isTTY ? visibleLines(text) : text;
}

/** The same value as plain JSON, and safe to show even after a pipe. */
export function jsonLine(value: unknown): string {
  return visible(JSON.stringify(value));
}

export function print(...lines: string[]): void {
  process.stdout.write(lines.map((line) => `${visible(line)}\n`).join(''));
}

export function printJson(value: unknown): void {
  process.stdout.write(`${jsonLine(value)}\n`);
}

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) process.stderr.write(`warning: ${visible(warning)}\n`);
}

/** Pads each column to its widest cell. */
export function aligned(cells: readonly (readonly string[])[]): string[] {
  const rows = cells.map((row) => row.map(visible));
  const widths = rows[0].map((_, column) =>
    rows.reduce((most, row) => Math.max(most, row[column].length), 0),
  );
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
}
