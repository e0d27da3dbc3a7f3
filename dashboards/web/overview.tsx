import type { VNode } from 'preact';
import type { LiveStatus, MonitorView } from '../../src/server/views.js';
import { Empty } from './elements.js';
import { Banner } from './panels/banner.js';
import { StructureDrawing } from './panels/members.js';
import { monitorUrl, useFetched } from './state/api.js';
import type { Link, Live } from './state/live.js';
import { situationOf, type Situation } from './state/situation.js';

const MOST_PRESSING_FIRST: Situation['tone'][] = ['damaged', 'stale', 'inconclusive', 'learning', 'healthy'];

export function Overview({ live: { statuses, link, connections } }: { live: Live }): VNode {
  if (statuses.length === 0)
    return (
      <Empty>{link === 'lost' ? 'The gateway does not answer. Trying again…' : 'Connecting to the gateway…'}</Empty>
    );
  const rank = (status: LiveStatus): number => MOST_PRESSING_FIRST.indexOf(situationOf(status, link).tone);
  return (
    <div class="overview">
      {statuses
        .toSorted((a, b) => rank(a) - rank(b))
        .map((status) => (
          <Tile key={`${connections} ${status.name}`} status={status} link={link} />
        ))}
    </div>
  );
}

function Tile({ status, link }: { status: LiveStatus; link: Link }): VNode {
  const { name } = status;
  const { data: view } = useFetched<MonitorView>({ key: name, url: link === 'open' ? monitorUrl(name) : undefined });
  const situation = situationOf(status, link);
  return (
    <section class={`card tile${situation.isLive ? '' : ' stale'}`}>
      <h2>
        <a href={`#${new URLSearchParams({ monitor: name }).toString()}`}>{name}</a>
      </h2>
      <Banner status={status} situation={situation} />
      <div class="content">
        {view && view.parameters.length > 0 && <StructureDrawing view={view} status={status} />}
      </div>
    </section>
  );
}
