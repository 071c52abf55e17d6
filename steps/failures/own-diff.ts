// `node:assert` writes a diff into its message, with the signs the other way round from Mocha's.

/** On a terminal the heading has colours, and from Node 22 a diff within one line has no signs. */
const OWN_DIFF =
  // eslint-disable-next-line no-control-regex
  /\n(?:\u001b\[\d+m)*(?:\+ )?actual(?:\u001b\[\d+m| )+(?:- )?expected(?:\u001b\[\d+m)*(?: .*skipped.*)?\n[^]*/;

/** An error's message, up to the diff that `node:assert` has put in it. */
export function withoutOwnDiff(message: string): string {
  return message.replace(OWN_DIFF, '');
}
