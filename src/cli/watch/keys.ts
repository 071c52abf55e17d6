export const CONTROL_C = '\u0003';
export const CONTROL_D = '\u0004';
export const ENTER = '\r';
export const ESCAPE = '\u001b';
const BACKSPACE = /^[\b\u007f]$/;

/** Calls `press` with each key. Returns a function that gives the terminal back. */
export function readKeys(press: (key: string) => void): () => void {
  const { stdin } = process;
  // A terminal that has been closed fails to be read or set, and its SIGHUP ends the watch.
  stdin.on('error', () => {});
  if (stdin.isTTY) stdin.setRawMode(true);
  stdin.setEncoding('utf8').on('data', (text: string) => {
    // An arrow key is a sequence that starts with an escape and ends in a letter.
    if (text.startsWith(ESCAPE) && text !== ESCAPE) return;
    for (const key of text.replace(/\r?\n/g, ENTER)) press(key);
  });
  return () => {
    if (stdin.isTTY) stdin.setRawMode(false);
    stdin.destroy();
  };
}

/** A line of text after a key has been typed into it. */
export function typeInto(text: string, key: string): string {
  if (BACKSPACE.test(key)) return text.replace(/.$/su, '');
  return key < ' ' ? text : text + key;
}
