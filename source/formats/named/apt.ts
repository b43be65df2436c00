import {ERROR} from '../../records/levels.ts';
import {COLON, findByte, hasText, skipBlanks} from '../bytes.ts';
import type {Format} from '../format.ts';
import {recognizeMessage} from '../known/index.ts';
import type {Line} from '../line.ts';
import {WordTable} from '../word-table.ts';

const openings = ['Start-Date: ', 'Log started: '];
const labels = new WordTable([['commandline requested-by install reinstall upgrade downgrade remove purge error', 0]]);

/** apt's history.log and term.log. Each run of apt starts with its time, and the lines after it have none. */
export const apt: Format = {
	name: 'apt',
	starts: 'SL',
	fields: ['commandline', 'requested_by', 'install', 'reinstall', 'upgrade', 'downgrade', 'remove', 'purge', 'error'],
	samples: [
		{
			text: 'Start-Date: 2026-01-02  03:04:05',
			time: '2026-01-02T03:04:05.000Z',
			level: 'none',
			message: '',
			fields: {},
		},
	],
	read(line, start) {
		const {bytes} = line;
		const opening = openings.find(text => hasText(bytes, start, text));
		if (opening === undefined || line.clock.read(bytes, start + opening.length) !== line.end) {
			return false;
		}

		line.takeTime();
		line.setMessage(line.end);
		return true;
	},
};

/** Reads a line of a run of apt afresh: its field, and its level if it tells of a failure. All of it is the message. */
export function readAptLine(line: Line): void {
	const {bytes, start, end} = line;
	line.detail?.fields.splice(0);
	line.clear(start);
	line.setMessage(start);
	const colon = findByte(bytes, COLON, start, Math.min(end, start + 13));
	if (bytes[colon] !== COLON || labels.find(bytes, start, colon) < 0) {
		recognizeMessage(line, 'dpkg');
		return;
	}

	if (line.detail !== undefined) {
		line.field(line.slice(start, colon).toLowerCase().replace('-', '_'), skipBlanks(bytes, colon + 1), end);
	}

	if (hasText(bytes, start, 'Error')) {
		line.level = ERROR;
	}
}
