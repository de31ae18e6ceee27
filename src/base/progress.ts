export interface Progress {
  step: string;
  done: number;
  total: number;
}

/** Long work reports each step's count as it goes. */
export type OnProgress = (progress: Progress) => void;

/** Of a query on a server. It has `progress` only while it is in a step that counts. */
export interface QueryStatus {
  isRunning: boolean;
  progress?: Progress;
}
