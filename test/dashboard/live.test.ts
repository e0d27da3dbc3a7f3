import { afterAll, describe, expect, it } from 'vitest';
import { scratchFolder, shakebench } from '../support/cli.js';
import { hasPrograms, startBroker, until } from '../support/servers.js';
import { frameMonitor } from './rig.js';
import { launchBrowser, openPage, startServing } from './support.js';

const folder = scratchFolder();

describe.runIf(hasPrograms('chromium', 'mosquitto'))('the page of a monitor with real sources', () => {
  let broker, gateway, browser;
  afterAll(async () => {
    await Promise.all([browser?.close(), gateway?.stop()]);
    await broker?.close();
  });

  it('waits for the sensors, tells quiet from healthy, and shows a lost broker', async () => {
    [broker, browser] = await Promise.all([startBroker(), launchBrowser()]);
    const excitation = { type: 'band-noise', bandHz: [0.5, 20], rms: 0.5, duration: 45 };
    const monitor = frameMonitor(folder, 'lab', { scenario: { seconds: 120, excitation, damage: [] }, modes: false });
    const sources = [{ type: 'mqtt', url: broker.url, topic: 'lab/+' }];
    gateway = await startServing([
      'run',
      folder.write('config.yaml', { monitors: [{ ...monitor, sources }], http: { port: 0 } }),
    ]);
    const { page, complaints } = await openPage(browser, gateway.url);
    const banner = (text) => page.locator('.banner', { hasText: text }).waitFor();
    await banner('Waiting for');
    await until(async () => (await gateway.ask('api/v1/monitors')).json[0].sources[0].state !== 'connecting');

    const start = String(Math.round(Date.now() / 1000) - 120);
    const device = ['--mqtt', broker.url, '--topic', 'lab/+', '--speed', 'max', '--start', start];
    expect((await shakebench(['simulate', monitor.sources[0].scenario, ...device])).code).toBe(0);
    await banner('Too quiet to tell');
    expect(await page.locator('.drawing [data-verdict=healthy]').count()).toBe(0);
    expect(await page.locator('.simulator').count()).toBe(0);

    await broker.stop();
    await banner('No samples are arriving');
    await page.locator('.log .alert', { hasText: 'source alert' }).waitFor();
    expect(await page.getAttribute('.banner', 'data-tone')).toBe('stale');
    expect(await gateway.ask('healthz')).toMatchObject({ status: 200, json: { status: 'degraded' } });
    expect(complaints).toEqual([]);
  });
});

it.runIf(hasPrograms('chromium'))('the page of a monitor with no structure says what has changed', async () => {
  const damage = [{ at: 70, parameter: 'k1', severity: -0.25 }];
  const [source] = frameMonitor(folder, 'bare', { scenario: { seconds: 3600, damage } }).sources;
  const monitors = [{ sources: [{ ...source, speed: 15 }] }];
  const config = folder.write('bare-config.yaml', { monitors, store: { path: 'bare' }, http: { port: 0 } });
  const [gateway, browser] = await Promise.all([startServing(['run', config]), launchBrowser()]);
  try {
    const { page, complaints } = await openPage(browser, gateway.url);
    await page.locator('.banner', { hasText: /Changed: the first mode .* fell/ }).waitFor();
    expect(await page.locator('.change tbody tr').first().textContent()).toMatch(/Hz−\d\.\d%/);
    await page.locator('.shapes canvas').waitFor();
    expect(complaints).toEqual([]);
  } finally {
    await Promise.all([browser.close(), gateway.stop()]);
  }
});
