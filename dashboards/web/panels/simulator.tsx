import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { placeOf } from '../../../src/report/standing.js';
import type { SimulatorAction } from '../../../src/server/schemas.js';
import type { MonitorView, SimulatorState } from '../../../src/server/views.js';
import { Card } from '../elements.js';
import { useControl } from '../state/api.js';

interface Props {
  view: MonitorView;
  /** Undefined while it cannot be driven. */
  state?: SimulatorState;
  onDamage: (parameter: string) => void;
}

const GREATEST_LOSS_PERCENT = 60;
const QUAKE_PEAK = 3;

export function SimulatorCard({ view, state, onDamage }: Props): VNode {
  const { send, error } = useControl(view.name);
  const { parameters, channels } = view;
  const [parameter, setParameter] = useState(parameters.at(Math.floor(parameters.length / 2))?.name ?? '');
  const [channel, setChannel] = useState(channels[Math.floor(channels.length / 2)].name);
  /** What the user has chosen and the gateway has yet to confirm. */
  const [pending, setPending] = useState<{ loss?: number; fault?: string }>({});
  const act = async (action: SimulatorAction): Promise<void> => {
    const sent = {
      loss: action.action === 'damage' && Math.round(-100 * action.severity),
      fault: 'fault' in action && action.fault,
    };
    await send('/simulator', action);
    // The status that confirms it comes over another connection, a moment later.
    setTimeout(() => setPending((now) => (now.loss === sent.loss || now.fault === sent.fault ? {} : now)), 1200);
  };
  const trueLoss = Math.round(-100 * (new Map(Object.entries(state?.severities ?? {})).get(parameter) ?? 0)) || 0;
  const loss = pending.loss ?? trueLoss;
  const fault = pending.fault ?? state?.faults.find((own) => own.channel === channel)?.fault ?? 'none';

  return (
    <Card
      area="simulator"
      title="Simulator"
      note={state ? undefined : 'not playing'}
      error={error}
      tools={
        view.simulator?.canQuake && (
          <button disabled={!state} onClick={() => void act({ action: 'earthquake', peakAcceleration: QUAKE_PEAK })}>
            Start an earthquake
          </button>
        )
      }
    >
      <fieldset disabled={!state}>
        {parameters.length > 0 && (
          <>
            <label for="member">Damage</label>
            <select
              id="member"
              value={parameter}
              onChange={({ currentTarget }) => {
                setParameter(currentTarget.value);
                setPending({});
              }}
            >
              {parameters.map((own) => (
                <option value={own.name}>{placeOf(own)}</option>
              ))}
            </select>
            <div class="slider">
              <input
                type="range"
                aria-label="Loss of stiffness, in percent"
                max={GREATEST_LOSS_PERCENT}
                value={loss}
                onInput={({ currentTarget }) => setPending({ loss: currentTarget.valueAsNumber })}
                onChange={({ currentTarget }) => {
                  onDamage(parameter);
                  void act({ action: 'damage', parameter, severity: -currentTarget.valueAsNumber / 100 });
                }}
              />
              <span>{loss}%</span>
            </div>
          </>
        )}
        <label for="sensor">Break</label>
        <select
          id="sensor"
          value={channel}
          onChange={({ currentTarget }) => {
            setChannel(currentTarget.value);
            setPending({});
          }}
        >
          {channels.map(({ name }) => (
            <option value={name}>{name}</option>
          ))}
        </select>
        <select
          aria-label="Sensor fault"
          value={fault}
          onChange={({ currentTarget: { value } }) => {
            setPending({ fault: value });
            void act({ action: 'sensor', channel, fault: value } as SimulatorAction);
          }}
        >
          <option value="none">working</option>
          {view.simulator?.faults.map((own) => (
            <option value={own}>{own}</option>
          ))}
        </select>
      </fieldset>
    </Card>
  );
}
