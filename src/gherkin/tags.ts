/** What the tags `@timeout:5000`, `@retries:2` and `@soft` ask of a scenario. */
export interface TagSettings {
  /** Milliseconds for each step; 0 for no limit. */
  timeout: number | undefined;
  retries: number | undefined;
  /** Whether a failed `Then` lets the `Then` steps right after it run. */
  soft: boolean;
}

const NUMBER_TAG = /^@(timeout|retries):(\d+)$/;

/** Gherkin lists a scenario's tags from the outermost to the innermost, which wins. */
export function settingsOf(tags: readonly string[]): TagSettings {
  const settings: TagSettings = { timeout: undefined, retries: undefined, soft: tags.includes('@soft') };
  for (const tag of tags) {
    const [, name, value] = NUMBER_TAG.exec(tag) ?? [];
    if (name === 'timeout' || name === 'retries') settings[name] = Number(value);
  }
  return settings;
}
