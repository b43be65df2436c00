const at = '2026-01-02 03:04:05,678';
const python = 'Traceback (most recent call last):\n  File "job.py", line 3, in <module>\n    run()\n    ^^^^^';
const java = '\tat shop.App.main(App.java:9) ~[app.jar:1.0]';
const node = '    at run (/app/x.js:3:9)\n    at node:internal/main:7:1';
const go =
	'goroutine 1 [running]:\nmain.(*Cart).Save(0x0, {0x1, 0x2})\n\t/app/cart.go:41 +0x1d\ncreated by main.main in goroutine 1\n\t/app/main.go:9 +0x5';

/** Each is a name, and then a log as its records: level, text and, where it matters, message. */
export const stacks = [
	['Python', ['error', `${at} ERROR job broke\n${python}\nKeyError: 'id'`, 'job broke'], ['none', 'unrelated']],
	['Python, with any name last', ['error', `${at} ERROR job broke\n${python}\nshop.Stop`], ['none', 'unrelated']],
	[
		'Python, chained',
		[
			'warn',
			`${at} WARNING retrying\n${python}\nKeyError: 1\n\nDuring handling of the above exception, another exception occurred:\n\n${python}\nOSError: a\nsecond line\n\nThe above exception was the direct cause of the following exception:\n\n${python}\nValueError`,
		],
		['info', `${at} INFO next`],
	],
	[
		'Python, alone',
		['error', `${python}\nKeyError: 'id'`, "KeyError: 'id'"],
		['error', `${python}\nKeyboardInterrupt`, 'KeyboardInterrupt'],
	],
	['Python, after a routine line', ['info', `${at} INFO started`], ['error', `${python}\nKeyError: 1`]],
	['Python, after a plain line', ['none', 'starting'], ['error', `${python}\nKeyError: 1`]],
	['Python, announced', ['info', `${at} INFO lookup failed\n${python}\nKeyError: 1`]],
	['Python, in a thread', ['error', `Exception in thread worker:\n${python}\nKeyError: 1`]],
	[
		'Python, after a stack',
		['error', `${at} ERROR job broke\n${python}\nKeyError: 1`],
		['error', `${python}\nOSError: 2`],
	],
	[
		'Python, a group',
		[
			'error',
			`${at} ERROR job broke\n  + Exception Group Traceback (most recent call last):\n  |   File "a.py", line 1\n  | ExceptionGroup: two\n  +-+------ 1 ------\n    | ValueError: 1\n    +-------------`,
		],
	],
	[
		'Java',
		[
			'info',
			`${at} INFO retrying\njava.io.IOException: a\n${java}\n\tSuppressed: java.lang.Error\n\t\t... 3 more\nCaused by: java.net.ConnectException\n${java}\n\t... 4 common frames omitted`,
		],
		['none', 'unrelated'],
	],
	[
		'Java, a long message',
		['error', `${at} ERROR no query\nshop.DbException: \n### Error querying\n\nCause: bad syntax\nnear x\n${java}`],
	],
	['Java, an exception of any name', ['error', `${at} ERROR no query\nshop.Db$Closed: gone\n${java}`]],
	['Java, in the heading line', ['error', `${at} ERROR java.io.IOException: a\n${java}`]],
	[
		'Java, uncaught',
		['info', `${at} INFO started`],
		['error', `Exception in thread "main" java.lang.Error: a\n${java}`],
	],
	[
		'Java, alone, twice',
		['error', `java.io.IOException: a\n${java}`, 'java.io.IOException: a'],
		['error', `java.io.IOException: b\n${java}`],
	],
	[
		'java.util.logging',
		['error', `Jan 02, 2026 3:04:05 AM shop.Cart save\nSEVERE: no cart\njava.io.IOException\n${java}`, 'no cart'],
		['info', 'INFO: next'],
	],
	[
		'Node',
		['error', `${at} ERROR request failed\nTypeError: x is not a function\n${node} {\n  error: 'x',\n  code: 'E'\n}`],
		['none', 'unrelated'],
	],
	['Node, alone, twice', ['error', `Error: a\n${node}`, 'Error: a'], ['error', `Error: b\n${node}`]],
	['Node, after a routine line', ['info', `${at} INFO started`], ['error', `TypeError: a\n${node}`]],
	[
		'Node, uncaught',
		['none', 'listening'],
		['error', `/app/x.js:3\nthrow new Error('a');\n^\n\nError: a\n${node}\n\nNode.js v20.19.0`, 'Error: a'],
	],
	['Node, after JSON', ['error', '{"level":"error","msg":"a"}'], ['error', `Error: b\n${node}`]],
	[
		'Go',
		['info', `${at} INFO started`],
		[
			'error',
			`panic: runtime error: nil map\n[signal SIGSEGV: code=0x1]\n\n${go}\n\n${go}\nexit status 2`,
			'panic: runtime error: nil map',
		],
		['none', 'unrelated'],
	],
	[
		'Go, recovered',
		['error', `2026/01/02 03:04:05 http: panic serving 192.0.2.1: boom\n${go}`],
		['none', '2026/01/02 03:04:06 next'],
	],
	['Go, a deadlock', ['fatal', `fatal error: all goroutines are asleep\n\n${go}`]],
	[
		'zap',
		[
			'error',
			'2026-01-02T03:04:05Z\tERROR\tno cart\nmain.save\n\t/app/cart.go:41\nmain.main\n\t/app/main.go:9\nruntime.main\n\t/go/proc.go:2',
		],
	],
	[
		'PHP',
		[
			'fatal',
			'[02-Jan-2026 03:04:05 UTC] PHP Fatal error:  Uncaught Exception: a in /a.php:3\nStack trace:\n#0 /b.php(7): f()\n#1 {main}\n\nNext Shop\\Stop: b in /a.php:5\nStack trace:\n#0 {main}\n  thrown in /a.php on line 5',
		],
	],
	[
		'Laravel',
		[
			'error',
			'[2026-01-02 03:04:05] local.ERROR: a {"exception":"[object] (Error at /a.php:3)\n[stacktrace]\n#0 [internal function]: f()\n#1 {main}\n"} ',
		],
		['none', '#2 is unrelated'],
	],
	[
		'.NET',
		[
			'error',
			'fail: Shop.Cart[1]\n      Could not save\n      System.Exception: a\n         at Shop.Cart.Save() in C:\\Cart.cs:line 4',
			'Could not save',
		],
		[
			'error',
			'System.Exception: a\n ---> System.IO.IOException: b\n   at Shop.Cart.Save()\n--- End of stack trace from previous location ---\n   at Shop.Main()',
		],
	],
	['Ruby', ['error', "app.rb:3:in `save': no cart (RuntimeError)\n\tfrom app.rb:9:in `<main>'"]],
	[
		'Rust',
		[
			'error',
			"thread 'main' panicked at src/main.rs:2:5:\nno cart\nnote: run with `RUST_BACKTRACE=1` to display a backtrace",
		],
		['none', 'unrelated'],
	],
	['an indented statement', ['error', '2026-01-02 03:04:05 UTC [7] ERROR:  bad query\n\tSELECT 1\n\tFROM error']],
	['an object over several lines', ['none', '{\n  "level": "error"\n}'], ['none', 'unrelated']],
	[
		'plain lines',
		['none', 'one'],
		['none', '  two'],
		['none', 'TypeError: three'],
		['error', 'Error: four'],
		['none', 'five'],
	],
	['plain lines under a record', ['error', `${at} ERROR a`], ['none', 'one'], ['none', 'two']],
	[
		'an indented line under a request',
		['info', '192.0.2.1 - - [02/Jan/2026:03:04:05 +0000] "GET / HTTP/1.1" 200 5'],
		['none', '  two'],
	],
	['padded levels', ['error', 'ERROR a'], ['info', ' INFO b'], ['warn', ` WARN ${at} c`]],
].map(([name, ...records]) => ({name, records, text: records.map(([, text]) => `${text}\n`).join('')}));
