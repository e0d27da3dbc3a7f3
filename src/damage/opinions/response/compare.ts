import { inner } from '../../../numerics/dense/products.js';
import { sampleCount, selectChannels, sliceSamples, type Samples } from '../../../signal/samples.js';
import type { Structure } from '../../../structure/structure.js';
import { describeChange } from '../../comparison.js';
import { percent } from '../../../input/percent.js';
import { linearModel } from '../../../updating/linear-model.js';
import {
  BAND,
  MODEL_STD,
  PRIOR_STD,
  ROBUST_WIDENING,
  TAIL,
  UNEXPLAINED,
  USUAL_DAMPING,
} from '../../../updating/constants.js';
import { tooLarge } from '../needs.js';
import { NoAnswer, type CalibratedModel, type Estimate, type Evidence, type State } from '../opinion.js';
import { fitResponse, MOST_DAMPING, type FitOptions, type ResponseFit } from './fit.js';
import type { Unknowns } from './predict.js';
import { inputsOf, spectraOf } from './spectra.js';

/** The change of each stiffness between fits to the two states. */
export interface ResponseChange {
  estimates: Estimate[];
  severities: number[];
  covariance: number[][];
  current: ResponseFit;
  doubt?: string;
}

/** Lengths are in periods of the lowest mode. A short stretch blurs the resonances, so its fit converges from afar. */
const PERIODS = { first: 4, growth: 4, most: 200 };
const MOST_VALUES = 12_000;

const healthyFits = new WeakMap<CalibratedModel, ResponseFit>();

export function lacksForResponse(structure: Structure): string | undefined {
  const other = structure.sensors.find(({ quantity }) => quantity !== 'acceleration');
  if (other) return `it fits accelerations, and "${other.channel}" is a displacement. Leave that sensor out.`;
  return tooLarge(structure, 150, 60);
}

/** @param rule For the last fit to the current record, on its strongest stretch of so many periods. */
export function compareResponses(
  evidence: Evidence,
  rule: Pick<FitOptions, 'stepOf'> & { periods?: number } = {},
): ResponseChange {
  const calibrated = evidence.model();
  const healthy = healthyFits.get(calibrated) ?? fitState(evidence, 'healthy', undefined, {});
  healthyFits.set(calibrated, healthy);
  const current = fitState(evidence, 'current', healthy.at, rule);

  const factors = healthy.at.changes.map((change) => 1 + change);
  const severities = factors.map((factor, e) => (1 + current.at.changes[e]) / factor - 1);
  const floor = Math.hypot(MODEL_STD.least, MODEL_STD.share * Math.max(...severities.map(Math.abs)));
  const terms = [healthy, current].map((fit) => ({ fit, plain: fit.covariance(), robust: fit.robustCovariance(2) }));
  const covariance = factors.map((a, i) =>
    factors.map((b, j) =>
      terms.reduce(
        (total, { fit, plain, robust }) =>
          total + (plain[i][j] + ROBUST_WIDENING * robust[i][j] + fit.openStep[i] * fit.openStep[j]) / (a * b),
        i === j ? floor ** 2 : 0,
      ),
    ),
  );
  const estimates = calibrated.springs.map((spring, e): Estimate => {
    const [identity, std] = [describeChange(evidence.structure, [spring]), Math.sqrt(covariance[e][e])];
    return { ...identity, severity: severities[e], std };
  });
  return { estimates, severities, covariance, current, doubt: doubtAbout(healthy, current) };
}

function doubtAbout(healthy: ResponseFit, current: ResponseFit): string | undefined {
  const [before, now] = [healthy.unexplained, current.unexplained];
  if (before > UNEXPLAINED.most) return `The model leaves ${percent(before, 0)} of the baseline's motion unexplained.`;
  if (now > Math.min(UNEXPLAINED.most, UNEXPLAINED.overHealthy * before + UNEXPLAINED.slack))
    return `The fit leaves ${percent(now, 0)} of the motion unexplained, against ${percent(before, 0)} in the baseline.`;
  const gains = current.at.gains.map((gain, s) => gain / healthy.at.gains[s]);
  return gains.some((gain) => Math.abs(gain - 1) > PRIOR_STD.gain)
    ? "A sensor's gain seems to have changed."
    : undefined;
}

function fitState(
  evidence: Evidence,
  state: State,
  healthy: Unknowns | undefined,
  { stepOf, periods = PERIODS.most }: Pick<FitOptions, 'stepOf'> & { periods?: number },
): ResponseFit {
  const { structure, settings } = evidence;
  const [calibrated, samples] = [evidence.model(), evidence.samples(state)];
  const model = linearModel(
    calibrated,
    calibrated.values,
    calibrated.springs.map((spring) => [spring]),
  );
  const channels = { inputs: inputsOf(structure, model), outputs: calibrated.outputs.map(({ channel }) => channel) };
  const { modes: seen } = evidence.identified('healthy');
  const modelHz = calibrated.modes.map(({ logValue }) => Math.exp(logValue / 2) / (2 * Math.PI));
  const slowestHz = Math.min(samples.rateHz, evidence.samples('healthy').rateHz);
  const highHz = Math.min(
    settings.bandHz?.[1] ??
      BAND.above * Math.min(Math.max(...seen.map((own) => own.frequencyHz)), Math.max(...modelHz)),
    BAND.ofRate * slowestHz,
  );
  const bandHz = [settings.bandHz?.[0] ?? BAND.below * modelHz[0], highHz] as const;
  if (!(modelHz[0] < highHz && bandHz[0] < highHz)) throw new NoAnswer('quiet', 'The band holds no mode of the model.');
  const counted = modelHz.filter((hz) => hz < TAIL * highHz);
  const dampingNear = (hz: number): number => {
    const [{ dampingRatio }] = seen.toSorted((a, b) => Math.abs(a.frequencyHz - hz) - Math.abs(b.frequencyHz - hz));
    return dampingRatio > 0 ? Math.min(MOST_DAMPING, dampingRatio) : USUAL_DAMPING;
  };
  const prior: Unknowns = healthy ?? {
    changes: model.parts.map(() => 0),
    dampingRatios: counted.map(dampingNear),
    freeMotions: counted.filter((hz) => hz < highHz).map(() => [0, 0]),
    gains: channels.outputs.map(() => 1),
  };

  const period = samples.rateHz / modelHz[0];
  if (sampleCount(samples) < PERIODS.first * period)
    throw new NoAnswer('short', `The method needs at least ${(PERIODS.first / modelHz[0]).toPrecision(2)} s.`);
  const affordable = (MOST_VALUES * samples.rateHz) / (2 * highHz * channels.outputs.length);
  const longest = Math.min(sampleCount(samples), periods * period, Math.max(affordable, PERIODS.first * period));
  let at = prior;
  for (let length = PERIODS.first * period; ; length *= PERIODS.growth) {
    const isLast = length >= longest;
    const stretch = strongestStretch(samples, channels.outputs, Math.floor(Math.min(length, longest)));
    const signals = spectraOf(stretch, channels, bandHz, settings.timeStepping);
    // Each output counts alike, whatever its size or unit.
    const sizes = signals.outputs.map((output) => Math.sqrt(inner(output, output)));
    if (!sizes.every((size) => size > 0)) throw new NoAnswer('quiet', 'A channel shows no motion in the band.');
    const scaled = (own: Float64Array, s: number): Float64Array => own.map((entry) => entry / sizes[s]);
    const fit = fitResponse(
      { ...model, readers: model.readers.map(scaled) },
      { ...signals, outputs: signals.outputs.map(scaled) },
      { ...at, freeMotions: at.freeMotions.map(() => [0, 0]) },
      { prior, stepOf, tolerance: isLast ? 3e-4 : 3e-3, mostIterations: isLast && stepOf ? 30 : 12 },
    );
    if (isLast) return fit;
    at = fit.at;
  }
}

function strongestStretch(samples: Samples, channels: readonly string[], length: number): Samples {
  const [values] = selectChannels(samples, channels.slice(-1)).data;
  let [best, most, energy] = [0, 0, 0];
  // Differences keep an offset, such as gravity, out of it.
  const power = (i: number): number => (i > 0 ? (values[i] - values[i - 1]) ** 2 : 0);
  for (let i = 0; i < values.length; i++) {
    energy += power(i) - power(i - length);
    if (i >= length - 1 && energy > most) [best, most] = [i - length + 1, energy];
  }
  // The blow that set off the strongest motion comes just before it.
  const from = Math.max(0, best - Math.floor(length / 10));
  return sliceSamples(samples, from, from + length);
}
