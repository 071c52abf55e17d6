import { locate, showPath, type Location, type Site } from '../../steps/site';
import type { Place } from './types';

/** Turns sites into places. A loop that declares or calls steps gives one stack many times, so each is read once. */
export class Places {
  private readonly byStack = new Map<string | undefined, Place | undefined>();
  private readonly paths = new Map<string, string>();

  ofSite(site: Site): Place | undefined {
    if ('file' in site) return this.of(site);
    const { stack } = site;
    if (!this.byStack.has(stack)) this.byStack.set(stack, this.of(locate(site)));
    return this.byStack.get(stack);
  }

  of(location: Location | undefined): Place | undefined {
    return location && { file: this.path(location.file), line: location.line, row: location.row };
  }

  path(file = ''): string {
    const path = this.paths.get(file) ?? showPath(file);
    this.paths.set(file, path);
    return path;
  }
}
