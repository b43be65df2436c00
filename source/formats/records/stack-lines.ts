import type {Line} from '../line.ts';

/** What a line without a header can be to a stack. */
export const PLAIN = 0;
export const INDENTED = 1;
/** `at shop.App.main(App.java:9)` */
export const FRAME = 2;
/** `File "job.py", line 3`. The exception comes after these. */
export const PYTHON_FRAME = 3;
/** Says that a stack, or one more, follows: `Caused by:`, `goroutine 1 [running]:`. */
export const LINK = 4;
/** What only stands inside or after a stack: `main.main()`, `exit status 2`. */
export const TRAILER = 5;
export const TRACEBACK = 6;
/** `TypeError: x`, which a runtime prints in the same way whether or not the program logged it. */
export const EXCEPTION = 7;
/** `java.io.IOException: x`, which belongs to the line above unless it says that it went uncaught. */
export const THROWN = 8;
/** The program's last words: `panic:`, `Exception in thread`. */
export const CRASH = 9;
/** `/app/x.js:3`, with which Node starts to show where an uncaught error was thrown. */
export const POINTER = 10;

/** `/app/cart.go:41`, under the name of its function. */
export const GO_FRAME = 11;

const END = String.raw`[ \t]{0,80}[\r\n]`;
const ERROR_NAME = '(?:Error|Exception|Throwable|Failure|Fault)';

const kinds = compile([
	[TRACEBACK, String.raw`[ +|]{0,8}(?:Exception Group )?Traceback \((?:most recent call|innermost) last\)`],
	[PYTHON_FRAME, String.raw`[ \t]{1,16}File "[^"\n]{1,500}", line \d`],
	[GO_FRAME, String.raw`\t\S{1,500}\.(?:go|s):\d`],
	[
		FRAME,
		String.raw`[ \t]{1,32}(?:at [^\n]{0,500}(?:\)|:\d+|:line \d+|\.jar:[^\s\]]{0,100}\]|\[[^\s\]]{1,100}\]|\{)${END}|at [\w$<>]{1,200}[./][\w$<]|\.\.\. \d+ (?:more|common)|from \S{1,300}:\d+:in )`,

		String.raw`at [\w$.<>/]{1,300}\([\w$. :]{1,100}\)`,
		String.raw`[ \t]{0,16}#\d{1,5} {1,4}(?:\{main\}|\[internal|0x[\da-f]|\S{1,500}\(\d+\): )`,
		String.raw`[ \t]{0,16}\S{1,300}\.e?rb:\d+:in [\x60'][^\n']{1,200}'${END}`,
	],
	[
		LINK,
		'Caused by:',
		'During handling of the above exception',
		'The above exception was the direct cause',
		`(?:PHP )?[Ss]tack ?(?:back)?trace:${END}`,
		String.raw`\[(?:stacktrace|previous exception)]`,
		String.raw`Next [\w\\]{1,200}(?::| with)`,
		String.raw`goroutine \d+ (?:\w+=\w+ ){0,4}\[`,
		'runtime stack:',
		String.raw`[ \t]{0,8}--- End of `,
	],
	[
		CRASH,
		'panic: ',
		'fatal error: ',
		'(?:Exception|Error) in thread ',
		String.raw`thread '[^\n']{0,200}' (?:\(\d+\) )?panicked at`,
		'Unhandled [Ee]xception[.:]',
		'(?:Fatal error: +)?Uncaught ',
		String.raw`\S{1,300}\.rb:\d+:in [\x60'][^\n']{1,200}': `,
	],
	[
		THROWN,
		String.raw`(?:[A-Za-z_][\w$]{0,100}\.){1,20}(?:[A-Z][\w$]{0,100}?)?${ERROR_NAME}(?:\$\w{1,100})?(?::| \(|${END})`,
	],
	[EXCEPTION, String.raw`(?:[A-Z][\w\\:]{0,100}?)?(?:Error|Exception)(?: \[\w{1,100}])?(?:: | \(|:?${END})`],
	[
		POINTER,
		String.raw`(?:(?:file://)?/|[A-Z]:\\)\S{1,300}\.[cm]?[jt]sx?:\d+${END}`,
		String.raw`(?:node:[\w/]{1,100}|\[eval]):\d+${END}`,
	],
	[
		TRAILER,
		String.raw`(?:[\w./-]{1,300}\.[\w.()*[\]·-]{1,200}|panic)\([^\n]{0,500}\)${END}`,
		'created by ',
		String.raw`\[signal `,
		String.raw`exit status \d`,
		String.raw`Node\.js v\d`,
		'note: (?:run with|Some details)',
		String.raw`\[(?:SQL|parameters): |\(Background on this error`,
		String.raw`\.\.\. ?\d* ?(?:more|additional frames)`,
		String.raw`"?[\]})]{1,8}[,;]?(?: \[])?${END}`,
	],
]);

// Most lines are none of these, and one regex says so quicker than ten.
const any = new RegExp(kinds.map(([, regex]) => regex.source).join('|'), 'y');

export function kindOf(line: Line, indented: boolean): number {
	if (matches(any, line)) {
		for (const [kind, regex] of kinds) {
			if (matches(regex, line)) {
				return kind;
			}
		}
	}

	return indented ? INDENTED : PLAIN;
}

export function isFrame(kind: number): boolean {
	return kind === FRAME || kind === PYTHON_FRAME || kind === GO_FRAME;
}

const pythonException = /[A-Za-z_][\w.<>]{0,300}(?::| {0,80}[\r\n])/y;

/** After Python's frames, the exception can have any name. */
export function endsTraceback(line: Line): boolean {
	return matches(pythonException, line);
}

function matches(regex: RegExp, line: Line): boolean {
	return line.skip(regex, line.start) >= 0;
}

function compile(table: readonly (readonly [number, ...string[]])[]): [number, RegExp][] {
	return table.map(([kind, ...sources]) => [kind, new RegExp(sources.join('|'), 'y')]);
}
