import type {SavedAlerting} from '../alerting.ts';
import type {SavedPositions} from './positions.ts';

/** One snapshot, so that each record is either counted in it or lies after its positions. */
export type State = SavedAlerting & SavedPositions & {readonly sources?: readonly string[]};
