import {DASH, hasText, LETTER_T, SPACE, skipWord} from '../bytes.ts';
import type {Wrapper} from './wrapper.ts';

const FULL = 'F'.charCodeAt(0);
const PARTIAL = 'P'.charCodeAt(0);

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
		if (end - start < 29 || bytes[start + 10] !== LETTER_T || bytes[start + 4] !== DASH) {
			return false;
		}

		const at = skipWord(bytes, start + 19);
		const out = hasText(bytes, at, ' stdout ');
		const tag = out || hasText(bytes, at, ' stderr ') ? bytes[at + 8] : 0;
		if ((tag !== FULL && tag !== PARTIAL) || bytes[at + 9]! > SPACE || line.clock.read(bytes, start) !== at) {
			return false;
		}

		envelope.time = line.clock.time;
		envelope.writer = out ? 'stdout' : 'stderr';
		envelope.addField(line, 'stream', envelope.writer);
		envelope.partial = tag === PARTIAL;
		envelope.start = Math.min(end, at + 10);
		return true;
	},
};
