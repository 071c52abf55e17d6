export function isFeatureFile(file: string | null | undefined): boolean {
  return /\.feature(\.md)?$/i.test(file ?? '');
}

/** Whether a feature's file is written in Markdown. */
export function isMarkdown(file: string): boolean {
  return /\.md$/i.test(file);
}
