import { createContext } from 'preact';
import type { DefinitionRecord } from '../../record/types';

export const Definitions = createContext<DefinitionRecord[]>([]);
