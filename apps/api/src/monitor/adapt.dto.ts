import { SHIFT_METHODS } from '@hedgeset/calibration';
import type { CalibrateOptions } from '@hedgeset/core';
import { INTERVAL_METHODS } from '@hedgeset/label-shift';
import { Optional } from '../http/field.decorator';

export class AdaptDto {
  @Optional(
    ['all', 'since-alarm'],
    'The traffic to adapt to. By default, that since the shift alarm if it has fired.',
  )
  traffic?: string;
  @Optional('number', "The allowed miss rate; the version's own by default.") epsilon?: number;
  @Optional('number', "Makes the guarantee PAC; the version's own by default.") delta?: number;
  @Optional(SHIFT_METHODS, 'The test under label shift.')
  shiftMethod?: CalibrateOptions['shiftMethod'];
  @Optional(INTERVAL_METHODS, 'How the weights are bounded.')
  intervals?: CalibrateOptions['intervals'];
  @Optional('cut', 'Shift between the groups of this cut; for years, whole decades.') shiftGroups?:
    string | string[];
}
