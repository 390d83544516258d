import { CONDITIONS, SHIFT_METHODS } from '@hedgeset/calibration';
import type { CalibrateOptions, ReadOptions, Row } from '@hedgeset/core';
import { COLUMN_ORDERS } from '@hedgeset/formats';
import { INTERVAL_METHODS, SCALINGS } from '@hedgeset/label-shift';
import { LABEL_KINDS } from '@hedgeset/model';
import { Optional } from '../http/field.decorator';
import { SetDto } from '../http/options.dto';

export class CalibrationDto extends SetDto {
  @Optional('rows', 'Labelled rows, unless "scores" is uploaded.') rows?: Row[];
  @Optional('rows', 'Unlabelled rows with the class mix to calibrate for.') target?: Row[];
  @Optional('number', 'The allowed miss rate.') epsilon?: number;
  @Optional('number', 'Makes the guarantee PAC.') delta?: number;
  @Optional(CONDITIONS, 'Make the guarantee hold within each of these.')
  conditional?: CalibrateOptions['conditional'];
  @Optional('boolean', 'Give each answer a p-value for every class.') pValues?: boolean;
  @Optional(LABEL_KINDS, 'How labels name the classes.') labelKind?: CalibrateOptions['labelKind'];
  @Optional(SHIFT_METHODS, 'The test under label shift.')
  shiftMethod?: CalibrateOptions['shiftMethod'];
  @Optional(INTERVAL_METHODS, 'How the weights are bounded.')
  intervals?: CalibrateOptions['intervals'];
  @Optional('cut', 'Shift between the groups of this cut.') shiftGroups?: string | string[];
  @Optional(SCALINGS, 'Scale the scores before sets are chosen.')
  scaling?: CalibrateOptions['scaling'];
  @Optional('boolean', "Correct the scores for the target's mix.") priorCorrect?: boolean;
  @Optional(['fitted', 'tokens'], 'For code: what holes are chosen by.')
  cost?: CalibrateOptions['cost'];
  @Optional('number', 'The share of rows set aside for fitting.') fitShare?: number;
  @Optional('text', 'The array of an uploaded .npz file that holds the scores.') array?: string;
  @Optional('text', 'The sheet of an uploaded workbook.') sheet?: string;
  @Optional('text', 'The code page of uploaded text that is not Unicode.') encoding?: string;
  @Optional('boolean', "Whether an uploaded table's first row names its columns.") header?: boolean;
  @Optional(COLUMN_ORDERS, "How an uploaded table's columns match the classes.")
  columnOrder?: ReadOptions['columnOrder'];
}
