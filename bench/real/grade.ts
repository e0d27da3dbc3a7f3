/** What is known of the structure in one record. */
export interface Truth {
  /** The members that lost stiffness, each with its severity where that is known. */
  losses?: Record<string, number | undefined>;
  /** Members of which one is damaged, where it is not known which. */
  either?: string[];
  sizeOfEither?: number;
  /** The loss is below what need be found, so healthy is right too. */
  isSlight?: boolean;
  /** The change of a mass. */
  masses?: Record<string, number | undefined>;
  /** Channels that really are faulty. */
  faulty?: string[];
  /** Where only the change is asked for. */
  isChanged?: boolean;
  /** Its frequencies differ for a cause that is not on record, so no verdict on a change can be graded. */
  hasDrifted?: boolean;
}

export interface Case {
  set: string;
  name: string;
  structure?: object | string;
  record: string[];
  baseline: string[];
  flags?: string[];
  truth: Truth;
}

export type Grade = 'right' | 'inconclusive' | 'wrong';

const SIZE_WITHIN = 0.05;
const MASS_WITHIN = 0.06;

/** `wrong` is a confident statement that is false. Whatever is neither that nor the whole truth is `inconclusive`. */
export function grade({ status, parameters, sensors, change }, truth: Truth): [Grade, why?: string] {
  const { losses = {}, either = [], masses = {}, faulty = [], isSlight, isChanged, hasDrifted } = truth;
  const named = (name) => parameters.find((own) => own.name === name);
  const lost = Object.keys(losses);
  const blamed = sensors.find(({ channel }) => !faulty.includes(channel));
  if (blamed) return ['wrong', `sound channel ${blamed.channel} called ${blamed.fault}`];
  const isSame = !isChanged && !hasDrifted && lost.length + either.length + Object.keys(masses).length === 0;
  if (isSame && change?.verdict === 'changed') return ['wrong', change.reason];
  if (isChanged !== undefined) {
    if (change.verdict === 'inconclusive') return ['inconclusive'];
    return change.verdict === 'unchanged' && isChanged && !isSlight ? ['wrong', 'called unchanged'] : ['right'];
  }
  const accused = parameters.filter(({ damaged }) => damaged);
  const innocent = accused.find(
    ({ name, includes = [name] }) => !includes.some((own) => [...lost, ...either].includes(own)),
  );
  if (innocent) return ['wrong', `${innocent.name} called damaged`];
  const missed = lost.find((name) => named(name)?.verdict === 'healthy');
  if (!isSlight && (missed || (status === 'healthy' && lost.length + either.length > 0)))
    return ['wrong', `${missed ?? 'the structure'} called healthy`];
  const isOff = ({ name, severity, interval }, known = losses[name] ?? truth.sizeOfEither) =>
    known !== undefined && Math.abs(severity - known) > SIZE_WITHIN && !(interval[0] <= known && known <= interval[1]);
  const missized = accused.find((own) => own.interval && isOff(own));
  if (missized) return ['wrong', `${missized.name} sized at ${missized.severity.toFixed(3)}`];

  if (Object.keys(masses).length > 0) {
    const isFound = ([name, known]) =>
      named(name)?.verdict === 'changed' && !(Math.abs(named(name).severity - known) > MASS_WITHIN);
    return [Object.entries(masses).every(isFound) ? 'right' : 'inconclusive'];
  }
  if (status === 'healthy') return ['right'];
  const isNamed = (name) => named(name)?.damaged && !(Math.abs(named(name).severity - losses[name]) > SIZE_WITHIN);
  return [status === 'damaged' && lost.every(isNamed) ? 'right' : 'inconclusive'];
}
