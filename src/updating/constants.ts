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
  /**
   * Of the span that suits the lowest mode. With less the stated errors are widened, and with a third of it there is no
   * answer.
   */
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
  /** What the criterion must gain for a sensor of the baseline to be taken as reversed. */
  reversalCost: 20,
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
  /**
   * The same holds if a mode that moves this share of the most is left off by so much in ln ω², and so many deviations.
   */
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

/** Whether a structure has changed, from its channels alone. */
export const CHANGE = {
  /** A frequency has moved if it is off by this share, and by this many deviations. */
  leastShift: 0.005,
  sureSigmas: 4,
  /** A structure is unchanged only if some frequency is known to have stayed within this share. */
  unchangedWithin: 0.02,
  /** A mode counts if it moves this share of the most, is this sure in ln ω², and keeps this MAC. */
  leastShare: 0.02,
  clearStd: 0.015,
  leastMac: 0.8,
  /** Two modes within one peak are hard to tell apart above this MAC. */
  alikeMac: 0.5,
  /** One mode alone shows a change only if it moves most, or is among the lowest few that move this share of that. */
  tellingShare: 0.1,
  tellingModes: 2,
  /**
   * With no sensor for the weather, a fall of stiffness up to this is left to the frequency chart, once that has
   * learned.
   */
  unmeasuredWeather: 0.05,
  /** The subspace residual uses frequencies at which one direction holds this share of the power, and needs so many. */
  leadingShare: 0.9,
  fewestLines: 8,
  /** Its limit is this many times the largest between healthy parts, which is taken to be at least this. */
  residualOverHealthy: 4,
  leastResidual: 0.002,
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

/** The Power Method: what counts as motion. */
export const EXCITATION = {
  /** Anti-alias filters and resampling leave the band below this share of the rate untouched. */
  usableShareOfRate: 0.42,
  /** A part of the spectrum is excited at this many times the noise floor. */
  excitedOverFloor: 4,
  /** Motion this far below the strongest, in power, is the skirt of a filter or of the window. */
  dynamicRange: 1e-5,
  /** Channels with a flat spectrum hold motion if they correlate this well. */
  leastCorrelation: 0.5,
  /** A bin is excited at this share of the strongest, */
  lineRange: 1e-4,
  /** and at this many times the noise. */
  lineOverNoise: 12,
  /** A fit that fails on motion no stronger than this, in power over the floor, failed for want of motion. */
  faint: 30,
  /** One spectral line covers about five bins through a Hann window. */
  fewestExcitedBins: 8,
};

/** The Power Method: when a fit can be trusted. */
export const ADEQUACY = {
  /** A fit must explain this many times the power that it leaves. */
  leastSignalToNoise: 3,
  /** An error below this share of the stiffness does not matter, however clean the data. */
  harmlessError: 5e-4,
  /** The least that a band must hold, */
  fewestBins: 16,
  /** and the least for each unknown. */
  observationsPerUnknown: 2.5,
  /** The floor of a finite spectrum reads low, so a misfit up to this is chance. */
  chanceMisfit: 1.6,
  /**
   * What the model leaves out is no noise: it is smooth in frequency and does not average away. It is taken to act like
   * this many independent errors, however many bins there are.
   */
  misfitDegreesOfFreedom: 50,
  /** With this share of the power unexplained, a baseline is searched for a reversed sensor. */
  poorFit: 0.02,
  /** Integration from rest stands in for a failed paired fit if it is this accurate. */
  solvedFromRest: 1e-3,
  /** A paired fit holds the given masses if it finds them within this many deviations. */
  agreementSigmas: 3.5,
};

/** The Power Method: the band and the corrections that a baseline chooses. */
export const BANDS = {
  /** Motion just under the noise still carries information. */
  beyondExcited: 1.25,
  /** Where a band begins, */
  lowestShareOfFirstMode: 1 / 8,
  /** and where the widest ends. */
  highestOverLastMode: 1.4,
  /** Bands that end between two modes are tried this far apart at least. */
  bandRatio: 1.3,
  /** A narrowed band that fits is taken if the stiffnesses are this sure. */
  sureEnough: 0.005,
  /** A correction is made if it is this many deviations, */
  significant: 4.5,
  /** and makes the stiffnesses' errors grow by no more than this. */
  mostInflation: 2,
  /** A narrowed band follows the modes once they have fallen by this share. */
  bandMovesBeyond: 0.1,
};

/** The Power Method: members that are judged together. */
export const GROUPS = {
  /** A stiffness less sure than this, in a record of two windows, cannot be judged alone. */
  widestAlone: 0.0125,
  /** Joining n independent estimates divides the variance by n at most. A group must do this much better. */
  leastGain: 1.5,
  /** A member with less than this share of an equal weight would hide in the group. */
  leastWeight: 0.25,
};

/** The Power Method: each healthy value, as a function of amplitude. */
export const REFERENCES = {
  /** The share of a model error that differs from one motion to another, and so does not cancel. */
  lastingModelError: 0.5,
  /** The level of the test for scatter between healthy windows. */
  chance: 1e-3,
  /** A trend needs so many windows, */
  fewestForTrend: 4,
  /** amplitudes that differ by this factor, */
  leastSpanForTrend: 1.3,
  /** and a slope of this many deviations. */
  significantSlope: 2,
  /** An amplitude counts as seen where the stiffnesses were this sure. */
  seenWithin: 0.015,
  /** A healthy value is known if it is this many deviations above zero. */
  leastSureReference: 2,
};

/** The windows of one record. */
export const POOLING = {
  /** Two parts of a record differ if some stiffness differs by this many deviations, */
  splitSigmas: 5,
  /** and by this share. */
  splitChange: 0.01,
  /** The last window is in doubt if its misfit is this many times the usual. */
  misfitJump: 1.5,
};

// Second opinions: verdicts

/** A score counts if it is this many times the highest on healthy data, and this many times the next one. */
export const STANDS_OUT = { overHealthy: 3, overNext: 1.5 };
/** A fall of ln ω² beyond this, which a method does not explain, keeps it from saying healthy. */
export const LEAST_TELLING_FALL = 0.03;
/** A frequency has surely fallen once it is this many standard deviations down. */
export const SURE_FALL_SIGMAS = 4;
/** The factor on a standard deviation that was found from reruns, which understate it. */
export const WIDENING = 1.5;
/** The share of the reruns that must give an answer. */
export const LEAST_ANSWERED = 0.75;
/** What a tuned model still gets wrong: of each stiffness outright, and as a share of the change. */
export const MODEL_STD = { least: 0.002, share: 0.02 };

// Second opinions: fits to the modes

/** A member is seen if losing all of it would move the modes by this many standard deviations. */
export const SEEN_SIGMAS = 2;
/** Members whose columns of the Jacobian meet at this cosine are judged as a group. */
export const ALIKE_COSINE = 0.99;
/** The level of the χ² tests of `frequency-shift`. */
export const CONFIDENCE = 0.999;
/** No search or prior goes beyond this loss. */
export const LARGEST_LOSS = 0.95;

// Second opinions: fits to the samples

/** The band, as factors on the lowest and highest mode, and its top as a share of the rate. */
export const BAND = { below: 0.4, above: 1.2, ofRate: 0.4 };
/** Modes up to this many times the band's top add to the response. */
export const TAIL = 4;
/** Where the fit of a damping ratio starts if none was identified. */
export const USUAL_DAMPING = 0.02;
/** The priors of the response fit. A gain that moves by more than its own is in doubt. */
export const PRIOR_STD = { change: 0.5, logDamping: 1, gain: 0.1 };
/** The factor on a covariance from the residuals, of which the fit has taken some up at each resonance. */
export const ROBUST_WIDENING = 2;
/** The share of the motion that a fit may leave unexplained: outright, and as a factor and a sum on the baseline's. */
export const UNEXPLAINED = { most: 0.5, overHealthy: 2, slack: 0.03 };
/** `modified-tikhonov` fits so many periods of the lowest mode, and lets a member stiffen by this share. */
export const TIKHONOV = { periods: 24, mostGain: 0.02 };
/** The prior's width for the hypotheses that all members changed, alike or in any way. */
export const HYPOTHESIS_WIDTH = 0.3;
/** Members whose posteriors are correlated beyond this are named. */
export const STRONG_CORRELATION = 0.7;

// Second opinions: minimum-rank

/** A nonlinear term is added if it explains this share of what is left of its member's force. */
export const LEAST_GAIN = 0.15;
/** A slider that gives by more rms stretches than this before it slips is a spring. */
export const LONGEST_REACH = 0.9;
/** Integration is trusted from this share of the lowest mode, if the record holds so many cycles there. */
export const INTEGRATION = { below: 0.6, leastCycles: 30 };
/** Nonlinear terms are compared only between records whose levels are within this factor. */
export const MOST_LEVEL_RATIO = 2;
/** The share of a member's force that may stay unexplained, and the share of a rise in that which may bias it. */
export const FORCE_MISFIT = { most: 0.25, biasing: 1 / 9 };
/** A linear loss of this size and so many standard deviations must be borne out by a modal fit of this misfit. */
export const MODAL_CHECK = { leastLoss: 0.01, sigmas: 3.5, mostMisfit: 3 };
/** A singular value below this share of the largest is noise. */
export const LEAST_SINGULAR_SHARE = 0.3;

// Second opinions: flexibility and strain

/** The share of each member's flexibility that the measured modes must hold. */
export const LEAST_MEASURED_SHARE = 0.5;
/** The zeros of the next member must move this many times as far as those of the damaged one. */
export const LEAST_MARGIN = 2;
/** A deep beam's stiffness cannot be seen where its strain is below this share of the peak. */
export const LEAST_STRAIN = 0.05;
/** Beyond this error of interpolation, a slab's sensors are too far apart. */
export const MOST_LEAVE_ONE_OUT_ERROR = 0.1;

// The environment

/** How long a healthy member may read low, in days of weather, and how far, in deviations of the weather not yet seen. */
export const WEATHER_BURST = { spells: 0.5, sigmas: 6 };
