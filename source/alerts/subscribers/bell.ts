import * as z from 'zod';
import {subscriberKind} from './kind.ts';

export const bell = subscriberKind({bell: z.literal(true)}, () => ({
	async send({type}, _signal, surroundings): Promise<void> {
		// Good news is not worth a noise.
		if (type !== 'resolved') {
			surroundings.bell();
		}
	},
}));
