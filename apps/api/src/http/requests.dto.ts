import type { Row } from '@hedgeset/public';
import {
  CALIBRATE_OPTIONS,
  ESTIMATE_OPTIONS,
  INTERVALS_OPTIONS,
  PREDICT_OPTIONS,
  SOLVE_OPTIONS,
  SOURCE_OPTIONS,
} from '@hedgeset/public/internal';
import { HIERARCHY_OPTIONS, READ_OPTIONS } from '@hedgeset/formats';
import { LOSS_OPTIONS, POPULATION_OPTIONS, SCORE_OPTIONS } from '@hedgeset/model';
import { LABEL_OPTIONS } from '@hedgeset/pipeline';
import { Optional, Required, withOptions } from './field.decorator';

class BareRowsDto {
  @Required('rows', 'The rows.') rows!: Row[];
}

export class RowsDto extends withOptions(BareRowsDto, PREDICT_OPTIONS) {}

export class LabelledRowsDto extends withOptions(BareRowsDto, LABEL_OPTIONS) {}

export class FeedbackDto extends LabelledRowsDto {
  @Optional('boolean', 'Leaves the class mix and the history out of the reply.') brief?: boolean;
}

export class PromoteDto {
  @Required('integer', 'The version to make live.') version!: number;
}

export class RollbackDto {
  @Optional('integer', 'Rolls back only if this version is live, which makes a retry safe.')
  from?: number;
}

const LIVE_HELP = 'False stores the version without making it live. True by default.';

class SpaceDto {
  @Optional('space', 'A hierarchy, or a name such as "digits:3". Never a path. Flat by default.')
  space?: unknown;
}

class SetDto extends SpaceDto {
  @Optional('texts', 'Inner nodes of the hierarchy that no set may use.') removeNodes?: string[];
}

export class CalibrationDto extends withOptions(SetDto, {
  ...CALIBRATE_OPTIONS,
  ...READ_OPTIONS,
  ...HIERARCHY_OPTIONS,
}) {
  @Optional('rows', 'Labelled rows, unless "scores" is uploaded.') rows?: Row[];
  @Optional('rows', 'Unlabelled rows with the class mix to calibrate for.') target?: Row[];
  @Optional('boolean', LIVE_HELP) live?: boolean;
}

export class AdaptDto extends withOptions(
  Object,
  {
    epsilon: LOSS_OPTIONS.epsilon,
    delta: LOSS_OPTIONS.delta,
    priorCorrect: SCORE_OPTIONS.priorCorrect,
    ...POPULATION_OPTIONS,
  },
  'as the version was calibrated',
) {
  @Optional(
    ['traffic', 'feedback'],
    'By default the stored rows are weighted for the class mix of the traffic. With "feedback", the labelled rows that were fed back take their place.',
  )
  from?: string;
  @Optional(
    ['all', 'since-alarm'],
    'The traffic to adapt to. By default, that since the shift alarm if it has fired; for feedback, since the later alarm.',
  )
  traffic?: string;
  @Optional('text', 'For feedback: takes the rows fed back from this ISO time on.') since?: string;
  @Optional('integer', 'For feedback: takes at most this many of the newest rows.') last?: number;
  @Optional('boolean', LIVE_HELP) live?: boolean;
}

export class SolveDto extends withOptions(SetDto, SOLVE_OPTIONS) {
  @Required('rows', 'The rows.') rows!: Row[];
}

class ShiftDto extends withOptions(SpaceDto, SOURCE_OPTIONS) {
  @Required('rows', 'Labelled rows from the source.') rows!: Row[];
  @Required('rows', 'Rows from the target.') target!: Row[];
  @Optional('rows', "Other classifiers' predicted columns on the source, as each row's scores.")
  ensemble?: Row[];
  @Optional('rows', 'The same on the target.') targetEnsemble?: Row[];
}

export class EstimateDto extends withOptions(ShiftDto, ESTIMATE_OPTIONS) {}

export class IntervalsDto extends withOptions(ShiftDto, INTERVALS_OPTIONS) {}
