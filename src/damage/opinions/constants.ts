// Every number in the second opinions that is a judgement. Iteration caps, grids, round-off guards and size limits
// stand beside the code that they bound.

// Verdicts

/** A score counts if it is this many times the highest on healthy data, and this many times the next one. */
export const STANDS_OUT = { overHealthy: 3, overNext: 1.5 };
/** Beyond this misfit of the modal fit, no change of stiffness explains the modes. */
export const POOR_MISFIT = 10;
/** So many modes may be badly identified, and left out of the modal fit. */
export const MOST_MISFITS = 1;
/** A frequency has surely fallen once it is this many standard deviations down. */
export const SURE_FALL_SIGMAS = 4;
/** The factor on a standard deviation that was found from reruns, which understate it. */
export const WIDENING = 1.5;
/** The share of the reruns that must give an answer. */
export const LEAST_ANSWERED = 0.75;
/** What a tuned model still gets wrong: of each stiffness outright, and as a share of the change. */
export const MODEL_STD = { least: 0.002, share: 0.02 };

// Fits to the modes

/** A member is seen if losing all of it would move the modes by this many standard deviations. */
export const SEEN_SIGMAS = 2;
/** Members whose columns of the Jacobian meet at this cosine are judged as a group. */
export const ALIKE_COSINE = 0.99;
/** The level of the χ² tests of `frequency-shift`. */
export const CONFIDENCE = 0.999;
/** No search or prior goes beyond this loss. */
export const LARGEST_LOSS = 0.95;

// Fits to the samples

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

// minimum-rank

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

// Flexibility and strain

/** The share of each member's flexibility that the measured modes must hold. */
export const LEAST_MEASURED_SHARE = 0.5;
/** The zeros of the next member must move this many times as far as those of the damaged one. */
export const LEAST_MARGIN = 2;
/** A deep beam's stiffness cannot be seen where its strain is below this share of the peak. */
export const LEAST_STRAIN = 0.05;
/** Beyond this error of interpolation, a slab's sensors are too far apart. */
export const MOST_LEAVE_ONE_OUT_ERROR = 0.1;
