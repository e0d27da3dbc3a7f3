import { InputError } from '../../src/input/errors.js';
import { suggest } from '../../src/input/suggest.js';
import { UNIT_NAMES } from '../../src/signal/units.js';
import { isUnit } from './labels.js';
import { quoted } from './track.js';

export interface UnitOption {
  /** For the channels that state no unit and are not named. */
  rest?: string;
  named: { channel: string; unit: string }[];
}

/** Reads `g`, or a list such as `ground=g,force=kN,m/s2`. */
export function parseUnitOption(text: string | undefined): UnitOption {
  const option: UnitOption = { named: [] };
  for (const entry of text?.split(',') ?? []) {
    const at = entry.lastIndexOf('=');
    const unit = entry.slice(at + 1).trim();
    if (!isUnit(unit)) throw new InputError(`The unit ${quoted(unit)} is not known. ${suggest(unit, UNIT_NAMES)}`);
    if (at >= 0) option.named.push({ channel: entry.slice(0, at).trim(), unit });
    else if (option.rest === undefined) option.rest = unit;
    else throw new InputError(`The unit ${quoted(text ?? '')} names no channels. Write it as ground=g,force=kN.`);
  }
  return option;
}
