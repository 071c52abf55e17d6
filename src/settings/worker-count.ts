// Apart from the other kinds of value, which a browser loads too.
import { availableParallelism } from 'node:os';
import { isText, type ValueKind } from './values';

/** 0 turns workers off. A share of the cores gives at least one. */
export const WORKER_COUNT: ValueKind<number> = {
  asText: 'a number of workers such as 4, or a share of the cores such as 50%',
  asJson: 'a number of workers such as 4, or a share of the cores such as "50%"',
  fromText(text) {
    const [, digits, percent] = /^(\d{1,3})(%?)$/.exec(text) ?? [];
    if (digits === undefined) return undefined;
    return percent
      ? Math.max(1, Math.floor((availableParallelism() * Number(digits)) / 100))
      : Number(digits);
  },
  fromJson: (value) =>
    typeof value === 'number' || isText(value) ? WORKER_COUNT.fromText(String(value)) : undefined,
};
