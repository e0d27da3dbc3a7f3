import { sum } from '../../numerics/statistics.js';
import { partOf, type Part } from '../../structure/fishbone.js';
import { shareOf, type Calibration, type HealthyModes } from '../../updating/calibration.js';
import { MODEL_ERROR } from '../../updating/constants.js';
import { frequencyOf } from '../../updating/measured-mode.js';
import { percent } from '../../input/percent.js';

/** What the baseline found, in plain words. */
export function describeCalibration(calibration: Calibration, { modes }: HealthyModes, modelError: number): string[] {
  const { model, pairs } = calibration;
  const listed = pairs.map(({ measured }) => frequencyOf(modes[measured]).toPrecision(3)).join(', ');
  return [
    `The stiffnesses are fitted to the baseline's modes at ${listed} Hz${modes.length > pairs.length ? `, out of ${modes.length} found` : ''}.`,
    ...(model.form ? describeBuilding(calibration) : []),
    ...(modelError > MODEL_ERROR.rough ? [describeRoughness(model.structure.type, modelError)] : []),
  ];
}

export function describeRoughness(type: string, modelError: number): string {
  const effect =
    modelError < MODEL_ERROR.unfit
      ? 'only roughly, so the intervals are widened'
      : 'badly, so it can show a change but not its place';
  const advice =
    type === 'shear-building'
      ? ' With "type: building", the baseline finds beams that bend, walls and a base that rocks.'
      : '';
  return `The model fits the baseline ${effect}.${advice}`;
}

function describeBuilding({ model, point, pairs }: Calibration): string[] {
  const { structure, form, centre } = model;
  // A part's share of the strain energy is its share of the sway.
  const ofSway = (part: Part): string => {
    const share = shareOf(model, pairs[0].mode, part);
    return share < 0.01 ? 'less than 1%' : percent(share, 0);
  };
  const sways = {
    rigid: 'as a shear building, whose beams hardly bend',
    flexible: `as a frame, and the bending of its beams gives ${ofSway('beams')} of the sway`,
    absent: form!.shears
      ? `as a wall or a core that deforms in shear too, and its bending gives ${ofSway('bending')} of the sway`
      : 'as a wall or a core, which bends along its whole height',
  }[form!.beams];
  const base = form!.rocks
    ? `Its base rocks, which gives ${ofSway('foundation')} of the sway.`
    : 'No rocking of its base shows.';
  const masses = partOf(structure, 'mass');
  const errors = masses.map((j) => point[j] - centre[j]);
  const off = masses.flatMap((j, i) => {
    const error = Math.expm1(errors[i] - sum(errors) / errors.length);
    return Math.abs(error) < MODEL_ERROR.least
      ? []
      : [`${structure.parameters[j].name} ${percent(Math.abs(error), 0)} ${error > 0 ? 'heavier' : 'lighter'}`];
  });
  return [
    `The building moves ${sways}. ${base}${form!.twists ? ' Its floors twist as well.' : ''}`,
    ...(off.length > 0 ? [`Against the other masses, the modes make ${off.join(', ')} than given.`] : []),
  ];
}
