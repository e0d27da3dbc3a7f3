// Every judgement behind a verdict, in one table. docs/estimator.md says where each enters. Limits on size, caps on
// iterations and guards against rounding are no judgements, and stand where they are used.

/** Of a mode's ln ω², and of each entry of a shape of length 1. */
export const MODES = {
  /** Two records of a real structure differ by this much, however long they are. */
  repeatLogStd: 5e-4,
  repeatShapeStd: 1e-3,
  /** Parts of a baseline show the same mode within this pairing distance. They scatter beyond this many deviations. */
  sameModeDistance: 0.3,
  scatterSigmas: 1.5,
  /** Stand in where a file of modes states no uncertainty. */
  unstatedLogStd: 4e-3,
  unstatedShapeStd: 0.02,
  /** A mode's motion is summed over this share of its frequency on each side. */
  peakHalfWidth: 0.02,
  /** Of the span that suits the lowest mode. With less the stated errors are widened, and with a third of it there is no answer. */
  trustedShareOfSpan: 0.15,
  /** Shaking this many times the baseline's loudest is an event, and is left out. */
  loud: 3,
  /** So small a share of stuck or of clipped samples does not bend a mode. */
  harmlessStuck: 0.005,
  harmlessClipped: 0.0005,
};

export const PAIRING = {
  /** Two modes can be one only with at least this MAC, and with ln ω² no further apart than this. */
  leastMac: 0.6,
  widestShift: 0.5,
  /** So many of the lowest modes are tried as the first pair, among those that move this share of the most. */
  anchors: 3,
  leastShare: 0.02,
  /** The range of ln ω² in which a mode that the model lacks may lie. */
  logRange: 8,
  /** The chance that the model lacks the mode that moves most, and that one of its own modes does not show. */
  unmodelledChance: 0.002,
  unseenChance: 0.3,
  /** The odds that the model has a mode that hardly moves. */
  weakModeOdds: 0.1,
  /** The chance that a building twists in a way that shows to one sensor on each floor. */
  twistChance: 0.02,
  /** A pair is fitted in full if its linear estimate is no worse than this. */
  worthTrying: 10,
};

/** How far a description may be from the structure, as standard deviations of logarithms. */
export const PRIORS = {
  givenScale: 0.7,
  unknownScale: 3,
  givenStiffness: 0.3,
  unknownStiffness: 0.35,
  /** From the bottom storey to the top one. */
  taper: 0.7,
  mass: 0.1,
  gain: 0.02,
  beams: 2,
  foundation: 1.5,
  twist: 1,
  twistFrequency: 0.6,
  twistOfStorey: 0.1,
  /** As a share of the plan's width. */
  eccentricity: 0.1,
};

/** The accuracies that a model may have: in ln ω², and in a shape. The baseline takes the most probable. */
export const ACCURACIES = [
  [0.002, 0.001],
  [0.008, 0.004],
  [0.03, 0.015],
  [0.1, 0.04],
  [0.35, 0.04],
  [0.3, 0.15],
  [1, 0.1],
] as const;

/** The share of a change that a model may put in the wrong place. */
export const MODEL_ERROR = {
  /** No fit to modes is trusted further than this. */
  least: 0.05,
  /** A miss in ln ω² counts for this much of a miss in a shape. */
  ofFrequency: 0.25,
  /** From here on the fit is called rough, and from here on the model names no member. */
  rough: 0.1,
  unfit: 0.25,
  /** The chance that the baseline flatters the model, whose error is then larger by this. */
  flatteredChance: 0.15,
  flatteredBy: 0.15,
  /** With this many times the χ² that chance gives, no cause explains the record. */
  unexplained: 10,
  /** The same holds if a mode that moves this share of the most is left off by so much in ln ω², and so many deviations. */
  tellingShare: 0.1,
  tellingShift: 0.015,
  tellingSigmas: 4,
};

export const CAUSES = {
  /** A hypothesis wins clearly if its criterion is lower by this, which is odds of 20 to 1. */
  clearMargin: 6,
  /** The chance that a kind of cause is at work, and that a stiffness that changes has risen. */
  kindChance: 0.05,
  stiffeningChance: 0.05,
  /** The odds that a building's beams or foundation change, against one of its storeys. */
  unlistedOdds: 0.05,
  /** The sizes that each cause may have, as standard deviations. */
  stiffness: 0.5,
  mass: 0.2,
  gain: 0.15,
  /** In radians at the top of the band. */
  skew: 0.3,
  /** A sensor may also fail grossly, at these odds, by this many times those sizes. */
  grossOdds: 0.2,
  grossFactor: 8,
  /** The mass that a storey loses along with its stiffness, as a share of a floor's. */
  lostMaterial: 0.04,
  /** By how much a load on every floor differs from floor to floor. */
  unevenLoad: 0.05,
  /** How much a healthy structure softens when shaken ten times harder. */
  softeningPerDecade: 0.075,
  mostDecades: 2,
  /** One member may soften this many times as much as the structure as a whole. */
  unevenSoftening: 2,
  /** A member whose error stays above this share of its prior's is not seen. */
  unseenShare: 0.3,
  /** In the Power Method: what any unknown may move by for no cause, and the prior of those that are always free. */
  leastScatter: 5e-4,
  freeUnknown: 10,
  /** The drift of a sound sensor's gain between two records. */
  gainDrift: 0.02,
};

export const SENSORS = {
  /** Errors up to these are corrected. Beyond them a sensor is faulty. Skew is in radians at the top of the band. */
  toleratedGain: 0.05,
  toleratedSkew: 0.15,
  /** Beyond this factor, a gain that the modes agree on needs no comparison of causes. */
  grossGain: 2,
  /** A channel that reads less than this share of what it did is dead or loose. */
  leastGain: 0.05,
  /** The share of the frequencies that must agree on a fault. */
  agreeingShare: 0.75,
  /** A frequency has a say if the fault would move its reading by this many times the other channels' disagreement. */
  tellingSigmas: 3,
  fewestLines: 6,
  /** With more scatter than this about one gain and delay, the frequencies show none. */
  mostScatter: 0.4,
  /** An input that stands still is padding if the structure dies down to this share of its loudest. */
  restingLevel: 0.15,
  /** A channel is noisy if its noise has grown this many times more than the others'. */
  noisierThanPeers: 5,
  /** Noise below this share of a channel's power does no harm. */
  harmlessNoise: 0.02,
  /** A channel that is less coherent than this with each of the others does not follow the structure. */
  leastCoherence: 0.35,
};

export const VERDICTS = {
  /** The chance that one assessment of a healthy structure calls any member damaged. */
  falseChance: 1e-4,
  /** A member is healthy only if its interval rules out a loss of this many thresholds. */
  healthyWithin: 2,
  /** Members do not stiffen by this much by themselves, so such a figure is never healthy. */
  largestGain: 0.15,
  /** With a larger standard deviation, a figure would only mislead. */
  widestStd: 0.5,
};

export const POWER = {
  /** Causes are weighed once a stiffness has moved by this share, and by this many deviations. */
  leastMove: 0.01,
  moveSigmas: 3,
  /** A rough model that moves by this share may have been dragged there by a sensor. */
  farMove: 0.15,
  /** A fit that leaves this share of the channels' power unexplained, and far more than it did, names no member. */
  mostUnexplained: 0.25,
  /** Healthy windows of a rough model must agree within this share, or the modes are used instead. */
  mostScatter: 0.03,
};
