import {DASH, findByte, hasText, OPEN_SQUARE, SPACE, skipWord} from '../bytes.ts';
import type {Line} from '../line.ts';
import {INDENTED, kindAt} from '../records/stack-lines.ts';
import type {Envelope, Wrapper} from './wrapper.ts';

const kubectlPrefix = /\[pod\/[a-z\d][a-z\d.-]{0,252}\/[a-z\d][a-z\d-]{0,62}](?: |(?=\r|\n))/y;

/** The output of `kubectl logs --prefix`. */
export const kubectl: Wrapper = {
	name: 'kubectl',
	fields: ['pod', 'container'],
	samples: [
		{
			text: '[pod/shop-0/app] 2026-01-02T03:04:05.678901234Z {"level":"error","msg":"no pool"}',
			time: '2026-01-02T03:04:05.678Z',
			level: 'error',
			message: 'no pool',
			fields: {pod: 'shop-0', container: 'app'},
		},
	],
	open(line, envelope) {
		const {bytes, start} = line;
		const end = bytes[start] === OPEN_SQUARE && hasText(bytes, start, '[pod/') ? line.skip(kubectlPrefix, start) : -1;
		if (end < 0) {
			return false;
		}

		envelope.writer = line.slice(start + 5, skipWord(bytes, start) - 1);
		envelope.start = end;
		addNames(line, envelope, '/');
		return true;
	},
};

const LABEL = String.raw`[a-z\d][a-z\d-]{0,62}`;
// Kubernetes makes up names from these characters, which spell no words.
const RANDOM = '[bcdfghjklmnpqrstvwxz2456789]';
// A deployment's pod has a hash and five characters, and a daemon set's or a job's only the five.
const GENERATED = String.raw`[a-z][a-z\d.-]{0,200}-(?:(?=[a-z]{0,9}\d)[a-z\d]{4,10}-[a-z\d]{5}|(?=\d{0,4}[a-z])${RANDOM}{5})`;
const generatedPod = new RegExp(`(?:${LABEL} )??${GENERATED} ${LABEL}(?: |(?=\\r|\\n))`, 'y');
// A stateful set's pod, as `db-0`, or a static one could be the first word of any sentence, so what follows must convince.
const NAME = String.raw`[a-z][a-z\d-]{0,62}`;
const HEADER = String.raw`\{"|\[?\d{4}[-/]\d\d[-/]\d\d[T ]\d|[IWEF]\d{4} \d\d:|(?:time|ts|level)=`;
const namedPod = new RegExp(String.raw`(?:${LABEL} )??[a-z][a-z\d.-]{0,200}-[a-z\d]{1,63} ${NAME} (?=${HEADER})`, 'y');
const numberedPod = new RegExp(String.raw`(?:${LABEL} )??[a-z][a-z\d.-]{0,200}-\d{1,3} ${NAME} `, 'y');
const leveled = /\[?(?:DEBUG|INFO|WARN|WARNING|ERROR|FATAL|CRITICAL)\b|[\d.]{7,15} - \S|[ \t]/y;

/** The output of stern: a pod, its container and the line, after a namespace when there are several. */
export const stern: Wrapper = {
	name: 'stern',
	fields: ['namespace', 'pod', 'container'],
	samples: [
		{
			text: 'shop-5d8f7c9b4-x2x7q app WARN disk is slow',
			time: null,
			level: 'warn',
			message: 'disk is slow',
			fields: {pod: 'shop-5d8f7c9b4-x2x7q', container: 'app'},
		},
		{
			text: 'prod db-0 postgres {"level":"error","msg":"no pool"}',
			time: null,
			level: 'error',
			message: 'no pool',
			fields: {namespace: 'prod', pod: 'db-0', container: 'postgres'},
		},
	],
	open(line, envelope) {
		const end = mayStartWithPod(line) ? sternPrefixEnd(line) : -1;
		if (end < 0) {
			return false;
		}

		envelope.writer = line.slice(line.start, end).trimEnd();
		envelope.start = end;
		addNames(line, envelope, ' ');
		return true;
	},
};

/** Spares most lines the regexes: a small letter starts the line, and one of the first two words has a dash. */
function mayStartWithPod({bytes, start}: Line): boolean {
	if (bytes[start]! < 97 || bytes[start]! > 122) {
		return false;
	}

	const first = skipWord(bytes, start);
	const second = bytes[first] === SPACE ? skipWord(bytes, first + 1) : start;
	return findByte(bytes, DASH, start, second) < second;
}

function sternPrefixEnd(line: Line): number {
	const sure = line.skip(generatedPod, line.start);
	const end = sure >= 0 ? sure : line.skip(namedPod, line.start);
	if (end >= 0) {
		return end;
	}

	const likely = line.skip(numberedPod, line.start);
	return likely >= 0 && (line.skip(leveled, likely) >= 0 || kindAt(line, likely) > INDENTED) ? likely : -1;
}

function addNames(line: Line, envelope: Envelope, separator: string): void {
	if (line.detail !== undefined) {
		const names = envelope.writer.split(separator);
		envelope.addField(line, 'namespace', names.at(-3));
		envelope.addField(line, 'pod', names.at(-2));
		envelope.addField(line, 'container', names.at(-1));
	}
}
