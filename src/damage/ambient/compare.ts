import { mean, median } from '../../numerics/statistics.js';
import { endTime, type Samples } from '../../signal/samples.js';
import { inputChannelsOf, type Structure } from '../../structure/structure.js';
import { describeChange, type Change, type Comparison } from '../comparison.js';
import { allowForAlternative } from '../power/changes.js';
import type { Failure } from '../result.js';
import { percent } from '../verdict.js';
import type { ModalBaseline } from './baseline.js';
import { explain, explainByMass } from './explain.js';
import { fitModes, misfitOf, type Fit, type Problem } from './fit.js';
import { checkSeconds } from './learn.js';
import { buildModalModel, solveModes, type ModalModel } from '../../updating/model-modes.js';
import { frequencyOf, scaleTo, sight, type Sighting } from './sightings.js';
import { levelsOf, surveySpan, withoutStretches } from './survey.js';

/** So wide that it decides nothing which the modes show, and a member that they do not show gets no figure. */
const PRIOR_STD = 1;
const HELD_STD = 1e-4;
/** Two records of a real structure differ by this much however long they are: in ln ω², and in a shape. */
const REPEAT_LOG_STD = 5e-4;
const REPEAT_SHAPE_STD = 2e-3;
/** Shaking this many times the baseline's loudest is an event, in which a healthy structure may soften. */
const LOUD = 3;
const SOFTENING_PER_DECADE = 0.1;
const UNEVEN_CHANGE = 0.02;
const AS_GOOD_CHI_SQUARE = 6;
const POOR_MISFIT = 10;
const TELLING_SHIFT = { least: 0.01, sigmas: 5 };

/** Fits the change of stiffness that turns the baseline's modes into this window's. */
export function compareModal(structure: Structure, baseline: ModalBaseline, window: Samples): Comparison {
  const model = buildModalModel(structure);
  const { samples, softening, notes } = withoutEvents(model, baseline, window);
  const { sensors, seconds } = surveySpan(structure, samples);
  const context = { startTime: window.startTime, endTime: endTime(window), sensors, notes };
  const failed = (failure: Failure): Comparison => ({ ...context, changes: [], failure });
  const healthy = baseline.modes.filter(({ modelMode }) => modelMode !== undefined);
  const tooShort = checkSeconds(structure, seconds, frequencyOf(healthy[0]));
  if (tooShort) return failed(tooShort);
  const unusable = [...baseline.unusable, ...sensors.map(({ channel }) => channel)];
  const used = model.outputs.flatMap(({ channel }, s) => (unusable.includes(channel) ? [] : [s]));
  if (used.length === 0 || inputChannelsOf(structure).some((channel) => unusable.includes(channel)))
    return failed({ obstacle: 'sensor', reason: sensors[0]?.detail ?? 'An input was faulty in the baseline.' });

  const seen = sight(model, samples, unusable, baseline.bandHz);
  if (seen.length === 0)
    return failed({
      obstacle: 'quiet',
      reason: "The record is too quiet: no mode stands out from the sensors' noise.",
    });
  const problem = problemOf(model, baseline, seen, used);
  const { fit, faults } = explainByMass(problem, explain(problem, fitModes));
  if (!fit) {
    const reason = `None of the record's modes is one of the baseline's. The structure may have changed greatly, or the channels are mixed up.`;
    return failed({ obstacle: 'misfit', reason });
  }
  sensors.push(...faults);
  const changesIn = (own: Fit): Change[] => measureChanges(own, baseline, softening);
  const rival = blameOneSensor(fit);
  return {
    ...context,
    changes: rival
      ? allowForAlternative(changesIn(fit), changesIn(rival), "a change in one sensor's gain explains the modes too")
      : changesIn(fit),
    misfit: misfitOf(fit),
    doubt: doubtAbout(fit),
    bandHz: baseline.bandHz,
    scale: 'the masses are held',
  };
}

/** Leaves out a burst of strong shaking. Where most of the window is that strong, it allows for softening instead. */
function withoutEvents(
  model: ModalModel,
  { loudest }: ModalBaseline,
  window: Samples,
): { samples: Samples; softening: number; notes: string[] } {
  const levels = levelsOf(model, window);
  const usual = median(levels.filter(Number.isFinite)) || 0;
  const isLoud = levels.map((level) => level > LOUD * Math.max(loudest, usual));
  return {
    samples: withoutStretches(window, isLoud),
    softening: SOFTENING_PER_DECADE * Math.log10(Math.max(1, usual / (LOUD * loudest) || 1)),
    notes: isLoud.includes(true) ? ['Shaking far stronger than in the baseline was left out.'] : [],
  };
}

/** Each template makes up for what the model misses of a healthy mode, so that only changes are fitted. */
function problemOf(model: ModalModel, baseline: ModalBaseline, seen: Sighting[], used: number[]): Problem {
  const { structure, springs, nominal } = model;
  const start = springs.map((spring) =>
    Math.log(baseline.values[spring.name] / nominal[structure.parameters.indexOf(spring)]),
  );
  const modes = solveModes(model, start);
  const templates = baseline.modes.flatMap(({ modelMode, logValue, logStd, shape, shapeStd }) => {
    if (modelMode === undefined) return [];
    const mode = modes[modelMode];
    const scale = scaleTo(mode.shape, shape, used);
    const offset = {
      logValue: logValue - mode.logValue,
      logStd: Math.hypot(logStd, REPEAT_LOG_STD),
      shape: shape.map((entry, s) => scale * entry - mode.shape[s]),
      shapeStd: shapeStd.map((std) => Math.abs(scale) * Math.hypot(std, REPEAT_SHAPE_STD)),
    };
    return [{ mode, offset }];
  });
  const decoys = baseline.modes.filter(({ modelMode }) => modelMode === undefined);
  return { model, start, priorStd: PRIOR_STD, templates, seen, decoys, used };
}

function logChangesOf({ logFactors, problem }: Fit): number[] {
  return logFactors.map((own, j) => own - problem.start[j]);
}

/** A change of all members alike moves no shape, and so comes out right in any model. */
function unevenness(fit: Fit): number {
  const changes = logChangesOf(fit);
  const common = median(changes);
  // What noise alone would give is in the random error already.
  return Math.max(0, ...changes.map((change, j) => Math.abs(change - common) - fit.logStds[j]));
}

function measureChanges(fit: Fit, { modelError }: ModalBaseline, softening: number): Change[] {
  const { model, seen, templates } = fit.problem;
  const widening = Math.sqrt(Math.max(1, misfitOf(fit)));
  const windowShare = mean(
    fit.matches.map((match) => 1 / (1 + (templates[match.expected].offset.logStd / seen[match.seen].logStd) ** 2)),
  );
  const misplaced = modelError * unevenness(fit);
  return logChangesOf(fit).map((change, j) => {
    const std = widening * fit.logStds[j];
    // Scaling by less than 1 would make a member that the modes hardly show look surely lost.
    const scale = Math.exp(Math.max(change, change / 2));
    const measurement = {
      severity: Math.expm1(change),
      randomStd: scale * std * Math.sqrt(windowShare),
      systematicStd: scale * Math.hypot(std * Math.sqrt(1 - windowShare), misplaced),
      apparentLoss: softening,
      hiddenLoss: 0,
    };
    const identity = describeChange(model.structure, [model.springs[j]]);
    if (fit.logStds[j] > PRIOR_STD / 4) return { ...identity, reason: 'the sensors and these modes do not show it' };
    return { ...identity, measurement, ...(softening > 0 && { caveat: 'it is shaken harder than in the baseline' }) };
  });
}

/** With few modes, a sensor's gain bends the shapes just as the members beside it would. */
function blameOneSensor(fit: Fit): Fit | undefined {
  const { problem, chiSquare, redundancy, matches } = fit;
  if (problem.used.length < 2 || unevenness(fit) < UNEVEN_CHANGE) return undefined;
  return problem.used
    .map((s) => fitModes({ ...problem, priorStd: HELD_STD, used: problem.used.filter((other) => other !== s) }))
    .find(
      (rival) =>
        rival &&
        rival.matches.length >= matches.length &&
        rival.chiSquare - rival.redundancy < chiSquare - redundancy + AS_GOOD_CHI_SQUARE,
    );
}

function doubtAbout(fit: Fit): string | undefined {
  const { seen, templates, decoys } = fit.problem;
  const { matches, logStds } = fit;
  if (2 * matches.length < Math.min(templates.length, seen.length - decoys.length))
    return `Only ${matches.length} of the baseline's ${templates.length} modes were found again, and others have appeared.`;
  if (misfitOf(fit) > POOR_MISFIT)
    return 'The modes have changed in a way that no change of stiffness explains. A mass or a support may have changed.';
  const falls = matches.map((match) => {
    const [own, { mode, offset }] = [seen[match.seen], templates[match.expected]];
    const fall = mode.logValue + offset.logValue - own.logValue;
    return fall > TELLING_SHIFT.sigmas * Math.hypot(own.logStd, offset.logStd) ? fall / 2 : 0;
  });
  const fall = Math.max(...falls);
  return fall > TELLING_SHIFT.least && logStds.some((std) => std > fall * 2)
    ? `A natural frequency has fallen by ${percent(fall)}, and the sensors cannot tell in which member.`
    : undefined;
}
