import type {KnownMessage} from '../entry.ts';

const CRON = 'cron crond anacron crontab';

/** Scheduled jobs, and the installing of packages. */
export const jobMessages: readonly KnownMessage[] = [
	{
		app: CRON,
		pattern: /^\((?<user>[^)]+)\) CMD \((?<command>.*)\)$/,
		level: 'none',
		fields: {user: 'root', command: '/usr/local/bin/report --errors'},
		sample: '(root) CMD (/usr/local/bin/report --errors)',
	},
	{
		app: CRON,
		pattern: /\(grandchild #\d+ failed|\(CRON\) (?:ERROR|DEATH|EXEC FAILED|error)|\) FAILED to /,
		level: 'error',
		sample: '(CRON) error (grandchild #812 failed with exit status 1)',
	},
	{
		app: CRON,
		pattern:
			/Syntax error|: bad minute|: bad hour|: bad day-of-|: bad month|: bad command|: bad username|BAD FILE MODE|INSECURE MODE|WRONG FILE OWNER|Missing newline before EOF/,
		level: 'error',
		sample: '(*system*shop) ERROR (Syntax error, this crontab file will be ignored)',
	},
	{
		app: CRON,
		pattern: /^(?:Authentication (?:failure|token is no longer valid)|User account has expired|Permission denied)/,
		level: 'error',
		sample: 'Authentication token is no longer valid; new one required',
	},
	{
		app: CRON,
		pattern: /No MTA installed, discarding output|but got status|\) ORPHAN \(/,
		level: 'warn',
		sample: '(CRON) info (No MTA installed, discarding output)',
	},
	{
		app: CRON,
		pattern: /terminated \(exit status: [1-9]|terminated due to signal/,
		level: 'error',
		sample: "Job `cron.daily' terminated (exit status: 1) (mailing output)",
	},
	{app: 'logrotate', pattern: /exited abnormally with/, level: 'error', sample: 'ALERT exited abnormally with [1]'},
	{
		app: 'certbot',
		pattern: /Failed to renew certificate|renewals failed|Challenge failed for|[1-9]\d* renew failure/,
		level: 'error',
		sample: 'Failed to renew certificate example.org with error: Some challenges have failed.',
	},
	// The output of dpkg and apt turns up in the logs of many programs.
	{
		app: '*',
		pattern: /^dpkg: error processing (?:package |archive )?(?<package>\S+)/,
		level: 'error',
		fields: {package: 'shop'},
		sample: 'dpkg: error processing package shop (--configure):',
	},
	{
		app: '*',
		pattern:
			/^dpkg(?:-deb)?: (?:error: |error while|dependency problems (?:prevent|- leaving)|unrecoverable fatal error|too many errors)/,
		level: 'error',
		sample: 'dpkg: dependency problems prevent configuration of shop:',
	},
	{
		app: '*',
		pattern: /^dpkg: warning: /,
		level: 'warn',
		sample: "dpkg: warning: while removing shop, directory '/var/lib/shop' not empty so not removed",
	},
	{
		app: '*',
		pattern:
			/^Errors were encountered while processing|subprocess returned error exit status|Sub-process \S+ returned an error code/,
		level: 'error',
		sample: 'Errors were encountered while processing:',
	},
	{
		app: '*',
		pattern:
			/^E: (?:Could not |Unable to |Failed to |Unmet dependencies|dpkg was interrupted|You don't have enough|The repository |Some index files)/,
		level: 'error',
		sample: 'E: Could not get lock /var/lib/dpkg/lock-frontend. It is held by process 812 (apt-get)',
	},
	{
		app: '*',
		pattern: /^W: (?:Failed to fetch|GPG error|Some index files|An error occurred)/,
		level: 'warn',
		sample: 'W: Failed to fetch http://deb.example.org/dists/stable/InRelease',
	},
	{
		app: '*',
		pattern: /^Job for (?<unit>\S+) failed/,
		level: 'error',
		fields: {unit: 'shop.service'},
		sample: 'Job for shop.service failed because the control process exited with error code.',
	},
	{
		app: '*',
		pattern: /^(?:run-parts: \S+ exited with return code|invoke-rc\.d: initscript .* failed)/,
		level: 'error',
		sample: 'run-parts: /etc/cron.daily/shop exited with return code 1',
	},
];
