/** Reads an amount such as `2.5 t` or `300 kg` as kilograms. */
export function parseMass(text: string): number {
  const found = /^(\d+(?:\.\d+)?) (kg|t)$/.exec(text.trim());
  if (!found) throw new SyntaxError(`"${text}" is no mass`);
  return Number(found[1]) * (found[2] === 't' ? 1000 : 1);
}

export class Tank {
  level = 0;

  constructor(readonly capacity: number) {}

  /** Returns what did not fit. */
  fill(mass: number): number {
    const taken = Math.min(mass, this.capacity - this.level);
    this.level += taken;
    return mass - taken;
  }
}
