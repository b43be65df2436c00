import * as z from 'zod';
import {subscriberKind} from './kind.ts';

export const bell = subscriberKind({bell: z.literal(true)}, () => ({
	isLocal: true,
	async send({type}, delivery): Promise<void> {
		// Good news is not worth a noise.
		if (type !== 'resolved') {
			delivery.bell();
		}
	},
}));
