import { stiffnessProfiles, zonesOf, type BeamMode, type Profile } from '../../damage/opinions/deep-beam/profiles.js';
import { cantileverModes, COLUMNS, DEPTH, LENGTH, type Flaw } from '../plane-stress.js';
import { published, type Check, type ReferenceCase } from '../reference-case.js';
import { atMost } from '../simulator-support.js';

const FINE = Array.from({ length: COLUMNS + 1 }, (_, column) => column);
const COARSE = FINE.filter((column) => column === 0 || column % 2 === 1);
const ACTIONS = [
  { action: 'bending', place: 0.03, points: 0.3 },
  { action: 'shear', place: 0.04, points: 0.7 },
] as const;

/** With the published severities, in per cent. */
type PublishedFlaw = Flaw & { bending: number; shear: number };

function profilesOn(columns: number[], states: BeamMode[][]): { bending: Profile; shear: Profile } {
  const pick = (values: number[]): number[] => columns.map((column) => values[column]);
  const [healthy, current] = states.map((modes) =>
    modes.map((mode) => ({ ...mode, deflection: pick(mode.deflection), rotation: pick(mode.rotation) })),
  );
  const stations = columns.map((column) => (column * LENGTH) / COLUMNS);
  return stiffnessProfiles({ stations, gyrationSquared: DEPTH ** 2 / 12, loadAt: LENGTH }, healthy, current);
}

function scenario(flaws: PublishedFlaw[]): Check[] {
  const states = [[], flaws].map(cantileverModes);
  const [coarse, fine] = [COARSE, FINE].map((columns) => profilesOn(columns, states));
  const unchanged = Object.values(profilesOn(FINE, [states[0], states[0]])).flat();
  const checks = flaws.flatMap((flaw) =>
    ACTIONS.flatMap(({ action, place, points }): Check[] => {
      const x = ((flaw.column - 0.5) * LENGTH) / COLUMNS;
      const [located, sized] = [coarse, fine].map(
        (found) => zonesOf(found[action], 0.005).sort((a, b) => Math.abs(a.centre - x) - Math.abs(b.centre - x))[0],
      );
      const zone = `${action} at ${(100 * x).toFixed(1)} cm`;
      return [
        published({
          quantity: `${zone}: place from 13 stations, m`,
          expected: x,
          ours: located.centre,
          tolerance: place * LENGTH,
        }),
        published({
          quantity: `${zone}: severity, %`,
          expected: flaw[action],
          ours: 100 * sized.severity,
          tolerance: points,
        }),
        { quantity: `${zone}: extent, cm`, expected: 10.5, ours: 100 * sized.extent, tolerance: 1.5 },
      ];
    }),
  );
  const largest = Math.max(...unchanged.map(({ severity }) => Math.abs(severity)));
  return [...checks, atMost('largest change between identical states', 1e-9, largest)];
}

const common = {
  method: 'deep-beam',
  source: 'Dincal and Stubbs (2017); the places of the 13 stations are ours',
  kind: 'published',
} as const;

export const cases: readonly ReferenceCase[] = [
  {
    ...common,
    name: 'Deep cantilever with one flaw',
    run: () => scenario([{ column: 5, rows: 4, young: 0.9, poisson: 1, bending: -5.5, shear: -7.8 }]),
  },
  {
    ...common,
    name: 'Deep cantilever with two flaws',
    run: () =>
      scenario([
        { column: 5, rows: 6, young: 0.9, poisson: 0.92, bending: -6, shear: -12 },
        { column: 16, rows: 4, young: 0.95, poisson: 0.93, bending: -3.1, shear: -3.1 },
      ]),
  },
];
