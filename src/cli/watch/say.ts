import { paint } from '../output';

/** Prints a line of the watch itself, between those of its runs. */
export function say(text: string): void {
  console.error('%s', paint(process.stderr, 'grey', text));
}
