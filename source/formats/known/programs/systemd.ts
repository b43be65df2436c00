import type {KnownMessage} from '../entry.ts';

/** systemd and its helpers. Before version 250 or so, it named units by their descriptions alone. */
export const systemdMessages: readonly KnownMessage[] = [
	{
		app: 'systemd init',
		pattern:
			/^(?:Started |Starting |Stopped |Stopping |Finished |Reloading |Reloaded )(?:(?<unit>\S+\.(?:service|mount|socket|timer|target|scope|swap|path|device|automount|slice)) - )?/,
		level: 'none',
		fields: {unit: 'error-reporter.service'},
		sample: 'Started error-reporter.service - Error reporter.',
	},
	{
		app: 'systemd init',
		pattern:
			/^(?:Failed to (?:start|mount|listen on|activate swap|set up automount)|Dependency failed for|Timed out (?:waiting for device|starting)|Reload failed for|Assertion failed for) (?:(?<unit>\S+\.(?:service|mount|socket|timer|target|scope|swap|path|device|automount|slice))(?: - |\.?$))?/,
		level: 'error',
		fields: {unit: 'shop.service'},
		sample: 'Failed to start shop.service - Shop backend.',
	},
	{
		app: 'systemd init',
		pattern: /^(?<unit>\S+): Failed with result '(?<result>[\w-]+)'/,
		level: 'error',
		fields: {unit: 'shop.service', result: 'exit-code'},
		sample: "shop.service: Failed with result 'exit-code'.",
	},
	// A stop that was asked for ends a program with TERM, which Java and shells report as 143.
	{
		app: 'systemd init',
		pattern: /^(?<unit>\S+): \w+ process exited, code=(?:exited,? status=(?:0|143)\b|killed,? status=15\b)/,
		level: 'none',
		fields: {unit: 'shop.service'},
		sample: 'shop.service: Main process exited, code=exited, status=0/SUCCESS',
	},
	{
		app: 'systemd init',
		pattern: /^(?<unit>\S+): \w+ process exited, code=/,
		level: 'error',
		fields: {unit: 'shop.service'},
		sample: 'shop.service: Main process exited, code=killed, status=9/KILL',
	},
	{
		app: 'systemd init',
		pattern: /^(?<unit>\S+): .*(?:killed by the OOM killer|systemd-oomd killed)/,
		level: 'error',
		fields: {unit: 'shop.service'},
		sample: 'shop.service: A process of this unit has been killed by the OOM killer.',
	},
	{
		app: 'systemd init',
		pattern:
			/^(?<unit>\S+): (?:Start request repeated too quickly|Watchdog timeout|Unit entered failed state|Failed at step |Failed to (?:execute|locate executable|spawn|run '|load environment|determine user|set up mount|listen on|create listening)|Unable to locate executable|Changing to the requested working directory failed|Unit configuration has fatal error|Job \S+ failed with result)/,
		level: 'error',
		fields: {unit: 'shop.service'},
		sample: 'shop.service: Start request repeated too quickly.',
	},
	{
		app: 'systemd init',
		pattern: /^(?<unit>\S+?):? \S+ (?:operation )?timed out\. (?:Terminating|Killing|Aborting|Skipping)/,
		level: 'error',
		fields: {unit: 'shop.service'},
		sample: 'shop.service: start operation timed out. Terminating.',
	},
	{
		app: 'systemd init',
		pattern: /^(?<unit>\S+): State '[\w-]+' timed out/,
		level: 'error',
		fields: {unit: 'shop.service'},
		sample: "shop.service: State 'stop-sigterm' timed out. Killing.",
	},
	{
		app: 'systemd init',
		pattern: /^Unit (?<unit>\S+) entered failed state/,
		level: 'error',
		fields: {unit: 'shop.service'},
		sample: 'Unit shop.service entered failed state.',
	},
	{
		app: 'systemd init',
		pattern: /^(?<unit>\S+\.\w+) failed\.$/,
		level: 'error',
		fields: {unit: 'shop.service'},
		sample: 'shop.service failed.',
	},
	{
		app: 'systemd init',
		pattern:
			/^(?<unit>\S+): (?:Scheduled restart job|Killing process \d|Found left-over process|Found ordering cycle|Can't open PID file|Service hold-?off time over)/,
		level: 'warn',
		fields: {unit: 'shop.service'},
		sample: 'shop.service: Scheduled restart job, restart counter is at 5.',
	},
	{
		app: 'systemd init',
		pattern: /^(?<unit>\S+): (?:Deactivated successfully|Succeeded\.|Consumed )/,
		level: 'none',
		fields: {unit: 'shop.service'},
		sample: 'shop.service: Deactivated successfully.',
	},
	{app: 'systemd init', pattern: /^(?:Freezing execution|Caught <\w+>)/, level: 'fatal', sample: 'Freezing execution.'},
	{
		app: 'systemd init',
		pattern: /^(?:\S+: )?Failed to /,
		level: 'error',
		sample: 'Failed to fork off sandboxing environment for executing generators: Protocol error',
	},
	// The process that is about to become a service writes under that service's name, in round brackets.
	{
		app: '*',
		pattern:
			/^(?<unit>\S+\.service): (?:Failed at step |Failed to execute|Failed to locate executable|Unable to locate executable)/,
		level: 'error',
		fields: {unit: 'shop.service'},
		sample: 'shop.service: Failed at step EXEC spawning /usr/bin/shopd: No such file or directory',
	},
	{
		app: 'systemd-coredump',
		pattern: /^Process \d+ \((?<process>[^)]*)\) of user \d+ (?:dumped core|terminated abnormally)/,
		level: 'error',
		fields: {process: 'shopd'},
		sample: 'Process 991 (shopd) of user 1000 dumped core.',
	},
	{
		app: 'systemd-oomd earlyoom',
		pattern: /due to memory (?:pressure|used)|^sending SIG\w+ to process/,
		level: 'error',
		sample: 'Killed /system.slice/shop.service due to memory pressure for /system.slice being 71% > 50%',
	},
	{
		app: 'systemd-journald systemd-journal',
		pattern: /^Failed to (?:write|open|rotate|create)/,
		level: 'error',
		sample: 'Failed to write entry (21 items, 612 bytes), ignoring: Input/output error',
	},
	{
		app: 'systemd-journald systemd-journal',
		pattern: /^Suppressed \d+ messages|corrupted or uncleanly shut down|^Missed \d+ kernel messages|buffer overrun/,
		level: 'warn',
		sample: 'Suppressed 812 messages from shop.service',
	},
	{
		app: 'systemd-networkd systemd-networkd-wait-online',
		pattern: /: Lost carrier|DHCP lease lost|Timeout occurred while waiting for network/,
		level: 'warn',
		sample: 'eth0: Lost carrier',
	},
	{
		app: 'systemd-resolved',
		pattern: /Using degraded feature set|DNSSEC validation failed/,
		level: 'warn',
		sample: 'Using degraded feature set UDP instead of UDP+EDNS0 for DNS server 192.0.2.53.',
	},
	{
		app: 'systemd-timesyncd',
		pattern: /Timed out waiting for reply/,
		level: 'warn',
		sample: 'Timed out waiting for reply from 192.0.2.123:123 (pool.example.org).',
	},
	{
		app: 'systemd-udevd udevd udev-worker',
		pattern: /failed with exit code|is taking a long time/,
		level: 'warn',
		sample: "eth0: Process '/usr/bin/tune' failed with exit code 1.",
	},
	{
		app: 'init',
		pattern: /main process \(\d+\) (?:terminated with status|killed by (?:KILL|SEGV|ABRT))|respawning too fast/,
		level: 'error',
		sample: 'shop main process (991) terminated with status 1',
	},
];
