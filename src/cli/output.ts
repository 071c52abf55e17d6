const COLOURS = { red: 31, green: 32, yellow: 33, grey: 90 };

export function paint(stream: { isTTY?: boolean }, colour: keyof typeof COLOURS, text: string): string {
  const wanted = stream.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
  return wanted ? `\u001b[${COLOURS[colour]}m${text}\u001b[0m` : text;
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
