/** The suite, test or script that is running. */
export interface Subject {
  title: string;
  tags: readonly string[];
  file: string | undefined;
  attempt: number;
  /** When it began, or when the steps that lead to it did, in milliseconds since 1970. */
  since?: number;
}

export interface Attachment {
  name: string;
  /** A media type. */
  type: string;
  body: Buffer;
  keep?: boolean | undefined;
  openWith?: string | undefined;
  /** Where it has been saved, once it has. */
  path?: string;
}
