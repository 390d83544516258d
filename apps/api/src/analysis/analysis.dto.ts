import type { EstimateShiftOptions, Row, ShiftIntervalsOptions } from '@hedgeset/core';
import { ALPHA_UPDATES, ESTIMATORS, INTERVAL_METHODS, SCALINGS } from '@hedgeset/label-shift';
import { LABEL_KINDS } from '@hedgeset/model';
import { Optional, Required } from '../http/field.decorator';
import { SetDto, SpaceDto } from '../http/options.dto';

export class SolveDto extends SetDto {
  @Required('rows', 'The rows.') rows!: Row[];
  @Required('number', 'The price, or the mass to reach.') threshold!: number;
}

class ShiftDto extends SpaceDto {
  @Required('rows', 'Labelled rows from the source.') rows!: Row[];
  @Required('rows', 'Rows from the target.') target!: Row[];
  @Optional(LABEL_KINDS, 'How labels name the classes.')
  labelKind?: EstimateShiftOptions['labelKind'];
  @Optional('cut', 'Shift between the groups of this cut.') shiftGroups?: string | string[];
  @Optional('rows', "Other classifiers' predicted columns on the source, as each row's scores.")
  ensemble?: Row[];
  @Optional('rows', 'The same on the target.') targetEnsemble?: Row[];
}

export class EstimateDto extends ShiftDto {
  @Optional(ESTIMATORS, 'The estimator.') method?: EstimateShiftOptions['method'];
  @Optional(SCALINGS, 'How scores are scaled first.') scaling?: EstimateShiftOptions['scaling'];
  @Optional('number', 'How firmly FMAPLS holds its estimate.') concentration?: number;
  @Optional(ALPHA_UPDATES, 'How FMAPLS refits its prior.')
  alphaUpdate?: EstimateShiftOptions['alphaUpdate'];
  @Optional('boolean', "Also return the target's corrected scores.") adjusted?: boolean;
}

export class IntervalsDto extends ShiftDto {
  @Required('number', 'The chance that any interval misses.') delta!: number;
  @Optional(INTERVAL_METHODS, 'How the weights are bounded.')
  intervals?: ShiftIntervalsOptions['intervals'];
}
