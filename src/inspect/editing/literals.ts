import { escapeInvisible } from '../../../steps/matching/characters';

/** A text as it must stand between these quotes in code. With no quote it is for a feature, and stays as it is. */
export function escapeFor(quote: string | undefined, text: string): string {
  if (!quote) return text;
  const special = quote === '`' ? /[\\`]|\$(?=\{)/g : new RegExp(`[\\\\${quote}]`, 'g');
  return escapeInvisible(text.replace(special, '\\$&'));
}
