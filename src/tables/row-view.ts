// How the values of a row are written in its title.
import { showWithoutSecrets } from '../../steps/failures/data';
import { followsSecretKey, isSecretField, MASK, maskText, mayHoldSecret } from '../../steps/failures/secrets';
import { shorten, show } from '../../steps/show';

/** A title is written as given for its test's id, which must not depend on masking, and is masked to be shown. */
export class RowView {
  /** Whether masking could change a title that has been written so far. Most tables then need no second pass. */
  mayHaveSecrets = false;

  constructor(private readonly form: 'as given' | 'masked') {}

  show(value: unknown, limit?: number): string {
    const text = show(value, limit);
    return this.masks(mayHoldSecret(text)) ? showWithoutSecrets(value, limit) : text;
  }

  /** A string that the title has without quotes. */
  text(text: string): string {
    return this.masks(mayHoldSecret(text)) ? maskText(text) : text;
  }

  /** The value that a row has under a name, a dotted path or an index. */
  field(row: unknown, name: string, value: unknown): unknown {
    const isSecret =
      name.split('.').some((key) => isSecretField(key, value)) ||
      (Array.isArray(row) && followsSecretKey(row, Number(name)));
    return this.masks(isSecret) ? MASK : value;
  }

  private masks(mayBeSecret: boolean): boolean {
    this.mayHaveSecrets ||= mayBeSecret;
    return mayBeSecret && this.form === 'masked';
  }
}

/** Values for a title. Its length has a bound however many there are. */
export function showAll(values: readonly unknown[], view: RowView): string {
  const shown = values.slice(0, 8).map((value, at) => view.show(view.field(values, String(at), value), 40));
  return shorten(shown.join(', ') + (values.length > 8 ? ', …' : ''), 100);
}
