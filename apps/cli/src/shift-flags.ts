import { Option } from 'commander';
import { readRows } from '@hedgeset/core';
import { InputError } from '@hedgeset/errors';
import type { RowFile } from '@hedgeset/formats';
import { INTERVAL_METHODS } from '@hedgeset/label-shift';
import { choice, type RowFlags } from './flags';

export const targetFlag = (): Option =>
  new Option('--target <file>', 'unlabelled rows with the new class mix');

export const groupsFlag = (): Option =>
  new Option(
    '--shift-groups <cut>',
    'shift between groups of classes: depth:N, size:N, or node ids with commas',
  );

export const intervalsFlag = (): Option =>
  choice('--intervals <method>', 'how the weights are bounded (default: lp)', INTERVAL_METHODS);

export function targetFrom(file: string, flags: RowFlags): RowFile {
  if (file === '-' && [flags.scores, flags.labels].includes('-')) {
    throw new InputError('invalid_option', 'Only one file can be standard input.');
  }
  return readRows(file, { ...flags, labels: undefined, indices: undefined });
}
