import { openRecord } from '../../../drivers/files/open.js';
import { loadScenario } from '../../../simulators/scenario.js';
import type { Origin } from '../../input/yaml-file.js';
import { channelsOf } from '../../structure/structure.js';
import type { SourceConfig } from './sources.js';

/** The channels of motion that some sources carry, for a monitor whose config names none. */
export async function channelsOfSources(sources: readonly SourceConfig[], origin: Origin): Promise<string[]> {
  const channels: string[] = [];
  for (const [i, source] of sources.entries()) {
    if (source.type === 'simulator')
      channels.push(...channelsOf(loadScenario(origin.resolve(source.scenario)).structure));
    else if (source.type === 'file')
      channels.push(
        ...(
          await openRecord(
            [source.path].flat().map((path) => origin.resolve(path)),
            source,
          )
        ).motionChannels,
      );
    else if (source.channels) channels.push(...source.channels.flatMap((entry) => entry?.name ?? []));
    else
      throw origin.errorAt(
        ['sources', i],
        'with no structure, the monitor must be told which channels to wait for. Add "channels: [a, b]" to the monitor.',
      );
  }
  return [...new Set(channels)];
}
