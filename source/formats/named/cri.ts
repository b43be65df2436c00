import {hasText, SPACE, skipWord} from '../bytes.ts';
import type {Wrapper} from '../format.ts';

/** The files that containerd and CRI-O write for Kubernetes. */
export const cri: Wrapper = {
	name: 'cri',
	fields: ['stream'],
	samples: [
		{
			text: '2026-01-02T03:04:05.678901234Z stdout P {"level":"info","msg":"cart \n2026-01-02T03:04:05.678901299Z stdout F saved"}',
			time: '2026-01-02T03:04:05.678Z',
			level: 'info',
			message: 'cart saved',
			fields: {stream: 'stdout'},
		},
	],
	open(line, envelope) {
		const {bytes, start, end} = line;
		if (end - start < 29 || bytes[start + 10] !== 84 || bytes[start + 4] !== 45) {
			return false;
		}

		const at = skipWord(bytes, start + 19);
		const out = hasText(bytes, at, ' stdout ');
		const tag = out || hasText(bytes, at, ' stderr ') ? bytes[at + 8] : 0;
		if ((tag !== 70 && tag !== 80) || bytes[at + 9]! > SPACE || line.clock.read(bytes, start) !== at) {
			return false;
		}

		envelope.time = line.clock.time;
		envelope.field = 'stream';
		envelope.origin = out ? 'stdout' : 'stderr';
		envelope.partial = tag === 80;
		envelope.text = undefined;
		envelope.start = Math.min(end, at + 10);
		return true;
	},
};
