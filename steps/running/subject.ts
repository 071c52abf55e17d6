/** The suite, test or script that is running. */
export interface Subject {
  title: string;
  tags: readonly string[];
  file: string | undefined;
  attempt: number;
}

export interface Attachment {
  name: string;
  /** A media type. */
  type: string;
  body: Buffer;
  /** Where it has been saved, once it has. */
  path?: string;
}
