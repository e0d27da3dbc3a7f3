import { undecided, type ChangeResult } from '../../change/verdict.js';
import { startTracking, trackModes, type TrackingState } from '../../modal/tracking.js';
import { modalWindowSeconds } from '../../modal/window.js';
import { channelsOf, inputChannelsOf } from '../../structure/structure.js';
import type { AnalysisSettings } from '../config/monitor.js';
import { followChange, type ChangeState } from './change.js';
import type { DamagePlan } from './damage-plan.js';
import { chartModes, type Control } from './modes-chart.js';
import type { Watcher } from './watcher.js';

export interface ModesState {
  tracking: TrackingState;
  /** The end of the last span that was identified. */
  time?: number;
  /** The span that the modes so far call for. */
  seconds?: number;
  control?: Control;
  change?: ChangeState;
}

/** Without a measured input, the modes emerge only from the average over many cycles. */
const OUTPUT_ONLY_SECONDS = 120;
const LONGEST_SECONDS = 1800;
/** While no mode shows, the span doubles up to this many times the first, in case all of them are slow. */
const LONGEST_SEARCH = 8;
/** A mode sets the span if it has been seen this share as often as the commonest. */
const ESTABLISHED_SHARE = 0.3;

/**
 * Identifies the modes, less often than damage is assessed, follows and charts them, and holds them against the
 * baseline's.
 */
export function modesWatcher(
  plan: DamagePlan,
  settings: Exclude<AnalysisSettings['modes'], false>,
): Watcher<ModesState> {
  const inputs = inputChannelsOf(plan.structure);
  const shortest = Math.max(plan.settings.window.seconds, inputs.length > 0 ? 0 : OUTPUT_ONLY_SECONDS);
  return {
    name: 'modes',
    initial: { tracking: startTracking() },
    async watch(turn, state) {
      const { time, origin, window } = turn;
      const slack = 1 / window.rateHz;
      const wanted = settings.seconds ?? Math.max(shortest, state.seconds ?? 0);
      const seconds = Math.min(wanted, time - origin);
      const isDue = time - (state.time ?? -Infinity) >= (settings.hopSeconds ?? wanted) - slack;
      if (!isDue || seconds < (settings.seconds ?? shortest) - slack) return { state };
      const samples = turn.read(time - seconds, time, channelsOf(plan.observed));
      const identified = await turn.run('identify', samples, {
        inputs,
        bandHz: settings.bandHz,
        isSliding: (settings.hopSeconds ?? wanted) < wanted,
      });
      const { method, channels, modes } = identified;
      const tracked = trackModes(state.tracking, modes, time);
      const suited = suitedSeconds(tracked.state, inputs.length > 0) ?? Math.min(2 * wanted, LONGEST_SEARCH * shortest);
      // Spans that overlap share their errors, which the chart would take for a lasting shift.
      const isFresh = time - seconds >= (state.control?.time ?? -Infinity) - slack;
      const { control, observations } = isFresh
        ? chartModes(plan, turn, seconds, tracked.modes, state.control)
        : { control: state.control, observations: [] };
      const followed = isFresh
        ? await followChange(plan, turn, { samples, identified, climate: control?.climate }, state.change)
        : { change: state.change, observations: [] };
      return {
        state: {
          tracking: tracked.state,
          time,
          seconds: Math.min(LONGEST_SECONDS, suited),
          control,
          change: followed.change,
        },
        findings: [{ type: 'modes', time, method, channels, modes: tracked.modes }],
        observations: [...observations, ...followed.observations],
      };
    },
  };
}

/** @param state Left out where modes are not followed. */
export function latestChange(state: ModesState | undefined): ChangeResult {
  return state?.change?.result ?? undecided(state ? 'The first modes are still to come.' : 'Modes are switched off.');
}

function suitedSeconds({ tracks }: TrackingState, hasInputs: boolean): number | undefined {
  if (tracks.length === 0) return undefined;
  const often = ESTABLISHED_SHARE * Math.max(...tracks.map(({ sightings }) => sightings));
  const established = tracks.filter(({ sightings }) => sightings >= often);
  return Math.round(modalWindowSeconds(Math.min(...established.map(({ frequencyHz }) => frequencyHz)), hasInputs));
}
