import { createContext } from 'preact';
import type { DefinitionRecord } from '../../record/types';

export const Definitions = createContext<DefinitionRecord[]>([]);

/** The descriptions of features, rules and scenarios, by `file:line`. */
export const Descriptions = createContext(new Map<string, string>());

/** True after "Expand all" and false after "Collapse all". Until then, each part decides how it starts. */
export const Expanded = createContext<boolean | undefined>(undefined);
