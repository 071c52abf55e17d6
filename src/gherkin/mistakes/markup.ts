/** Elements of HTML that nobody would name a column after. */
const PLAIN_ELEMENTS =
  /^(?:br|hr|p|h[1-6]|div|span|script|iframe|img|svg|html|head|meta|li|[ou]l|t[dhr]|em|strong|pre|wbr)$/i;

/** Elements of HTML whose names a column might have too. */
const WORDY_ELEMENTS =
  /^(?:[abisu]|article|audio|body|button|canvas|col|dialog|footer|form|header|input|label|link|main|nav|option|section|select|source|style|table|textarea|title|video)$/i;

/** Tells whether the texts close an element of some name, which makes `<name>` markup beyond doubt. */
export function closedIn(texts: readonly string[]): (name: string) => boolean {
  const closings = new Set(
    texts
      .join('\n')
      .toLowerCase()
      .match(/<\/[^<>\s]+>/g),
  );
  return (name) => closings.has(`</${elementOf(name).toLowerCase()}>`);
}

export function isPlainElement(name: string): boolean {
  return PLAIN_ELEMENTS.test(elementOf(name));
}

export function isWordyElement(name: string): boolean {
  return WORDY_ELEMENTS.test(elementOf(name));
}

/** `<input disabled>` is an `input`. */
function elementOf(name: string): string {
  return name.replace(/\s.*/s, '');
}
