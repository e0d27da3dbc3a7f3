// The Power Method's accuracy. Usage: npx tsx bench/power.ts [noise] [coverage] [buildings] [day]
import { observeDamage } from '../src/alerts/observations.js';
import { followEpisodes, NO_EPISODES } from '../src/alerts/episodes.js';
import { createRig, blocksOf } from '../simulators/rig.js';
import { defineScenario } from '../simulators/scenario.js';
import { assessMembers, assessWindows } from '../src/damage/assess.js';
import { powerMethod } from '../src/damage/power/method.js';
import { DEFAULT_THRESHOLDS } from '../src/damage/settings.js';
import { judge } from '../src/damage/verdict.js';
import { defineStructure } from '../src/structure/load.js';
import { noiseStudy } from '../src/verify/noise-study.js';
import {
  BAND_NOISE,
  massesOnly,
  randomBuilding,
  simulate,
  uniformBuilding,
  windowsOf,
} from '../test/support/buildings.js';

const springsOf = ({ parameters }) => parameters.filter(({ kind }) => kind === 'stiffness');
const frame = uniformBuilding();
const known = defineStructure(massesOnly(frame));

const studies = {
  async noise() {
    for (const noise of [0.05, 0.2]) {
      for (const kind of ['chain', 'rod'] as const)
        console.log(`Noise study, ${kind}, ${noise}, 20 trials:`, await noiseStudy(kind, noise, 20));
    }
  },

  // A baseline serves ten trials, so the trials see its error too.
  async coverage() {
    const tallies = new Map([4, 10].map((seconds) => [seconds, { covered: 0, intervals: 0, trials: 0 }]));
    for (let seed = 0; seed < 50; seed++) {
      const baseline = powerMethod.learn(known, [simulate(frame, { seconds: 60, seed })], {});
      const damaged = `k${1 + (seed % 5)}`;
      for (const [seconds, tally] of tallies) {
        const record = simulate(frame, {
          seconds: 10 * seconds,
          seed: 1000 * seconds + seed,
          changes: { [damaged]: -0.1 },
        });
        for (const window of windowsOf(record, seconds)) {
          const springs = springsOf(judge(powerMethod.compare(known, baseline, window), 'power', DEFAULT_THRESHOLDS));
          tally.trials++;
          tally.intervals += frame.storeys.length;
          tally.covered += springs.filter(
            ({ name, interval }) =>
              interval?.[0] <= (name === damaged ? -0.1 : 0) && (name === damaged ? -0.1 : 0) <= interval[1],
          ).length;
        }
      }
    }
    for (const [seconds, { covered, intervals, trials }] of tallies)
      console.log(`Coverage, ${seconds} s, ${trials} trials: ${((100 * covered) / intervals).toFixed(1)}%`);
  },

  async buildings() {
    const tally = { trials: 30, worstError: 0, found: 0, falselyFlagged: 0 };
    for (let seed = 0; seed < tally.trials; seed++) {
      const building = randomBuilding(seed);
      const damaged = `k${1 + ((seed * 7 + Math.floor(seed / 6)) % building.storeys.length)}`;
      const record = simulate(building, { seconds: 20, seed: 500 + seed, changes: { [damaged]: -0.05 } });
      const result = await assessMembers(
        defineStructure(massesOnly(building)),
        [simulate(building, { seconds: 60, seed })],
        [record],
        {},
      );
      for (const { name, severity = Infinity, damaged: flagged } of springsOf(result)) {
        tally.worstError = Math.max(tally.worstError, Math.abs(severity - (name === damaged ? -0.05 : 0)));
        if (flagged) tally[name === damaged ? 'found' : 'falselyFlagged']++;
      }
    }
    console.log('Random buildings, 5% loss:', tally);
  },

  // The level wanders while the sensors' noise stays, so some hours are nearly quiet.
  async day() {
    const excitation = { ...BAND_NOISE, wander: { spread: 0.8, seconds: 600 } };
    const rig = createRig(
      defineScenario({ structure: frame, seconds: 86_400, seed: 2, excitation, sensors: { noise: 0.05 } }),
    );
    const rule = { thresholds: DEFAULT_THRESHOLDS, falseAlarmsPerYear: 1, hopSeconds: 2 };
    const tally = { healthy: 0, inconclusive: 0, damaged: 0, alerts: 0 };
    let state = NO_EPISODES;
    const healthy = [simulate(frame, { seconds: 60, seed: 1 })];
    for await (const assessment of assessWindows(known, healthy, blocksOf(rig), { seconds: 10, hopSeconds: 2 }, {})) {
      const step = followEpisodes(state, observeDamage(assessment, rule), assessment.endTime, {
        windows: 3,
        clearWindows: 5,
      });
      state = step.state;
      tally[assessment.status]++;
      tally.alerts += step.changed.filter(({ change }) => change === 'raised').length;
    }
    console.log('A healthy day:', tally);
  },
};

const chosen = process.argv.slice(2);
for (const name of chosen.length > 0 ? chosen : Object.keys(studies)) await studies[name]();
