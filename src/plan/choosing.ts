// An entry of its own, which the interface loads only for a run that selects, orders or keeps a rerun list.
export { keepRerunList } from './rerun-keeper';
export { readSelectionSettings, Selector } from './selector';
