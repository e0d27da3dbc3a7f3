/** Why a stretch gave no answer. */
export type Obstacle = 'quiet' | 'short' | 'sensor' | 'misfit' | 'baseline';

/** A step that could not be done, and why. */
export interface Failure {
  obstacle: Obstacle;
  reason: string;
}

export function isFailure(outcome: object): outcome is Failure {
  return 'obstacle' in outcome;
}
