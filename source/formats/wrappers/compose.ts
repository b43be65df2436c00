import {isLetter, PIPE, skipBlanks, skipWord} from '../bytes.ts';
import type {Line} from '../line.ts';
import type {Wrapper} from './wrapper.ts';

const numbered = /[a-z][\w.-]{0,62}[-_]\d{1,3} {1,40}\|(?: |(?=\r|\n))/y;
// With `container_name` there is no number. Compose pads with two spaces, which tells it from a log's own columns.
const named = /(?!(?:trace|debug|info|warn|warning|error|fatal) )[a-z][\w.-]{1,62} {2,40}\|(?: |(?=\r|\n))/y;
const task = /[\w.-]{1,100}\.[a-z\d]{1,25}\.[a-z\d]{10,25}@[\w.-]{1,100} {1,40}\|(?: |(?=\r|\n))/y;

/** The output of `docker compose logs`, where each line starts with its container. */
export const compose: Wrapper = {
	name: 'compose',
	fields: ['container'],
	samples: [
		{
			text: 'web-1  | {"level":"error","msg":"no pool"}',
			time: null,
			level: 'error',
			message: 'no pool',
			fields: {container: 'web-1'},
		},
	],
	open(line, envelope) {
		const {start} = line;
		const nameEnd = nameBeforeBar(line);
		const end = nameEnd < 0 ? -1 : Math.max(line.skip(numbered, start), line.skip(named, start));
		if (end < 0) {
			return false;
		}

		envelope.writer = line.slice(start, nameEnd);
		envelope.addField(line, 'container', envelope.writer);
		envelope.start = end;
		return true;
	},
};

/** The output of `docker service logs`, where each line starts with its task and node. */
export const swarm: Wrapper = {
	name: 'swarm',
	fields: ['service', 'container', 'node'],
	samples: [
		{
			text: 'shop_web.2.x7k2m9q4w1ze@node1    | WARN disk is slow',
			time: null,
			level: 'warn',
			message: 'disk is slow',
			fields: {service: 'shop_web', container: 'shop_web.2', node: 'node1'},
		},
	],
	open(line, envelope) {
		const nameEnd = nameBeforeBar(line);
		const end = nameEnd < 0 ? -1 : line.skip(task, line.start);
		if (end < 0) {
			return false;
		}

		envelope.writer = line.slice(line.start, nameEnd);
		envelope.start = end;
		if (line.detail !== undefined) {
			const [name, node] = envelope.writer.split('@');
			const parts = name!.split('.');
			envelope.addField(line, 'service', parts.slice(0, -2).join('.'));
			envelope.addField(line, 'container', parts.slice(0, -1).join('.'));
			envelope.addField(line, 'node', node);
		}

		return true;
	},
};

/** Where the line's first word ends, if a bar follows it, or -1. */
function nameBeforeBar({bytes, start}: Line): number {
	if (!isLetter(bytes[start]!)) {
		return -1;
	}

	const end = skipWord(bytes, start);
	return bytes[skipBlanks(bytes, end)] === PIPE ? end : -1;
}
