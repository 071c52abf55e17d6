import { shorten, show } from '../../steps/show';
import type { Site } from '../../steps/site';
import { fillTemplate, MISSING, parseTemplate, valueAt } from '../text/placeholders';
import { numberEqual } from '../text/titles';
import { refuser, rowsOf, showAll, type Refuse } from './table';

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
    titlesOf(title, rows, refuse).forEach((rowTitle, at) => {
      const row = rows[at];
      // It declares no parameter, so Mocha passes no `done`.
      declare(rowTitle, function (this: unknown) {
        return Array.isArray(row) ? fn.apply(this, row) : fn.call(this, row);
      });
    });
  };
}

function titlesOf(title: string, rows: unknown[], refuse: Refuse): string[] {
  const template = parseTemplate(title);
  const titles = rows.map((row, at) => {
    if (template.names.length === 0) {
      return `${template.texts[0]}: ${Array.isArray(row) ? showAll(row) : show(row)}`;
    }
    return fillTemplate(template, (name) => {
      // A row that is no array or object is the function's one argument, and so its <0>.
      const value = valueAt(typeof row === 'object' && row !== null ? row : [row], name);
      if (value === MISSING) {
        refuse(
          `row ${at + 1}, ${show(row)}, has nothing for <${name}> in "${title}". For a plain bracket, write \\\\<`,
        );
      }
      return typeof value === 'string' ? plain(value) : show(value, 60);
    });
  });
  return numberEqual(titles);
}

/** A text without quotes, but with no line break or escape code to upset a report. */
function plain(text: string): string {
  return shorten(text, 60).replace(/\p{Cc}/gu, (character) => show(character).slice(1, -1));
}
