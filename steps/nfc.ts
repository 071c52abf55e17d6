/** NFC changes no text that is all below the combining marks. */
const MAY_CHANGE = /[^\0-\u02ff]/;

/** As `text.normalize()`, and faster for most texts. */
export function toNfc(text: string): string {
  return MAY_CHANGE.test(text) ? text.normalize() : text;
}
