import { describe, expect, test } from 'vitest';
import { readRecord } from '../../src/index.js';
import { sliceSamples } from '../../src/signal/samples.js';
import { building, mapChannel, windowsOf } from '../support/buildings.js';
import { dataPath, hasData } from '../support/external.js';
import { watcherOf } from './support.js';

// The model fits these frames only roughly, so a sensor's error is hard to tell from a member's change.
describe.runIf(hasData())('a measured frame with a faulty sensor', () => {
  const faults = [
    ...[-1, 0.5, 0.8, 0.96, 1.04, 1.1, 2].map((gain) => (x) => gain * x),
    (x, i, values) => values[i - 1] ?? x,
  ];

  test.each([
    ['stiff', [0.2335, 0.2335, 0.1788]],
    ['flexible', [0.1602, 0.1602, 0.1421]],
  ])('is not called damaged: %s', async (name, masses) => {
    const record = await readRecord(dataPath(`three-storey-shake-table/${name}_northridge.csv`));
    // The table repeats its motion every 18 s. The baseline ends where the window that is judged begins.
    const judge = watcherOf(building(masses.map((mass) => ({ mass }))), [sliceSamples(record, 0, 3600)]);
    const window = windowsOf(record, 10)[3];
    expect(judge(window).status).toBe('healthy');
    const statuses = record.channels.flatMap((channel) =>
      faults.map((fault) => judge(mapChannel(window, channel, fault)).status),
    );
    expect(statuses).not.toContain('damaged');
  });
});
