import { within } from '../src/input/yaml-file.js';
import { planExcitation, type ExcitationPlan } from './excitation/plan.js';
import type { Terminals } from './model/modal-system.js';
import type { Nonlinearity } from './nonlinear/schema.js';
import { linkOf, type Link } from './nonlinear/springs.js';
import type { Scenario } from './scenario-schema.js';

/** Where a scenario drives its structure, and what must be read from it. */
export interface Setup extends ExcitationPlan {
  /** The sensors are the structure's, then one for each port. */
  terminals: Terminals;
  /** The drives that are used, or that a live earthquake may use. */
  active: number[];
  /** The drives whose force depends on the displacement along them. */
  ports: number[];
  springs: { law: Nonlinearity; parameter: number; link: Link; drive: number }[];
}

/** Throws InputError for a target, path or member that the structure cannot offer. */
export function setUp(scenario: Scenario): Setup {
  const { structure, rateHz, origin } = scenario;
  const plan = planExcitation(scenario);
  const { drives, placed } = plan;
  const springs = scenario.nonlinear.map((law, i) => {
    const parameter = structure.parameters.findIndex(({ name }) => name === law.parameter);
    const link = linkOf(structure, parameter, within(origin, 'nonlinear', i));
    return { law, parameter, link, drive: drives.addForce(link.stretch) };
  });
  const ports = [...springs.map(({ drive }) => drive), ...placed.flatMap(({ journey }) => journey?.lane.drives ?? [])];
  const alongPorts = ports.map((drive) => ({
    quantity: 'displacement' as const,
    reads: drives.forces[drive - structure.bases.length].acts,
  }));
  return {
    ...plan,
    terminals: { forces: drives.forces, sensors: [...structure.sensors, ...alongPorts], rateHz },
    active: [...new Set([...structure.bases.keys(), ...placed.flatMap((one) => one.drives), ...ports])],
    ports,
    springs,
  };
}
