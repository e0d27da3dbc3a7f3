import type { ModesState } from '../pipeline/watchers/modes.js';
import { endTime } from '../signal/samples.js';
import { shownChannelsOf } from '../pipeline/config/monitor.js';
import { inputChannelsOf } from '../structure/structure.js';
import { HttpError } from './http-error.js';
import type { Reader } from './reader.js';
import type { ServedMonitor } from './served-monitor.js';
import type { ModesView } from './views.js';

const USUAL_SECONDS = { withInputs: 30, outputOnly: 120 };
const LEAST_KEPT_MS = 4000;
/** The newest diagram is kept this many times as long as it took, which bounds what open pages cost the analysis. */
const REST_FACTOR = 10;
const MOST_WAITING = 4;

/** Identifies a monitor's modes with the evidence for them, one span at a time, and keeps the last answers. */
export class ModesOnDemand {
  private newest?: { view: ModesView | null; expires: number };
  private past?: { view: ModesView | null; to: number };
  private queue: Promise<unknown> = Promise.resolve();
  private waiting = 0;
  private lastJobMs = 0;

  constructor(
    private readonly served: ServedMonitor,
    private readonly reader: Reader,
  ) {}

  /** @param to By default, the newest sample. Gives null where no samples are stored. */
  async at(to?: number): Promise<ModesView | null> {
    if (to === undefined && this.waiting > 0 && this.newest?.view) return this.newest.view;
    const { outage } = this.served.monitor.parts.analyst;
    if (outage) throw new HttpError(503, `No worker can identify modes just now. ${outage.why}`);
    if (this.waiting >= MOST_WAITING)
      throw new HttpError(503, 'Modes are being identified for others. Try again soon.');
    this.waiting++;
    const answer = this.queue.then(() => this.keptOrFresh(to)).finally(() => this.waiting--);
    this.queue = answer.catch(() => undefined);
    return answer;
  }

  private async keptOrFresh(to?: number): Promise<ModesView | null> {
    if (to !== undefined) {
      if (this.past?.to !== to || to > (this.past.view?.to ?? 0) + 1) this.past = { to, view: await this.identify(to) };
      return this.past.view;
    }
    if (this.newest?.view && performance.now() < this.newest.expires) return this.newest.view;
    const view = await this.identify();
    this.newest = { view, expires: performance.now() + Math.max(LEAST_KEPT_MS, REST_FACTOR * this.lastJobMs) };
    return view;
  }

  private async identify(to?: number): Promise<ModesView | null> {
    const { store, config, monitor } = this.served;
    const { structure, window } = config;
    const inputs = inputChannelsOf(structure);
    const tracked = store.state<ModesState>('modes')?.seconds ?? 0;
    const usual = Math.max(tracked, window.seconds, USUAL_SECONDS[inputs.length > 0 ? 'withInputs' : 'outputOnly']);
    const { seconds = usual, bandHz } = config.modes || {};
    const samples = await this.reader.read(store, 'samples', shownChannelsOf(config), seconds, to);
    if (!samples) return null;
    const begun = performance.now();
    const identification = await monitor.parts.analyst.run('identify', samples, { inputs, bandHz, diagnostics: true });
    this.lastJobMs = performance.now() - begun;
    const motions = await this.reader.read(store, 'motions', structure, identification);
    return { from: samples.startTime, to: endTime(samples), identification, motions };
  }
}
