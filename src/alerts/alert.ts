/** One episode: raised once, and cleared at most once. Times are sample times. */
export interface Alert {
  /** Counts up within a monitor. */
  id: number;
  /** When it was raised. */
  time: number;
  /** `damage`, `sensor`, ... */
  kind: string;
  state: 'raised' | 'cleared';
  /** What it is about. Among the raised alerts of one kind, each subject appears once. */
  subject: string;
  message: string;
  clearedAt?: number;
  /** Of a damage alert: the parameter, its members, and its severity, which is revised as it sharpens or grows. */
  parameter?: string;
  members?: string[];
  severity?: number;
  interval?: [number, number];
  /** Of a sensor alert. */
  channel?: string;
  fault?: string;
}

/** A step of an episode. A revision is no news of its own: it is the same alert with better figures. */
export interface AlertChange {
  change: 'raised' | 'revised' | 'cleared';
  alert: Alert;
}

export type AlertDetails = Omit<Alert, 'id' | 'time' | 'kind' | 'state' | 'subject' | 'clearedAt'>;

/**
 * What one window says about one subject. A window that says nothing gives no observation. A `suspect` window counts
 * towards an alert but cannot raise it, and one `between` counts neither way.
 */
export type Observation = {
  kind: string;
  subject: string;
  /** How many such observations in a row it takes, where that differs from the monitor's setting. */
  needed?: number;
} & ({ finding: 'bad'; details: AlertDetails } | { finding: 'good' | 'between' | 'suspect' });

/** The words of a `change` alert, from a sentence that says what changed. */
export function changedMessage(sentence: string): string {
  return `Changed: ${sentence.charAt(0).toLowerCase()}${sentence.slice(1)}`;
}
