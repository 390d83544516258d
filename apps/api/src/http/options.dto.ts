import type { CalibrateOptions, Row } from '@hedgeset/core';
import { METHODS } from '@hedgeset/kinds';
import { LABEL_KINDS } from '@hedgeset/model';
import { SCORE_TYPES } from '@hedgeset/rows';
import { RULES, SOLVERS } from '@hedgeset/solver';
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
  @Optional('texts', 'Inner nodes of the hierarchy that no set may use.') removeNodes?: string[];
  @Optional(RULES, 'How a set is chosen.') rule?: CalibrateOptions['rule'];
  @Optional(METHODS, 'A flat method or a baseline, in place of a rule.')
  method?: CalibrateOptions['method'];
  @Optional('number', 'The cost of a rank, for raps and saps.') penalty?: number;
  @Optional('integer', 'The ranks that raps does not charge for.') freeRanks?: number;
  @Optional('integer', 'For whatever is drawn at random.') seed?: number;
  @Optional('integer', 'The most nodes in a set.') maxNodes?: number;
  @Optional('boolean', 'Whether a set may be empty.') allowEmpty?: boolean;
  @Optional(SOLVERS, '"highs" forces the integer program.') solver?: CalibrateOptions['solver'];
}
