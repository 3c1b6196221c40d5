/** How far one step of a job has come. */
export interface Progress {
  /** What is being done, in lower case: `tracking`, `aligning`, `blending`. */
  readonly step: string;
  readonly done: number;
  readonly total: number;
}

/** The options through which a stage tells of its work. */
export interface Reporting {
  readonly onProgress?: (progress: Progress) => void;
  /** Gets whole sentences on what was assumed, left out or changed. */
  readonly onWarning?: (message: string) => void;
}
