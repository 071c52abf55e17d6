import { codedError } from '../../steps/errors';
import { controlCharacter } from '../../steps/matching/characters';
import { isCallbackName, parameterName } from '../../steps/registry/function-source';
import { shorten, show } from '../../steps/show';
import { showSite, type Site } from '../../steps/site';
import { fillTemplate, MISSING, parseTemplate, valueAt } from '../text/placeholders';
import { declareRows, refuser, rowsOf, showAll, type Refuse, type RowView } from './table';

type Body = (this: unknown, ...args: unknown[]) => unknown;

/** `describe.each` and `it.each`: the same, but for the function that declares a row. */
export function declareEach(
  declare: (title: string, fn?: () => unknown) => unknown,
  caller: string,
  site: Site,
  [table, ...extra]: unknown[],
): (title: unknown, fn?: Body) => void {
  const refuse: Refuse = refuser(caller, site);
  // Called as `each(rows, title, fn)` or with a template literal, it would declare nothing.
  if (extra.length > 0 || 'raw' in Object(table)) refuse('call it as each(rows)(title, fn)');
  const rows = rowsOf(table, refuse);

  return (title, fn) => {
    if (typeof title !== 'string') refuse(`the title must be a string, but is ${show(title)}`);
    if (typeof fn !== 'function') refuse(`"${title}" needs a function, but got ${show(fn)}`);
    const titles = (view: RowView): string[] => titlesOf(title, rows, refuse, view);
    declareRows(titles, rows, (rowTitle, at) => {
      const row = rows[at];
      // It declares no parameter, so Mocha passes no `done`.
      return declare(rowTitle, function (this: unknown) {
        const args: unknown[] = Array.isArray(row) ? row : [row];
        if (args.length < fn.length && caller === 'it.each') refuseCallback(fn, args.length, at, site);
        return fn.apply(this, args);
      });
    });
  };
}

/** A test that waits for Mocha's `done` would end at once, and pass before its checks have run. */
function refuseCallback(fn: Body, filled: number, row: number, site: Site): void {
  // `length` stops short of a parameter with a default, which needs no filling.
  for (let index = filled; index < fn.length; index++) {
    const name = parameterName(fn, index);
    if (!isCallbackName(name)) continue;
    throw codedError(
      'DONE_AS_DATA',
      `it.each() at ${showSite(site)}: row ${row + 1} has no value for the parameter "${name}", and it.each passes ` +
        'no callback. Make the function async, or return a promise.',
      TypeError,
    );
  }
}

function titlesOf(title: string, rows: unknown[], refuse: Refuse, view: RowView): string[] {
  const template = parseTemplate(title);
  return rows.map((row, at) => {
    if (template.names.length === 0) {
      return `${template.texts[0]}: ${Array.isArray(row) ? showAll(row, view) : view.show(row)}`;
    }
    return fillTemplate(template, (name) => {
      // A row that is neither an array nor an object is the function's only argument, so the title calls it <0>.
      const value = valueAt(typeof row === 'object' && row !== null ? row : [row], name);
      if (value === MISSING) {
        refuse(
          `row ${at + 1}, ${show(row)}, has nothing for <${name}> in "${title}". For a plain bracket, write \\\\<`,
        );
      }
      const field = view.field(row, name, value);
      return typeof field === 'string' ? plain(view.text(field)) : view.show(field, 60);
    });
  });
}

/** A text without quotes, but with no line break or escape code to upset a report. */
function plain(text: string): string {
  return shorten(text, 60).replace(controlCharacter(), (character) => show(character).slice(1, -1));
}
