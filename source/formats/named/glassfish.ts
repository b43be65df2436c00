import {hasText} from '../bytes.ts';
import type {Format} from '../format.ts';
import {readGroups} from '../groups.ts';

const pattern =
	/\[#\|(?<time>[^|\n]{1,40})\|(?<level>\w{1,20})\|(?<product>[^|\n]{0,100})\|(?<logger>[^|\n]{0,300})\|(?<context>[^|\n]{0,1000})\|(?<message>[^\r\n]*?)(?:\|#]|(?=[\r\n])|$)/y;

/** The uniform log format of GlassFish and Payara. */
export const glassfish: Format = {
	name: 'glassfish',
	starts: '[',
	fields: ['product', 'logger', 'context'],
	samples: [
		{
			text: '[#|2026-01-02T03:04:05.678+0000|SEVERE|glassfish3.1|javax.web|_ThreadID=1;|could not load the app|#]',
			time: '2026-01-02T03:04:05.678Z',
			level: 'error',
			message: 'could not load the app',
			fields: {product: 'glassfish3.1', logger: 'javax.web', context: '_ThreadID=1;'},
		},
	],
	read: (line, start) => hasText(line.bytes, start, '[#|') && readGroups(line, start, pattern),
};
