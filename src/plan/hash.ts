/** 32 well-mixed bits for a text: FNV-1a, then MurmurHash3's last step. `node:crypto` takes long to load. */
export function hashOf(text: string, prime = 0x01000193): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), prime);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

/** 64 bits, as 16 hexadecimal digits. */
export function digestOf(text: string): string {
  return [hashOf(text), hashOf(text, 0x5bd1e995)].map((half) => half.toString(16).padStart(8, '0')).join('');
}
