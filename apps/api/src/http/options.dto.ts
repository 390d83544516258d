import type { CalibrateOptions, Row } from '@hedgeset/core';
import { LABEL_KINDS, RULES, SCORE_TYPES, SOLVERS } from '@hedgeset/core/internal';
import { Optional, Required } from './field.decorator';

export class RowsDto {
  @Required('rows', 'The rows.') rows!: Row[];
}

export class LabelledRowsDto extends RowsDto {
  @Optional(LABEL_KINDS, 'How labels name the classes.') labelKind?: CalibrateOptions['labelKind'];
}

export class SpaceDto {
  @Optional('space', 'A hierarchy, or a name such as "digits:3". Never a path. Flat by default.')
  space?: unknown;
  @Optional(SCORE_TYPES, 'What the scores are.') scoreType?: CalibrateOptions['scoreType'];
}

export class SetDto extends SpaceDto {
  @Optional(RULES, 'How a set is chosen.') rule?: CalibrateOptions['rule'];
  @Optional('integer', 'The most nodes in a set.') maxNodes?: number;
  @Optional('boolean', 'Whether a set may be empty.') allowEmpty?: boolean;
  @Optional(SOLVERS, '"highs" forces the integer program.') solver?: CalibrateOptions['solver'];
}
