import type {Theme} from '../../terminal/line.ts';
import type {Services} from '../services.ts';

/** What `sheets/sources.ts` reads. */
export type Monitor = Pick<Services, 'engine' | 'messages' | 'filter' | 'rates'> & {
	readonly look: Theme;
	readonly records: Pick<Services, 'store'>;
	readonly size: {readonly columns: number};
};
