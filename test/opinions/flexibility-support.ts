import { consult } from '../../src/damage/opinions/consult.js';
import { gatherEvidence } from '../../src/damage/opinions/evidence.js';
import { OPINIONS } from '../../src/damage/opinions/list.js';
import { DEFAULT_THRESHOLDS } from '../../src/damage/settings.js';
import { defineStructure } from '../../src/structure/load.js';

export const opinionOf = (name) => OPINIONS.find((opinion) => opinion.name === name);

/** Gives a function that asks one method, with the suspects in order and the names of those that it calls damaged. */
export function inquire(description, healthy, current) {
  const inquiry = gatherEvidence(defineStructure(description), { healthy: [healthy], current: [current] });
  return (method) => {
    const result = consult(opinionOf(method), inquiry, DEFAULT_THRESHOLDS);
    const damaged = result.parameters.filter((own) => own.damaged).map(({ name }) => name);
    const suspicion = ({ score, severity }) => score ?? -severity;
    const suspects = result.parameters
      .filter((own) => !Number.isNaN(suspicion(own)))
      .sort((a, b) => suspicion(b) - suspicion(a));
    return { ...result, suspects, damaged };
  };
}
