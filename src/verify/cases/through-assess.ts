// Each method from simulated records to its verdict, so that identification, tuning and judging are checked too.
import { blocksOf, createRig } from '../../../simulators/rig.js';
import { defineScenario } from '../../../simulators/scenario.js';
import { assessTests } from '../../damage/assess.js';
import type { Assessment } from '../../damage/result.js';
import { joinSamples, type Samples } from '../../signal/samples.js';
import { defineStructure } from '../../structure/load.js';
import type { Check, ReferenceCase } from '../reference-case.js';
import { atMost, near } from '../simulator-support.js';
import { deepCantilever, fiveStoreys, portal, SLAB } from '../specimens.js';

interface Trial {
  name: string;
  structure: object;
  /** The scenario's keys, for every record. */
  shaking: object;
  /** Those that make the damaged record. */
  damaged: object;
  /** The true severities, by the names that the methods give them. */
  losses: Record<string, number>;
  /** Methods that give a severity, and methods that only give a score. */
  sizing: string[];
  scoring?: string[];
}

const NOISE = 0.01;
const SEVERITY_TOLERANCE = 0.02;

const bandNoise = (rateHz: number, seconds: number, bandHz: number[], rms: number): object => {
  return { rateHz, seconds, excitation: { type: 'band-noise', bandHz, rms } };
};
const fifthLostIn = (parameter: string): Pick<Trial, 'damaged' | 'losses'> => {
  return { damaged: { damage: [{ at: 0, parameter, severity: -0.2 }] }, losses: { [parameter]: -0.2 } };
};

const TRIALS: readonly Trial[] = [
  {
    name: 'Five storeys on a shaking base',
    structure: fiveStoreys(),
    shaking: bandNoise(100, 60, [0.5, 20], 0.5),
    ...fifthLostIn('k3'),
    sizing: [
      'power',
      'modal',
      'partial-eigenstructure',
      'element-updating',
      'modified-tikhonov',
      'bayesian',
      'frequency-shift',
      'substructural-flexibility',
      'minimum-rank',
    ],
    scoring: ['transmission-zeros'],
  },
  {
    name: 'Five storeys under wind',
    structure: { ...fiveStoreys(), base: undefined },
    shaking: { rateHz: 50, seconds: 600, excitation: { type: 'ambient', rms: 100 } },
    ...fifthLostIn('k3'),
    sizing: ['ambient'],
  },
  {
    name: 'A portal frame',
    structure: portal(),
    shaking: bandNoise(200, 60, [2, 70], 1000),
    damaged: { structure: portal({ left: { axial: 0.8 }, right: { bending: 0.8 } }) },
    losses: { 'k.left.axial': -0.2, 'k.right.bending': -0.2 },
    sizing: ['disassembly'],
  },
  {
    name: 'A deep cantilever',
    structure: deepCantilever(),
    shaking: bandNoise(2000, 10, [2, 700], 1000),
    damaged: { structure: deepCantilever({ 2: { shear: 0.8 }, 4: { bending: 0.85 } }) },
    losses: { 'k2.shear': -0.2, 'k4.bending': -0.15 },
    sizing: ['deep-beam'],
  },
  {
    name: 'A slab of twelve panels',
    structure: SLAB,
    shaking: bandNoise(250, 30, [2, 87.5], 1000),
    ...fifthLostIn('k3'),
    sizing: [],
    scoring: ['plate-flexibility'],
  },
];

/** The baseline, a healthy record and a damaged one, each under a motion of its own. */
function recordsOf({ structure, shaking, damaged }: Trial): Samples[] {
  return [{}, {}, damaged].map((state, i) => {
    const scenario = defineScenario({ structure, ...shaking, sensors: { noise: NOISE }, seed: i + 1, ...state });
    return joinSamples([...blocksOf(createRig(scenario))]);
  });
}

function checksOf({ losses }: Trial, healthy: Assessment, damaged: Assessment, isSizing: boolean): Check[] {
  const accusedIn = ({ parameters }: Assessment): string[] =>
    parameters.flatMap((own) => (own.damaged ? own.name : []));
  const found = accusedIn(damaged).filter((name) => name in losses).length;
  const sizes = Object.entries(losses).map(([name, expected]): Check => {
    const ours = damaged.parameters.find((own) => own.name === name)?.severity ?? NaN;
    return { quantity: `severity of ${name}`, expected, ours, tolerance: SEVERITY_TOLERANCE };
  });
  // A method that gave no figures would accuse nothing too.
  const falseAlarms = healthy.parameters.length > 0 ? accusedIn(healthy).length : NaN;
  return [
    near('losses called damaged', Object.keys(losses).length, found, 0),
    ...(isSizing ? sizes : []),
    atMost('sound members called damaged', 0, accusedIn(damaged).length - found),
    atMost('members called damaged in a healthy record', 0, falseAlarms),
  ];
}

export const cases: readonly ReferenceCase[] = TRIALS.flatMap((trial) => {
  const { name, structure, sizing, scoring = [] } = trial;
  let records: Samples[] | undefined;
  return [...sizing, ...scoring].map((method): ReferenceCase => ({
    method,
    name,
    source: `Simulated records with known losses and ${100 * NOISE}% noise`,
    kind: 'substitute',
    through: 'assess',
    async run() {
      const [baseline, healthy, damaged] = (records ??= recordsOf(trial));
      const assess = (record: Samples): Promise<Assessment> =>
        assessTests(defineStructure(structure), [baseline], [record], { method });
      return checksOf(trial, await assess(healthy), await assess(damaged), sizing.includes(method));
    },
  }));
});
