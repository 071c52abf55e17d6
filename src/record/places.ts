import { locate, showPath, type Location, type Site } from '../../steps/site';
import type { Place } from './types';

/** Turns sites into places, which share the text of each path. */
export class Places {
  private readonly paths = new Map<string, string>();

  ofSite(site: Site): Place | undefined {
    return this.of(locate(site));
  }

  of(location: Location | undefined): Place | undefined {
    return location && { file: this.path(location.file), line: location.line, row: location.row };
  }

  path(file = ''): string {
    let path = this.paths.get(file);
    if (path === undefined) this.paths.set(file, (path = showPath(file)));
    return path;
  }
}
