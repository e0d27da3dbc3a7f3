import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { playToMqtt } from '../../simulators/devices/play-mqtt.js';
import { Database } from '../../src/store/database.js';
import { MonitorStore } from '../../src/store/monitor-store.js';
import { endChildren, monitorOf, recordingOf, scenario, site } from '../gateway/support.js';
import { scratchFolder, shakebench } from '../support/cli.js';
import { hasPrograms, startBroker, until } from '../support/servers.js';

const { path } = scratchFolder();
const answersIn = (own) =>
  own.read(({ results }) => [...results.entries()].filter(({ kind }) => kind === 'second-opinion'));

it('attaches the second opinions to a damage alert', async () => {
  const source = { type: 'simulator', scenario: 'scenario.yaml', speed: 'max' };
  const own = site(path('site'), monitorOf(source, { alerts: { secondOpinions: true } }));
  own.write('scenario.yaml', scenario({ rateHz: 100, seconds: 125 }));
  expect(await shakebench(['run', own.config])).toMatchObject({ code: 0 });

  const [alert] = own.alerts('damage');
  const entries = answersIn(own);
  expect(entries).toHaveLength(1);
  const { alertId, message, agreement } = entries[0].details;
  expect([alertId, message]).toEqual([alert.id, expect.stringContaining('storey 2: damaged by')]);
  expect(agreement.members[0].damaged).toEqual(expect.arrayContaining(['power', 'bayesian', 'element-updating']));
  expect((await shakebench(['report', own.config])).stdout).toContain('storey 2: damaged by 2 of 2 independent lines');
});

describe.runIf(hasPrograms('mosquitto'))('an alert that waits for its answer when the gateway stops', () => {
  let broker;
  beforeAll(async () => void (broker = await startBroker()));
  afterAll(() => (endChildren(), broker.close()));

  it("is answered after the restart, from the baseline's modes if its samples have gone", async () => {
    const own = site(
      path('live'),
      monitorOf({ type: 'mqtt', url: broker.url, topic: 'lab/frame/+' }, { alerts: { secondOpinions: true } }),
    );
    const recording = recordingOf(scenario({ rateHz: 100, seconds: 125 }));
    const blocks = [...recording.blocks];
    const startTime = Math.floor(Date.now() / 1000) - 200;
    const play = async (from, to) => {
      const gateway = await own.start();
      const part = blocks.filter((block) => block.startTime >= from && block.startTime < to);
      await playToMqtt({ ...recording, blocks: part }, broker.url, {
        speed: 'max',
        startTime: startTime + part[0].startTime,
      });
      return gateway;
    };
    const first = await play(0, 60);
    await own.analysed(60);
    await until(() => own.read((store) => store.state('second-opinion-modes')));
    await first.stop();
    expect([own.alerts('damage').length, answersIn(own)]).toEqual([1, []]);
    const database = Database.write(join(own.folder, 'data'));
    MonitorStore.find(database, 'frame').journal.remove(startTime, startTime + 25, Infinity, 1000);
    database.close();

    const second = await play(60, 124);
    const [{ details }] = await until(() => answersIn(own).length > 0 && answersIn(own));
    await second.stop();
    const { damaged } = details.agreement.members[0];
    expect([details.alertId, details.message]).toEqual([
      own.alerts('damage')[0].id,
      expect.stringContaining('storey 2'),
    ]);
    expect([damaged.includes('partial-eigenstructure'), damaged.includes('bayesian')]).toEqual([true, false]);
  });
});
