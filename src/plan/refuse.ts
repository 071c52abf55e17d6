import { codedError } from '../../steps/errors';

/** The text of a setting, and how a message names it. */
export interface Written {
  value: string;
  source: string;
}

export function refuse({ value, source }: Written, rest: string): never {
  const text = JSON.stringify(value);
  const subject = source.includes(' ') ? `${source}, ${text},` : `${source}=${text}`;
  throw codedError('INVALID_SELECTION', `${subject} is not valid${rest}`);
}
