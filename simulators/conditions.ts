import { DamageHistory } from './damage.js';
import type { Condition } from './model/equations.js';
import type { Scenario } from './scenario-schema.js';
import { airTemperature } from './temperature.js';

/** Temperature moves stiffness in steps of this share, so that the model is not rebuilt for every block. */
const THERMAL_STEP = 5e-5;
/** A reduced model is prepared for at most this many stages of the scheduled damage. */
const MOST_STAGES = 8;

/** The structure's condition, from damage and temperature, at so many seconds from the start of the run. */
export function conditionsOf(scenario: Scenario, damage: DamageHistory): (seconds: number) => Condition {
  const { structure, temperature, seed, startTime } = scenario;
  const indices = new Map(structure.parameters.map(({ name }, index) => [name, index]));
  const damaged = (seconds: number): Map<number, number> =>
    new Map([...damage.severitiesAt(seconds)].map(([name, severity]) => [indices.get(name) ?? -1, 1 + severity]));
  if (!temperature) return (seconds) => ({ stiffnessScale: 1, factors: damaged(seconds) });
  const { stiffnessPerDegree, mean, lagSeconds } = temperature;
  const air = airTemperature(temperature, seed);
  return (seconds) => {
    const warming = air(startTime + seconds - lagSeconds) - mean;
    // An exponential is linear for any real coefficient, and can never make a stiffness negative.
    const factorOf = (perDegree: number): number =>
      Math.exp(THERMAL_STEP * Math.round((perDegree * warming) / THERMAL_STEP));
    const factors = damaged(seconds);
    if (typeof stiffnessPerDegree === 'number') return { stiffnessScale: factorOf(stiffnessPerDegree), factors };
    for (const [name, perDegree] of Object.entries(stiffnessPerDegree)) {
      const index = indices.get(name) ?? -1;
      factors.set(index, (factors.get(index) ?? 1) * factorOf(perDegree));
    }
    return { stiffnessScale: 1, factors };
  };
}

/** Conditions that stand for all that the scenario schedules, ending with the last. */
export function scheduledConditions(scenario: Scenario): Condition[] {
  const conditionAt = conditionsOf(scenario, new DamageHistory(scenario.damage));
  const moments = scenario.damage
    .filter(({ at }) => at < scenario.seconds)
    .flatMap(({ at, overSeconds = 0 }) => [at + overSeconds / 2, at + overSeconds]);
  if (typeof scenario.temperature?.stiffnessPerDegree === 'object')
    moments.push(0, scenario.temperature.daySeconds / 4);
  const times = [...new Set(moments)].sort((a, b) => a - b);
  const stride = Math.ceil(times.length / MOST_STAGES);
  return times.filter((_, i) => (times.length - 1 - i) % stride === 0).map(conditionAt);
}
