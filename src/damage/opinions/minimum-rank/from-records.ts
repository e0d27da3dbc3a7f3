import { nextPowerOfTwo } from '../../../numerics/fft.js';
import { standardDeviation, sum } from '../../../numerics/statistics.js';
import { sliceSamples } from '../../../signal/samples.js';
import { binsOf, segmentSpectra } from '../../../signal/spectrum.js';
import type { Band } from '../../settings.js';
import { BAND, FORCE_MISFIT, INTEGRATION, MODAL_CHECK, MOST_LEVEL_RATIO } from '../../../updating/constants.js';
import { NoAnswer, type Estimate, type Evidence, type Findings, type State } from '../opinion.js';
import { nameOf } from '../strains/members.js';
import { modalInquiry } from '../strains/split.js';
import { AugmentedFit, historyOf, type Motion, type Term } from './augmented-fit.js';
import { linkMotions, type Links } from './motions.js';

const MOST_SAMPLES = 2 ** 15;
/** The jackknife leaves out one of these stretches at a time. */
const STRETCHES = 8;
const UNITS = { cubic: 'N/m³', friction: 'N' };

interface Fitted {
  motion: Motion;
  fit: AugmentedFit;
  chosen: Term[];
  /** For each stretch, the weights that leave it out. */
  omissions: Float64Array[];
}

/** Fits each member's force as a spring, a damper, and where needed a cubic spring and a slider. */
export function examineRecords(evidence: Evidence, links: Links): Findings {
  const band = bandOf(evidence);
  const states = (['healthy', 'current'] as const).map((state) => fitState(evidence, links, state, band));
  const alike = (a: Term) => (b: Term) => a.link === b.link && a.law === b.law;
  const terms = states.flatMap(({ chosen }) => chosen).filter((term, i, all) => all.findIndex(alike(term)) === i);
  const [healthy, current] = states.map(({ fit, chosen, omissions }) => {
    const own = terms.map((term) => chosen.find(alike(term)) ?? term);
    const trials = omissions.map((weights) => fit.coefficients(own, weights));
    const stds = own.map((_, a) => Math.sqrt(STRETCHES - 1) * standardDeviation(trials.map((trial) => trial[a])));
    return { own, values: fit.coefficients(own), stds, misfits: fit.misfits(own) };
  });
  const sizeOf = (a: number): number => standardDeviation(historyOf(current.own[a], states[1].motion));

  const estimates = terms.flatMap(({ link, law }, a): Estimate | [] => {
    const parameter = links.parameters[link];
    if (law === 'viscous' || parameter.known) return [];
    const name = nameOf(evidence.structure, parameter, law === 'linear' ? undefined : law);
    const spring = terms.findIndex(alike({ link, law: 'linear' }));
    const perUnit = sizeOf(a) / (healthy.values[spring] * sizeOf(spring));
    if (!(perUnit > 0 && perUnit < Infinity)) return { ...name, reason: 'this motion does not show it' };
    const change = (current.values[a] - healthy.values[a]) * perUnit;
    // Noise in the stretch lowers a stiffness by up to the misfit, and whatever raised the misfit may bias it too.
    const [before, after] = [healthy.misfits[link], current.misfits[link]];
    const bias = Math.hypot(before, after, Math.sqrt(FORCE_MISFIT.biasing * Math.abs(after - before)));
    const std = Math.hypot(perUnit * Math.hypot(healthy.stds[a], current.stds[a]), bias);
    return { ...name, severity: law === 'linear' ? change : -Math.abs(change), std };
  });
  const nonlinear = terms.flatMap(({ link, law }, a) => {
    if (law !== 'cubic' && law !== 'friction') return [];
    const name = `${links.parameters[link].name}.${law}`;
    return { name, unit: UNITS[law], healthy: healthy.values[a], current: current.values[a] };
  });
  const figure = (value: number): number => Number(value.toPrecision(3));
  return {
    estimates,
    doubt:
      doubtOf(states, [...healthy.misfits, ...current.misfits], nonlinear.length > 0) ??
      modalDoubt(evidence, estimates),
    notes: nonlinear.map(
      (own) => `${own.name} went from ${figure(own.healthy)} to ${figure(own.current)} ${own.unit}.`,
    ),
    details: { nonlinear },
  };
}

function doubtOf(states: readonly Fitted[], misfits: number[], isNonlinear: boolean): string | undefined {
  if (Math.max(...misfits) > FORCE_MISFIT.most)
    return "Springs, dampers and sliders leave much of a member's force unexplained. A load may not be measured.";
  const levels = states.map(({ motion }) => sum(motion.links.map(({ force }) => standardDeviation(force))));
  return isNonlinear && Math.max(...levels) > MOST_LEVEL_RATIO * Math.min(...levels)
    ? 'The structure is not linear, and the two records shake it too differently to compare.'
    : undefined;
}

/** A drifting gain or an added mass reads as a linear loss too, but the modes tell them apart. */
function modalDoubt(evidence: Evidence, estimates: readonly Estimate[]): string | undefined {
  const { leastLoss, sigmas, mostMisfit } = MODAL_CHECK;
  const losses = estimates.filter(({ severity = 0, std = 0 }) => -severity > Math.max(leastLoss, sigmas * std));
  // A nonlinear change moves the frequencies too, in either direction.
  if (losses.length === 0 || losses.some(({ name }) => /\.(cubic|friction)$/.test(name))) return undefined;
  const { misfit, rival, pairs } = modalInquiry(evidence, evidence.structure).pairing();
  if (rival || misfit > mostMisfit) return 'No change of stiffness explains the modes. A mass may have changed.';
  const hasFallen = pairs.some(
    ({ healthy, current }) => healthy.logValue - current.logValue > sigmas * Math.hypot(healthy.logStd, current.logStd),
  );
  return hasFallen ? undefined : "No natural frequency has surely fallen, so a sensor's gain may be the cause.";
}

/** From below the first mode to above the last, and over the first one's third harmonic. */
function bandOf(evidence: Evidence): Band {
  if (evidence.settings.bandHz) return evidence.settings.bandHz;
  const { modes, reason } = evidence.identified('healthy');
  if (modes.length === 0) throw new NoAnswer('quiet', `In the baseline: ${reason ?? 'no mode was found.'}`);
  const [lowest, highest] = [modes[0].frequencyHz, modes[modes.length - 1].frequencyHz];
  return [INTEGRATION.below * lowest, BAND.above * Math.max(highest, 3 * lowest)];
}

function fitState(evidence: Evidence, links: Links, state: State, [lowHz, highHz]: Band): Fitted {
  const samples = sliceSamples(evidence.samples(state), 0, MOST_SAMPLES);
  const { rateHz, data } = samples;
  if ((data[0].length / rateHz) * lowHz < INTEGRATION.leastCycles || lowHz > rateHz / 4)
    throw new NoAnswer(
      'short',
      `A record is too short, or too slowly sampled, for a band from ${lowHz.toPrecision(2)} Hz.`,
    );
  const histories = linkMotions(evidence.structure, links, samples, lowHz / 2);
  const length = nextPowerOfTwo(histories[0].force.length / (2 * STRETCHES));
  const [from, to] = [lowHz, Math.min(highHz, BAND.ofRate * rateHz)].map((hz) => Math.ceil((hz * length) / rateHz));
  const view = (history: Float64Array): Float64Array => {
    const [{ re, im }] = binsOf(segmentSpectra([history], rateHz, length), from, to + 1);
    const joined = new Float64Array(2 * re.length);
    joined.set(re);
    joined.set(im, re.length);
    return joined;
  };
  const own = links.stretches.subMatrix(0, histories.length - 1, 0, links.carriers.columns - 1);
  const motion = { links: histories, felt: links.carriers.mmul(own.transpose()), view };
  const fit = new AugmentedFit(motion);
  const entries = view(histories[0].force);
  const segments = entries.length / (2 * (to + 1 - from));
  const omissions = Array.from({ length: STRETCHES }, (_, omitted) =>
    entries.map((_, i) => (Math.floor(((i % segments) * STRETCHES) / segments) === omitted ? 0 : 1)),
  );
  return { motion, fit, chosen: fit.chooseTerms(), omissions };
}
