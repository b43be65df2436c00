import type {KnownMessage} from '../entry.ts';

/** What the C library, shells and runtimes say when any program is in trouble. */
export const anyProgramMessages: readonly KnownMessage[] = [
	{
		app: '*',
		pattern:
			/No space left on device|Disk quota exceeded|: Read-only file system|\] Read-only file system|Input\/output error|Structure needs cleaning|Stale file handle/,
		level: 'error',
		sample: 'cannot write /var/lib/shop/cart: No space left on device',
	},
	{
		app: '*',
		pattern:
			/Too many open files|too many open files|Cannot allocate memory|fork: (?:retry: )?Resource temporarily unavailable|JavaScript heap out of memory/,
		level: 'error',
		sample: 'accept: Too many open files',
	},
	{
		app: '*',
		pattern:
			/Segmentation fault|\(core dumped\)|stack smashing detected|double free or corruption|^terminate called |free\(\): invalid /,
		level: 'error',
		sample: '/usr/local/bin/report: line 3:   812 Segmentation fault      shopd',
	},
	{
		app: '*',
		pattern: /^segfault at \S+ ip /,
		level: 'error',
		sample: 'segfault at 0 ip 000055d0c0ffee00 sp 00007ffc0badf00d error 4 in shopd[55d0c0f00000+2000]',
	},
	{
		app: '*',
		pattern: /Address already in use|error while loading shared libraries|: command not found$/,
		level: 'error',
		sample: 'bind: Address already in use',
	},
	{
		app: '*',
		pattern: /!!! uWSGI process \d+ got|HARAKIRI ON WORKER|DAMN ! worker \d+|uWSGI listen queue of socket/,
		level: 'error',
		sample: '*** HARAKIRI ON WORKER 1 (pid: 812, try: 1) ***',
	},
];
